/// Runs a `Tool` under OpenMS's TOPPBase, which parses the command line and the INI file.

#include "preciquant/app/openms/ToppTool.h"

#include <OpenMS/SYSTEM/File.h>
#include <QDateTime>
#include <dlfcn.h>

#include <csignal>
#include <cstdlib>
#include <fstream>
#include <iostream>

#include "Compatibility.h"
#include "preciquant/app/cli/Arguments.h"
#include "preciquant/app/cli/Descriptor.h"
#include "preciquant/app/cli/Help.h"
#include "preciquant/app/openms/Unimod.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/base/Reserve.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/formats/io/InputFile.h"
#include "preciquant/formats/xml/Validation.h"

namespace preciquant::openms {
namespace {

using OpenMS::TOPPBase;
using Texts = std::vector<std::string>;

OpenMS::StringList toStringList(const Texts& texts) { return {texts.begin(), texts.end()}; }

std::vector<OpenMS::Citation> toOpenMsCitations(const std::vector<Citation>& citations) {
  std::vector<OpenMS::Citation> result;
  for (const Citation& c : citations) {
    if (!c.doi.empty()) result.push_back({c.authors, c.title, c.source, c.doi});
  }
  return result;
}

template <class Kind>
bool is(const Error& error) {
  return dynamic_cast<const Kind*>(&error) != nullptr;
}

TOPPBase::ExitCodes exitCodeOf(const Error& error) {
  if (is<InvalidOption>(error)) return TOPPBase::ILLEGAL_PARAMETERS;
  if (is<MissingOption>(error)) return TOPPBase::MISSING_PARAMETERS;
  if (is<InputNotFound>(error)) return TOPPBase::INPUT_FILE_NOT_FOUND;
  if (is<UnreadableInput>(error)) return TOPPBase::INPUT_FILE_NOT_READABLE;
  if (is<EmptyInput>(error)) return TOPPBase::INPUT_FILE_EMPTY;
  if (is<MalformedInput>(error)) return TOPPBase::INPUT_FILE_CORRUPT;
  if (is<UnwritableOutput>(error)) return TOPPBase::CANNOT_WRITE_OUTPUT_FILE;
  return TOPPBase::INCOMPATIBLE_INPUT_DATA;
}

bool readsXml(const cli::Option& option) {
  return option.isInput() &&
         std::ranges::any_of(option.allowed, [](const std::string& format) { return format.ends_with("ML"); });
}

void validateXml(const Texts& inputs, Summary& summary) {
  for (const std::string& path : inputs) {
    const std::string schema = xml::validate(path, OpenMS::File::getOpenMSDataPath() + "/SCHEMAS");
    if (!schema.empty()) {
      summary.read("files that are valid by " + schema, 1);
    } else if (!io::xmlRootName(path).empty()) {
      summary.warn(path + " was not validated, since OpenMS has no schema for its kind or version.");
    }
  }
}

std::string describe(const Summary& summary, const Texts& written) {
  std::string text;
  for (const auto section :
       {Summary::Section::Read, Summary::Section::Dropped, Summary::Section::Changed, Summary::Section::Result}) {
    std::string lines;
    for (const Summary::Entry& entry : summary.entries()) {
      if (entry.section == section) lines += "  " + entry.what + ": " + entry.value() + '\n';
    }
    if (!lines.empty()) text += std::string(heading(section)) + '\n' + lines;
  }
  return text + "Written\n  " + join(written, "\n  ") + '\n';
}

/// OpenMS's solver may bring OpenBLAS, which starts a thread for each core. They spin for a tenth of a second, and we
/// have no work for them. OpenBLAS starts them again if it needs them.
void stopBlasThreads() {
  if (void* stop = dlsym(RTLD_DEFAULT, "blas_thread_shutdown_")) reinterpret_cast<int (*)()>(stop)();
}

class ToppAdapter final : public OutsideTool {
 public:
  ToppAdapter(cli::Tool& tool, const cli::ToolInfo& info)
      : OutsideTool(info.name, info.description, toOpenMsCitations(info.citations)), tool_(tool), info_(info) {
    platform_ = "OpenMS " + version_;
    verboseVersion_ = "PreciQuant " + cli::version() + " on " + platform_;
    version_ = cli::version();
    tool_.declare(options_);
    if (std::ranges::any_of(options_.all(), readsXml)) {
      options_.flag("validate_xml", validatesXml_, "First check each XML input against OpenMS's schema. This is slow")
          .advanced();
    }
    if (std::ranges::count(options_.all(), "out_qc", &cli::Option::name) == 0)
      options_.output("out_qc", findings_, "tsv", "What the checks found, by run or sample, and all other warnings");
    const auto writesTable = [](const cli::Option& option) {
      return option.isOutput() && option.allowed.front() == "tsv";
    };
    if (std::ranges::any_of(options_.all(), writesTable))
      options_.choice("delimiter", delimiter_, {{"tab", '\t'}, {"comma", ','}}, "Of the tables that are written")
          .advanced();
    options_.output("out_report", report_, "html", "A report with a verdict and figures, which opens offline");
  }

