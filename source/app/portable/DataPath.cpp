/// Points OpenMS to a portable installation's own data, whichever other OpenMS the host has. OpenMS reads that data
/// while it is loaded, before `main`. So this is a library that the installation's OpenMS is made to depend on.

#include <cstdlib>
#include <filesystem>

namespace {

[[gnu::constructor]] void nameOwnOpenMsData() {
  std::error_code error;
  const std::filesystem::path program = std::filesystem::read_symlink("/proc/self/exe", error);
  if (!error) setenv("OPENMS_DATA_PATH", (program.parent_path().parent_path() / "share/preciquant/OpenMS").c_str(), 1);
}

}  // namespace
