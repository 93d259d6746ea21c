/// libFuzzer's entry point. The program's name, fuzz_GROUP, chooses the parsers.

#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <cstdlib>

#include "support/Parsers.h"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const int file = memfd_create("input", 0);
  static const std::string program = program_invocation_short_name;
  if (ftruncate(file, 0) != 0 || pwrite(file, data, size, 0) != static_cast<ssize_t>(size)) std::abort();
  preciquant::simulation::parseAs(program.substr(program.find('_') + 1), "/proc/self/fd/" + std::to_string(file));
  return 0;
}
