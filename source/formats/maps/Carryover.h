#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "preciquant/core/model/Identifications.h"
#include "preciquant/formats/io/Spool.h"

namespace preciquant::maps {

/// All of the input that the model does not hold, kept so that the output loses nothing.
struct Carryover {
  /// The parts of a consensusXML, in the order of its schema.
  enum class Section { UserParams, Processing, IdentificationRuns, BeforeMaps, AfterElements };

  struct Block {
    Section section;
    std::uint64_t offset;
    std::size_t length;
  };

  struct Map {
    std::uint32_t id = 0;
    std::string attributes;  ///< As XML, without the id and the name.
    std::string children;
  };

  /// A piece of a consensusXML input's elements. The places that the writer changes in it are in the spool.
  struct Passage {
    IonIndex firstIon;
    bool isInSpool;  ///< Text that was recoded is kept. Other text is read from the file again.
    std::uint64_t offset;
    std::size_t length;
    std::size_t digest;
    std::uint64_t sitesOffset;
    std::size_t siteCount;
  };

  /// A consensusXML input, whose elements are streamed again when the output is written.
  struct Source {
    std::string path;
    std::string idPrefix;
    std::map<std::uint32_t, ColumnIndex> columnOfMap;
    std::vector<Passage> passages;
  };

  /// Without this, nothing is put aside, and no consensusXML can be written.
  bool enabled = true;
  io::Spool spool;
  std::vector<Block> blocks;
  std::vector<Map> maps;  ///< One for each column, or none.
  std::vector<Source> sources;
  std::string rootTag;
  std::size_t psmsInSources = 0;  ///< The first PSMs. Those with an owner are still inside their elements.

  void keep(Section section, std::string_view text);
  SourceText keepPsm(std::string_view text);

  /// Every file numbers its runs and proteins from 0. All but the first get a prefix that no id has yet.
  std::string newIdPrefix();
  [[nodiscard]] std::string nextIdPrefix() const;
  void noteId(std::string_view id);
  /// The schema wants distinct ids, but files number their elements independently, and some give them all 0.
  /// Returns another id if `wanted` is taken.
  std::uint64_t claimElementId(std::uint64_t wanted);

 private:
  std::uint64_t prefixesUsed_ = 0;
  Dictionary elementIds_;
};

}  // namespace preciquant::maps