  int start(int argc, const char** argv) {
    std::vector<std::string> arguments(argv, argv + argc);
    if (argc == 2 && arguments[1] == "-h") arguments[1] = "--help";
    if (argc == 2 && isOneOf(arguments[1], "--version|-version")) {
      std::cout << info_.name << " of " << verboseVersion_ << '\n';
      return EXECUTION_OK;
    }
    try {
      if (const auto flag = std::ranges::find(arguments, "-write_ctd"); flag != arguments.end()) {
        const bool hasFolder = flag + 1 != arguments.end() && !flag[1].starts_with('-');
        cli::writeDescriptor(info_, options_.all(), hasFolder ? flag[1] : "");
        return EXECUTION_OK;
      }
      arguments = cli::prepareArguments(arguments, options_.all());
    } catch (const Error& error) {
      std::cerr << "Error: " << error.what() << '\n';
      return exitCodeOf(error);
    }
    std::vector<const char*> pointers;
    pointers.reserve(arguments.size());
    for (const std::string& argument : arguments) pointers.push_back(argument.c_str());
    const int code = main(argc, pointers.data());
    if (argc == 1 ||
        std::ranges::any_of(arguments, [](const std::string& argument) { return argument.starts_with("--help"); }))
      std::cerr << cli::helpFooter(info_);
    if (const std::string hint = cli::hintOnDashes(arguments, options_.all());
        code == ILLEGAL_PARAMETERS && !hint.empty())
      std::cerr << hint << '\n';
    return code;
  }

 private:
  void registerOptionsAndFlags_() override {
    for (const cli::Option& option : options_.all()) registerOption(option);
  }

  void registerOption(const cli::Option& option) {
    const std::string& name = option.name;
    const std::string& help = option.description;
    const std::string argument = "<" + option.placeholder + ">";
    const bool required = option.isRequired;
    const bool advanced = option.isAdvanced;
    switch (option.kind) {
      case cli::Option::Kind::Input: registerInputFile_(name, argument, "", help, required, advanced); break;
      case cli::Option::Kind::Inputs: registerInputFileList_(name, argument, {}, help, required, advanced); break;
      case cli::Option::Kind::Output: registerOutputFile_(name, argument, "", help, required, advanced); break;
      case cli::Option::Kind::Outputs: registerOutputFileList_(name, argument, {}, help, required, advanced); break;
      case cli::Option::Kind::Text:
        registerStringOption_(name, argument, std::get<std::string>(option.value), help, required, advanced);
        break;
      case cli::Option::Kind::Texts:
        registerStringList_(name, argument, toStringList(option.texts()), help, required, advanced);
        break;
      case cli::Option::Kind::Integer:
        registerIntOption_(name, argument, std::get<int>(option.value), help, false, advanced);
        break;
      case cli::Option::Kind::Real:
        registerDoubleOption_(name, argument, std::get<double>(option.value), help, false, advanced);
        break;
      case cli::Option::Kind::Flag: registerFlag_(name, help, advanced); break;
    }
    if (option.allowed.empty()) return;
    if (option.kind == cli::Option::Kind::Text) {
      setValidStrings_(name, toStringList(option.allowed));
    } else {
      setValidFormats_(name, toStringList(option.allowed), false);
    }
  }

  /// Reads the parameter itself. TOPPBase's getters would judge a file by its extension, and touch the outputs.
  [[nodiscard]] cli::Option::Value valueOf(const cli::Option& option) const {
    const auto& value = getParam_().getValue(option.name);
    if (option.kind == cli::Option::Kind::Integer) return static_cast<int>(value);
    if (option.kind == cli::Option::Kind::Real) return static_cast<double>(value);
    if (option.kind == cli::Option::Kind::Flag) return value.toBool();
    if (!std::holds_alternative<Texts>(option.value)) return cli::unescapeDash(value.toString());
    Texts texts = entriesOf(value);
    std::erase(texts, "");
    std::ranges::transform(texts, texts.begin(), cli::unescapeDash);
    return texts;
  }

