// Python's open files as the library's inputs and outputs, block by block, so that no file is held whole.
//
// Both classes are made and destroyed with the GIL, and are used within Call::run(), which has given it up.
#pragma once

#include <istream>

#include "python/argument.hpp"

namespace nerode::python {

// The name of an open file, for messages and for its extension.
std::string name_of_open_file(const Argument& file);

class OpenInput final : private std::streambuf {
 public:
  explicit OpenInput(const Argument& file);

  Source source() { return Source::of_stream(stream_, name_of_open_file(file_)); }
  // Whether the file gives str, and so has been decoded already.
  bool is_decoded() const { return is_decoded_; }

 private:
  void read_block();
  int_type underflow() override;

  Argument file_;
  std::string block_;
  bool is_decoded_ = false;
  std::istream stream_{this};
};

class OpenOutput final : public Output {
 public:
  explicit OpenOutput(const Argument& file);

  // Whether the file takes str, and not bytes.
  bool is_for_text() const { return static_cast<bool>(decoder_); }

  void write(std::string_view bytes) override;
  void commit() override { hand_over(/*is_last=*/true); }

 private:
  void hand_over(bool is_last);

  py::object file_;
  py::object decoder_;  // keeps a character that lies across two blocks; null for a binary file
  std::string block_;
};

}  // namespace nerode::python
