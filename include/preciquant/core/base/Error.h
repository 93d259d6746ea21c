#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace preciquant {

/// A fault that the user can mend. The tools turn each subclass into a TOPP exit code.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class InvalidOption : public Error {
 public:
  InvalidOption(const std::string& option, const std::string& cause) : Error("Option '" + option + "' " + cause) {}
};

class MissingOption : public Error {
 public:
  using Error::Error;
};

class InputNotFound : public Error {
 public:
  explicit InputNotFound(const std::string& file) : Error(file + ": there is no such file.") {}
};

class UnreadableInput : public Error {
 public:
  UnreadableInput(const std::string& file, const std::string& cause) : Error(file + ": " + cause) {}
};

class EmptyInput : public Error {
 public:
  EmptyInput(const std::string& file, const std::string& cause) : Error(file + ": " + cause) {}
};

/// A file that breaks the rules of its format.
class MalformedInput : public Error {
 public:
  MalformedInput(const std::string& file, const std::string& cause) : Error(file + ": " + cause) {}
  MalformedInput(const std::string& file, std::size_t line, const std::string& cause)
      : Error(file + ", line " + std::to_string(line) + ": " + cause) {}
};

/// Well-formed input that the method cannot use.
class IncompatibleInput : public Error {
 public:
  using Error::Error;
};

class UnwritableOutput : public Error {
 public:
  UnwritableOutput(const std::string& file, const std::string& cause) : Error("Cannot write " + file + ": " + cause) {}
};

/// For `validate()` of an options struct. Write the condition so that NaN fails it.
inline void requireOption(bool condition, const std::string& option, const std::string& cause) {
  if (!condition) throw InvalidOption(option, cause);
}

}  // namespace preciquant
