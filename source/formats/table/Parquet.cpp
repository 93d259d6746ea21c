#include "Parquet.h"

#include <dlfcn.h>

#include <filesystem>
#include <utility>

#include "preciquant/core/base/Error.h"

namespace preciquant::table {
namespace {

using OpenParquet = PieceSource* (*)(const char*);

/// Arrow is larger than all the rest, and optional. So it is loaded only when a Parquet file comes.
OpenParquet loadParquetModule() {
  std::error_code error;
  const std::filesystem::path program = std::filesystem::read_symlink("/proc/self/exe", error);
  for (const std::filesystem::path& place : {program.parent_path() / "../lib/preciquant", std::filesystem::path()}) {
    if (void* module = dlopen((place / "libpreciquant_parquet.so").c_str(), RTLD_NOW))
      return reinterpret_cast<OpenParquet>(dlsym(module, "preciquantOpenParquet"));
  }
  return nullptr;
}

/// Turns the module's faults into ours.
class NamedParquet final : public PieceSource {
 public:
  NamedParquet(std::string path, OpenParquet open) : path_(std::move(path)) {
    guarded([&] { pieces_.reset(open(path_.c_str())); });
  }

  std::unique_ptr<Piece> next() override {
    std::unique_ptr<Piece> piece;
    guarded([&] { piece = pieces_->next(); });
    return piece;
  }
  [[nodiscard]] double shareRead() const override { return pieces_->shareRead(); }
  void use(std::span<const ColumnUse> columns) override { pieces_->use(columns); }

 private:
  template <class Step>
  void guarded(const Step& step) {
    try {
      step();
    } catch (const std::length_error& error) {
      throw MalformedInput(path_, std::string(error.what()) + " If the file is real, export it as text.");
    } catch (const std::exception& error) {
      throw MalformedInput(
          path_, "the Parquet file is truncated or damaged. Copy it again. Arrow says: " + std::string(error.what()));
    }
  }

  std::string path_;
  std::unique_ptr<PieceSource> pieces_;
};

}  // namespace

std::unique_ptr<PieceSource> openParquet(const std::string& path) {
  static const OpenParquet open = loadParquetModule();
  if (open == nullptr) {
    throw IncompatibleInput(path +
                            " is a Parquet file, and this PreciQuant was built without Apache Arrow. Use one of our "
                            "packages, build with ./run, or export the table as text.");
  }
  return std::make_unique<NamedParquet>(path, open);
}

}  // namespace preciquant::table
