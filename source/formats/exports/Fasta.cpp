#include "Fasta.h"

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/formats/table/RecordReader.h"

namespace preciquant::exports {

Descriptions readFasta(const std::string& path, Summary& summary) {
  constexpr char nextEntry = '\x01';  // NCBI joins the headers of equal sequences by it.
  table::RecordReader lines(path, {nextEntry, false});
  Descriptions descriptions;
  std::size_t count = 0;
  while (lines.next()) {
    if (!lines.cells().front().starts_with('>')) continue;
    const std::string_view header = trimmed(std::string_view(lines.cells().front()).substr(1));
    const std::string_view accession = header.substr(0, header.find_first_of(" \t"));
    descriptions.add(accession, {}, header.substr(accession.size()));
    ++count;
  }
  if (count == 0) throw MalformedInput(path, "no line starts with '>', so this is not FASTA.");
  summary.read("FASTA entries", count);
  return descriptions;
}

}  // namespace preciquant::exports
