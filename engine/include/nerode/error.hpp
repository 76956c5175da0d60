// Every failure that Nerode detects is one of these. A failed allocation is std::bad_alloc.
#pragma once

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>

#include "nerode/message.hpp"

namespace nerode {

class Error : public std::runtime_error {
 public:
  explicit Error(const Message& message)
      : runtime_error(message.text()), message_(std::make_shared<const Message>(message)) {}

  // The text of what(), with the options that it mentions.
  const Message& message() const { return *message_; }

 private:
  std::shared_ptr<const Message> message_;  // shared, so that copying the error cannot throw
};

// An argument or an input is wrong.
class InputError : public Error {
 public:
  using Error::Error;
};

// A file or a text is malformed. what() reads `file:line: cause`.
class ParseError : public InputError {
 public:
  // Line 0 stands for the file as a whole, and is left out of the message.
  ParseError(const std::string& file, std::uint64_t line, const Message& cause);

  const std::string& file() const { return file_; }
  std::uint64_t line() const { return line_; }
  // The message without the file and the line.
  const Message& cause() const { return cause_; }

 private:
  std::string file_;
  std::uint64_t line_;
  Message cause_;
};

// A path names no file, or one that may not be opened.
class PathError : public InputError {
 public:
  PathError(const Message& message, std::string path, int code)
      : InputError(message), path_(std::move(path)), code_(code) {}

  const std::string& path() const { return path_; }
  // The value of errno.
  int code() const { return code_; }

 private:
  std::string path_;
  int code_;
};

// The output format cannot hold the automaton. Nothing was written.
class FormatError : public InputError {
 public:
  using InputError::InputError;
};

// The operation was stopped by its Context, or its result would be too large.
class BudgetError : public Error {
 public:
  enum class Reason { memory, deadline, cancelled, size };

  BudgetError(Reason reason, const Message& message) : Error(message), reason_(reason) {}

  Reason reason() const { return reason_; }

 private:
  Reason reason_;
};

// The system failed: a full disk, a closed pipe, a read error.
class SystemError : public Error {
 public:
  using Error::Error;
};

}  // namespace nerode
