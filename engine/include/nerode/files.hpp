// Where bytes come from, and where they go. io.hpp reads and writes automata through these.
//
// A regular file is never left half written, not even by a power cut. Its new content is written beside it,
// synced, and then renamed. A device or a pipe is written in place, and a name that ends in .gz is
// compressed.
#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "nerode/context.hpp"

namespace nerode {

// Something to read. It owns neither a stream nor a text, and a file is opened only when it is read.
struct Source {
  static Source of_file(const std::filesystem::path& path) { return {path, path.string()}; }
  static Source of_stream(std::istream& stream, std::string name) { return {&stream, std::move(name)}; }
  static Source of_text(std::string_view content, std::string name = "<text>") {
    return {content, std::move(name)};
  }

  std::variant<std::filesystem::path, std::istream*, std::string_view> place;
  std::string name;  // stands for it in messages, and its extension may tell the format
};

// Calls visit(line) for each line of a text, as UTF-8 and without the line's end. The text may be gzipped,
// and `encoding` is as in ReadOptions.
void for_lines(const Source& source, const std::function<void(std::string_view)>& visit,
               const std::string& encoding = {}, const Context& context = {});

// Something to write to. Both functions throw SystemError if the system fails.
class Output {
 public:
  virtual ~Output() = default;
  virtual void write(std::string_view bytes) = 0;
  // Makes the output whole. A file that is dropped without this call leaves no trace.
  virtual void commit() = 0;
};

std::unique_ptr<Output> file_output(const std::filesystem::path& path);
std::unique_ptr<Output> stream_output(std::ostream& stream);

namespace detail {
class NewFile;
}  // namespace detail

// Files that are replaced together, all or none.
class OutputBatch {
 public:
  // As file_output(), but the file gets its name only from this batch's commit(), which follows its own.
  std::unique_ptr<Output> add(const std::filesystem::path& path);
  void add(const std::filesystem::path& path, std::string_view content);
  void commit();

 private:
  std::vector<std::shared_ptr<detail::NewFile>> files_;
};

struct FileContent {
  std::filesystem::path path;
  std::string content;
};

// Writes the files that a program has made from some `sources`, all or none. Throws InputError if two of them
// are one file, or if one of them is a source.
void write_files(std::span<const FileContent> files, std::span<const std::filesystem::path> sources = {});

// Throws InputError unless a file of that name may be written, so that a long job can fail before it begins.
void check_writable(const std::filesystem::path& path);
// Whether writing `output` would replace the file that `other` names. Neither need exist yet.
bool would_replace(const std::filesystem::path& output, const std::filesystem::path& other);

}  // namespace nerode