  /// Returns the input files.
  Texts readOptions(ProcessingRecord& record) {
    Texts inputs;
    Texts outputOptions;
    bool hasOutput = false;
    for (cli::Option& option : options_.all()) {
      option.value = valueOf(option);
      const Texts texts = option.texts();
      if (option.isRequired && texts.empty()) throw MissingOption("The option -" + option.name + " is required.");
      if (option.isInput()) inputs.insert(inputs.end(), texts.begin(), texts.end());
      for (const std::string& text : texts) {
        const bool isLog = (option.isInput() || option.isOutput()) && !log_.empty() &&
                           io::resolvedPath(text) == io::resolvedPath(log_);
        if (isLog) log_.clear();
        requireOption(!isLog, "log",
                      "names " + text + ", which -" + option.name + " has too. The log needs a file of its own.");
      }
      if (option.isOutput()) {
        outputOptions.push_back("-" + option.name);
        hasOutput |= !texts.empty();
      } else if (!texts.empty()) {
        record.options.push_back({option.name, join(texts, ", ")});
      }
    }
    if (!hasOutput) throw MissingOption("Give at least one output: " + join(outputOptions, ", ") + ".");
    return inputs;
  }

  Texts runJob(cli::Job& job) {
    const QDateTime now = test_mode_ ? QDateTime::fromSecsSinceEpoch(0) : QDateTime::currentDateTime();
    job.record = {info_.name,
                  cli::version(),
                  now.toUTC().toString("yyyy-MM-ddTHH:mm:ss").toStdString(),
                  info_.citations,
                  info_.actions,
                  {},
                  {},
                  platform_};
    job.unimod = unimodLookup();
    job.showsProgress = !getFlag_("no_progress");
    setThreadCount(getIntOption_("threads"));
    log_ = getStringOption_("log");
    const Texts inputs = readOptions(job.record);
    io::OutputSet outputs(inputs);
    for (const cli::Option& option : options_.all()) option.assign(option.value, outputs);
    outputs.setDelimiter(delimiter_);
    if (validatesXml_) validateXml(inputs, job.summary);
    if (report_) job.report.emplace();
    tool_.run(job);
    warnOfExtensions(job.summary);
    if (findings_) cli::writeFindings(*findings_, job.summary);
    if (job.report) report::writeReport(*report_, *job.report, job.record, job.summary);
    outputs.commit();
    return outputs.paths();
  }

  void warnOfExtensions(Summary& summary) {
    for (const cli::Option& option : options_.all()) {
      for (const std::string& path : option.isOutput() ? option.texts() : Texts()) {
        if (std::string warning = cli::warningOnExtension(path, option.allowed.front(), delimiter_); !warning.empty())
          summary.warn(std::move(warning));
      }
    }
  }

  void print(std::ostream& stream, const std::string& text) const {
    stream << text << std::flush;
    if (!log_.empty()) std::ofstream(log_, std::ios::app) << text;
  }

  ExitCodes main_(int /*argc*/, const char** /*argv*/) override {
    cli::Job job;
    ExitCodes code = EXECUTION_OK;
    std::string fault;
    try {
      const Texts written = runJob(job);
      print(std::cout, describe(job.summary, written));
    } catch (const Error& error) {
      code = exitCodeOf(error);
      fault = error.what();
    } catch (const std::bad_alloc&) {
      code = UNKNOWN_ERROR;
      fault = "The machine ran out of memory.";
    } catch (const std::exception& error) {
      code = INTERNAL_ERROR;
      fault = std::string("This is a fault of PreciQuant; please report it: ") + error.what();
    }
    for (const std::string& warning : job.summary.warnings()) print(std::cerr, "Warning: " + warning + '\n');
    if (code != EXECUTION_OK) print(std::cerr, "Error: " + fault + "\nNo output was written.\n");
    return code;
  }

  cli::Tool& tool_;
  cli::ToolInfo info_;
  cli::OptionList options_;
  cli::Output report_;
  cli::Output findings_;
  bool validatesXml_ = false;
  char delimiter_ = '\t';
  std::string log_;
  std::string platform_;
};

}  // namespace

int ToppTool::main(int argc, const char** argv) {
  setenv("OPENMS_DISABLE_UPDATE_CHECK", "ON", 1);  // TOPPBase would contact a server.
  std::signal(SIGXFSZ, SIG_IGN);                   // A limit on file size then shows as a failed write.
  keepFreedBuffers();
  stopBlasThreads();
  return ToppAdapter(*this, info()).start(argc, argv);
}

}  // namespace preciquant::openms
