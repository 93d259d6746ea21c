#include "preciquant/formats/xml/Validation.h"

#include <xercesc/framework/LocalFileInputSource.hpp>
#include <xercesc/sax/SAXParseException.hpp>
#include <xercesc/sax2/DefaultHandler.hpp>
#include <xercesc/sax2/SAX2XMLReader.hpp>
#include <xercesc/sax2/XMLReaderFactory.hpp>
#include <xercesc/util/BinInputStream.hpp>
#include <xercesc/util/TransService.hpp>
#include <xercesc/validators/common/Grammar.hpp>

#include <algorithm>
#include <filesystem>
#include <map>
#include <memory>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/formats/io/InputFile.h"

namespace preciquant::xml {
namespace {

namespace fs = std::filesystem;

std::string toUtf8(const XMLCh* text) {
  return text == nullptr ? "" : reinterpret_cast<const char*>(xercesc::TranscodeToStr(text, "UTF-8").str());
}

std::u16string toUtf16(const std::string& text) {
  return xercesc::TranscodeFromStr(reinterpret_cast<const XMLByte*>(text.data()), text.size(), "UTF-8").str();
}

std::string openingOf(const std::string& path) {
  constexpr std::size_t enough = 4096;
  std::string text;
  io::InputFile(path).read(text, enough);
  return text;
}

/// The newest schema of the file's kind, as OpenMS's own XMLValidator takes it.
fs::path schemaOf(const std::string& path, const std::string& folder) {
  static const std::map<std::string, std::string> prefixOfRoot{
      {"consensusXML", "ConsensusXML_"}, {"featureMap", "FeatureXML_"}, {"IdXML", "IdXML_"},
      {"TrafoXML", "TrafoXML_"},         {"TraML", "TraML1"},           {"mzML", "mzML_1"},
      {"indexedmzML", "mzML_idx_"},      {"mzXML", "mzXML_idx_3.1"}};
  const auto prefix = prefixOfRoot.find(io::xmlRootName(path));
  if (prefix == prefixOfRoot.end()) return {};
  // Each revision of mzXML has a namespace of its own.
  if (prefix->first == "mzXML" && !contains(openingOf(path), "mzXML_3.1")) return {};
  std::string newest;
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, absent)) {
    const std::string name = entry.path().filename().string();
    if (name.starts_with(prefix->second) && naturalLess(newest, name)) newest = name;
  }
  if (newest.empty()) throw UnreadableInput(folder, "OpenMS's schema for " + prefix->first + " is not there.");
  return fs::path(folder) / newest;
}

/// Gives Xerces the text that our own readers see: unzipped, and UTF-8 where the file is UTF-16.
class DecodedSource final : public xercesc::InputSource {
 public:
  explicit DecodedSource(std::string path) : path_(std::move(path)) {
    const std::string opening = lowerCase(openingOf(path_));
    if (contains(opening.substr(0, opening.find('>')), "utf-16")) setEncoding(u"UTF-8");
  }
  [[nodiscard]] xercesc::BinInputStream* makeStream() const override { return new Stream(path_); }

 private:
  class Stream final : public xercesc::BinInputStream {
   public:
    explicit Stream(const std::string& path) : file_(path) {}
    [[nodiscard]] XMLFilePos curPos() const override { return position_; }
    [[nodiscard]] const XMLCh* getContentType() const override { return nullptr; }
    XMLSize_t readBytes(XMLByte* const out, const XMLSize_t most) override {
      while (pending_.empty() && file_.read(pending_, most)) {
      }
      const std::size_t count = std::min(most, pending_.size());
      std::copy_n(pending_.begin(), count, out);
      pending_.erase(0, count);
      position_ += count;
      return count;
    }

   private:
    io::InputFile file_;
    std::string pending_;
    XMLFilePos position_ = 0;
  };

  std::string path_;
};

class SchemaJudge final : public xercesc::DefaultHandler {
 public:
  SchemaJudge(const std::string& path, const fs::path& schema) : path_(path), schema_(schema) {}

  void error(const xercesc::SAXParseException& fault) override {
    throw MalformedInput(path_, fault.getLineNumber(),
                         "not valid by " + schema_.filename().string() + ": " + toUtf8(fault.getMessage()) + ".");
  }
  void fatalError(const xercesc::SAXParseException& fault) override { error(fault); }
  void startDTD(const XMLCh* /*name*/, const XMLCh* /*publicId*/, const XMLCh* /*systemId*/) override {
    throw MalformedInput(path_, "it has a DOCTYPE, which could declare entities. OpenMS's formats have none.");
  }
  /// A schema may include another by a web address. Only the file of that name beside it is ever opened.
  xercesc::InputSource* resolveEntity(const XMLCh* /*publicId*/, const XMLCh* systemId) override {
    const fs::path beside = schema_.parent_path() / fs::path(toUtf8(systemId)).filename();
    return new xercesc::LocalFileInputSource(toUtf16(beside.string()).c_str());
  }

 private:
  const std::string& path_;
  const fs::path& schema_;
};

struct XercesLifetime {
  XercesLifetime() { xercesc::XMLPlatformUtils::Initialize(); }
  ~XercesLifetime() { xercesc::XMLPlatformUtils::Terminate(); }
  XercesLifetime(const XercesLifetime&) = delete;
  XercesLifetime& operator=(const XercesLifetime&) = delete;
};

}  // namespace

std::string validate(const std::string& path, const std::string& schemaFolder) {
  const fs::path schema = schemaOf(path, schemaFolder);
  if (schema.empty()) return {};
  const XercesLifetime lifetime;
  using xercesc::XMLUni;
  SchemaJudge judge(path, schema);
  const std::unique_ptr<xercesc::SAX2XMLReader> parser(xercesc::XMLReaderFactory::createXMLReader());
  parser->setFeature(XMLUni::fgSAX2CoreValidation, true);
  parser->setFeature(XMLUni::fgXercesDynamic, false);
  parser->setFeature(XMLUni::fgXercesUseCachedGrammarInParse, true);
  parser->setFeature(XMLUni::fgXercesLoadSchema, false);
  parser->setFeature(XMLUni::fgXercesLoadExternalDTD, false);
  parser->setFeature(XMLUni::fgXercesDisableDefaultEntityResolution, true);
  parser->setEntityResolver(&judge);
  const xercesc::LocalFileInputSource grammar(toUtf16(schema.string()).c_str());
  if (parser->loadGrammar(grammar, xercesc::Grammar::SchemaGrammarType, true) == nullptr)
    throw UnreadableInput(schema.string(), "it is not a usable schema.");
  parser->setErrorHandler(&judge);
  parser->setLexicalHandler(&judge);
  parser->parse(DecodedSource(path));
  return schema.filename().string();
}

}  // namespace preciquant::xml
