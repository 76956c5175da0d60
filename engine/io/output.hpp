// Where written bytes go.
#pragma once

#include <filesystem>
#include <iosfwd>
#include <memory>
#include <string_view>

#include "runtime/operation.hpp"

namespace nerode::detail {

class Output {
 public:
  virtual ~Output() = default;
  virtual void write(std::string_view bytes) = 0;
  // Makes the output whole. A file that is dropped without this call leaves no trace.
  virtual void commit() = 0;
};

// Gathers the bytes in memory. Unlike a string it grows without copying, which for gigabytes would take
// seconds in which nothing could be stopped.
class MemoryOutput final : public Output {
 public:
  void write(std::string_view bytes) override { bytes_.append(bytes); }
  void commit() override {}
  std::string text(const Context& context) const;

 private:
  Buffer<char> bytes_;
};

// A regular file is replaced as replacing.hpp says, and a device or a pipe is written in place. A name that
// ends in .gz is compressed.
std::unique_ptr<Output> file_output(const std::filesystem::path& path);
std::unique_ptr<Output> stream_output(std::ostream& stream);

}  // namespace nerode::detail
