// Bytes from a file, a stream or memory, with look-ahead. Decoders stack on top of one another as
// ByteSources.
#pragma once

#include <filesystem>
#include <iosfwd>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "nerode/files.hpp"
#include "runtime/operation.hpp"

namespace nerode::detail {

class ByteSource {
 public:
  virtual ~ByteSource() = default;
  // Fills `out`, unless the input ends first. Returns the number of bytes.
  virtual std::size_t read(std::span<char> out) = 0;
  // As read(), but drops the bytes.
  virtual void pass_over(std::uint64_t count);
  // How many bytes are left, if that is known.
  virtual std::optional<std::uint64_t> remaining() const { return std::nullopt; }
};

class Input {
 public:
  Input(std::string name, std::unique_ptr<ByteSource> source)
      : name_(std::move(name)), source_(std::move(source)) {}
  static Input of(Operation& operation, const Source& source);
  static Input of_file(Operation& operation, const std::filesystem::path& path);
  static Input of_memory(std::string_view content, const std::string& name);

  const std::string& name() const { return name_; }
  // The next bytes, which stay unread.
  std::string_view peek(std::size_t count);
  std::size_t read(std::span<char> out);
  void skip(std::size_t peeked) { ahead_.erase(0, peeked); }
  void pass_over(std::uint64_t count);
  std::optional<std::uint64_t> remaining() const;

  // Throws ParseError. Line 0 stands for the whole input.
  [[noreturn]] void fail(std::uint64_t line, const Message& cause) const;

 private:
  std::string name_;
  std::unique_ptr<ByteSource> source_;
  std::string ahead_;
};

// The input's content, inflated if it is gzip. Text may inflate only so far. That limit is lifted if the
// content begins with one of the bytes `binary_starts`.
Input inflated(Input input, std::string_view binary_starts = {});
// The input as UTF-8 without a byte-order mark. UTF-16 and UTF-32 are recognized by their mark, and
// `encoding` may name another.
Input decoded(Input input, const std::string& encoding);

}  // namespace nerode::detail
