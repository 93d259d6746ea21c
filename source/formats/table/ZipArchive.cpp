#include "ZipArchive.h"

#include <zip.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <utility>

#include "preciquant/core/base/Error.h"
#include "preciquant/formats/io/InputFile.h"

namespace preciquant::table {
namespace {

class PrefixRemover final : public pugi::xml_tree_walker {
  bool for_each(pugi::xml_node& node) override {
    if (const char* colon = std::strchr(node.name(), ':')) node.set_name(std::string(colon + 1).c_str());
    return true;
  }
};

}  // namespace

struct ZipArchive::Handle {
  std::unique_ptr<zip_t, decltype(&zip_discard)> archive;
};

ZipArchive::ZipArchive(std::string path) : path_(std::move(path)) {
  handle_ = std::make_unique<Handle>(Handle{{zip_open(path_.c_str(), ZIP_RDONLY, nullptr), &zip_discard}});
  if (!handle_->archive) throw MalformedInput(path_, "the workbook is truncated or damaged. Save it again.");
  allowance_ = std::clamp<std::size_t>(io::InputFile::mostExpansion * std::filesystem::file_size(path_),
                                       io::InputFile::freeExpansionBytes, mostBytes);
}

ZipArchive::~ZipArchive() = default;

void ZipArchive::spend(std::size_t bytes) {
  if (bytes > allowance_) {
    throw MalformedInput(path_,
                         "the workbook unpacks to over 512 MB, or more than 250 times, which is over the limit. If it "
                         "is real, save the sheet as CSV.");
  }
  allowance_ -= bytes;
}

pugi::xml_document ZipArchive::parse(const std::string& part) {
  pugi::xml_document document;
  zip_stat_t status;
  if (zip_stat(handle_->archive.get(), part.c_str(), 0, &status) != 0) return document;
  spend(status.size);
  // One byte more than is stated makes libzip reach the end, where it checks the sum.
  std::string text(status.size + 1, ' ');
  const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
      zip_fopen_index(handle_->archive.get(), status.index, 0), &zip_fclose);
  const bool isWhole = file && std::cmp_equal(zip_fread(file.get(), text.data(), text.size()), status.size) &&
                       zip_fread(file.get(), &text.back(), 1) == 0;
  if (!isWhole || !document.load_buffer(text.data(), status.size, pugi::parse_default | pugi::parse_ws_pcdata_single))
    throw MalformedInput(path_, "the part " + part + " of the workbook is damaged. Save it again.");
  PrefixRemover remover;
  document.traverse(remover);
  return document;
}

}  // namespace preciquant::table
