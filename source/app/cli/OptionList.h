#pragma once

#include <functional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "preciquant/core/base/Summary.h"
#include "preciquant/formats/io/OutputFile.h"

namespace preciquant::cli {

/// An output option. If the user gave a path, the file is open by the time the tool runs.
struct Output {
  std::string path;
  io::OutputFile* file = nullptr;

  explicit operator bool() const { return file != nullptr; }
  io::OutputFile& operator*() const { return *file; }

  /// KNIME asks for every output. One that does not apply gets only a line that says why, and then counts as not asked
  /// for.
  void decline(const std::string& option, const std::string& reason, Summary& summary);
};

struct Option {
  enum class Kind { Input, Inputs, Output, Outputs, Text, Texts, Integer, Real, Flag };
  using Value = std::variant<std::string, std::vector<std::string>, int, double, bool>;

  Kind kind;
  std::string name;
  std::string description;
  Value value;  ///< The default, until the command line is read.
  std::function<void(const Value&, io::OutputSet&)> assign;
  std::vector<std::string> allowed{};  ///< File formats, or the choices of a text.
  std::string placeholder{};
  bool isRequired = false;
  bool isAdvanced = false;

  Option& required();
  Option& advanced();
  [[nodiscard]] bool isInput() const { return kind == Kind::Input || kind == Kind::Inputs; }
  [[nodiscard]] bool isOutput() const { return kind == Kind::Output || kind == Kind::Outputs; }
  /// The value as a command line would spell it. An empty text has no entry.
  [[nodiscard]] std::vector<std::string> texts() const;
};

/// A tool's options, declared once for the help, the INI, the CTD and the record in the outputs. Each is bound to a
/// variable, whose present value is the default.
class OptionList {
 public:
  using Formats = std::vector<std::string>;

  Option& input(const std::string& name, std::string& target, Formats formats, const std::string& description);
  Option& input(const std::string& name, std::vector<std::string>& target, Formats formats,
                const std::string& description);
  Option& output(const std::string& name, Output& target, const std::string& format, const std::string& description);
  Option& output(const std::string& name, std::vector<Output>& target, const std::string& format,
                 const std::string& description);
  Option& text(const std::string& name, std::string& target, const std::string& placeholder,
               const std::string& description);
  Option& text(const std::string& name, std::vector<std::string>& target, const std::string& placeholder,
               const std::string& description);
  Option& number(const std::string& name, int& target, const std::string& description);
  Option& number(const std::string& name, double& target, const std::string& description);
  Option& flag(const std::string& name, bool& target, const std::string& description);

  template <class Enum>
  Option& choice(const std::string& name, Enum& target, const std::vector<std::pair<std::string, Enum>>& choices,
                 const std::string& description) {
    Option option{
        Option::Kind::Text, name, description, {}, [&target, choices](const Option::Value& value, io::OutputSet&) {
          for (const auto& [text, meaning] : choices) {
            if (text == std::get<std::string>(value)) target = meaning;
          }
        }};
    option.placeholder = "choice";
    for (const auto& [text, meaning] : choices) {
      option.allowed.push_back(text);
      if (meaning == target) option.value = text;
    }
    return options_.emplace_back(std::move(option));
  }

  /// For a tool that shares a group of options, but has no use for one of them.
  void remove(const std::string& name) {
    std::erase_if(options_, [&](const Option& option) { return option.name == name; });
  }

  [[nodiscard]] std::vector<Option>& all() { return options_; }

 private:
  template <class Value>
  Option& bind(Option::Kind kind, const std::string& name, Value& target, const std::string& description,
               Formats allowed, const std::string& placeholder);

  std::vector<Option> options_;
};

}  // namespace preciquant::cli
