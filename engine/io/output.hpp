// Where written bytes go.
#pragma once

#include <filesystem>
#include <iosfwd>
#include <memory>
#include <string_view>
#include <vector>

#include "runtime/operation.hpp"

namespace nerode::detail {

class NewFile;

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

// Files that are replaced together, all or none.
class OutputBatch {
 public:
  // As file_output(), but the file gets its name only from this batch's commit(), which follows its own.
  std::unique_ptr<Output> add(const std::filesystem::path& path);
  void add(const std::filesystem::path& path, std::string_view content);
  void commit();

 private:
  std::vector<std::shared_ptr<NewFile>> files_;
};

}  // namespace nerode::detail
