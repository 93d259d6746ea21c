#include "preciquant/app/cli/OptionList.h"

#include "preciquant/core/base/Text.h"

namespace preciquant::cli {
namespace {

Output openOutput(const std::string& path, io::OutputSet& outputs) {
  return {path, path.empty() ? nullptr : &outputs.add(path)};
}

}  // namespace

void Output::decline(const std::string& option, const std::string& reason, Summary& summary) {
  if (file == nullptr) return;
  const std::string note = "-" + option + " does not apply: " + reason;
  file->write("# " + note + "\n");
  summary.warn(note + " " + path + " holds only this note.");
  file = nullptr;
}

Option& Option::required() {
  isRequired = true;
  return *this;
}

std::vector<std::string> Option::texts() const {
  using Texts = std::vector<std::string>;
  if (const auto* list = std::get_if<Texts>(&value)) return *list;
  if (const auto* text = std::get_if<std::string>(&value)) return text->empty() ? Texts() : Texts{*text};
  if (const auto* flag = std::get_if<bool>(&value)) return {*flag ? "true" : "false"};
  return {formatNumber(std::holds_alternative<int>(value) ? std::get<int>(value) : std::get<double>(value))};
}

Option& Option::advanced() {
  isAdvanced = true;
  return *this;
}

template <class Value>
Option& OptionList::bind(Option::Kind kind, const std::string& name, Value& target, const std::string& description,
                         Formats allowed, const std::string& placeholder) {
  const auto assign = [&target](const Option::Value& value, io::OutputSet&) { target = std::get<Value>(value); };
  return options_.emplace_back(Option{kind, name, description, target, assign, std::move(allowed), placeholder});
}

Option& OptionList::input(const std::string& name, std::string& target, Formats formats,
                          const std::string& description) {
  return bind(Option::Kind::Input, name, target, description, std::move(formats), "file");
}

Option& OptionList::input(const std::string& name, std::vector<std::string>& target, Formats formats,
                          const std::string& description) {
  return bind(Option::Kind::Inputs, name, target, description, std::move(formats), "files");
}

Option& OptionList::output(const std::string& name, Output& target, const std::string& format,
                           const std::string& description) {
  const auto assign = [&target](const Option::Value& value, io::OutputSet& outputs) {
    target = openOutput(std::get<std::string>(value), outputs);
  };
  return options_.emplace_back(
      Option{Option::Kind::Output, name, description, std::string(), assign, {format}, "file"});
}

Option& OptionList::output(const std::string& name, std::vector<Output>& target, const std::string& format,
                           const std::string& description) {
  const auto assign = [&target](const Option::Value& value, io::OutputSet& outputs) {
    for (const std::string& path : std::get<std::vector<std::string>>(value))
      target.push_back(openOutput(path, outputs));
  };
  return options_.emplace_back(
      Option{Option::Kind::Outputs, name, description, std::vector<std::string>(), assign, {format}, "files"});
}

Option& OptionList::text(const std::string& name, std::string& target, const std::string& placeholder,
                         const std::string& description) {
  return bind(Option::Kind::Text, name, target, description, {}, placeholder);
}

Option& OptionList::text(const std::string& name, std::vector<std::string>& target, const std::string& placeholder,
                         const std::string& description) {
  return bind(Option::Kind::Texts, name, target, description, {}, placeholder);
}

Option& OptionList::number(const std::string& name, int& target, const std::string& description) {
  return bind(Option::Kind::Integer, name, target, description, {}, "n");
}

Option& OptionList::number(const std::string& name, double& target, const std::string& description) {
  return bind(Option::Kind::Real, name, target, description, {}, "value");
}

Option& OptionList::flag(const std::string& name, bool& target, const std::string& description) {
  return bind(Option::Kind::Flag, name, target, description, {}, {});
}

}  // namespace preciquant::cli
