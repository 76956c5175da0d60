#include "io/output.hpp"

#include <zlib.h>

#include <array>
#include <ostream>

#include "io/replacing.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace {

using detail::NewFile;

namespace fs = std::filesystem;

class FileOutput final : public Output {
 public:
  enum Naming { kAtCommit, kByBatch };

  FileOutput(std::shared_ptr<NewFile> file, Naming naming) : file_(std::move(file)), naming_(naming) {}

  void write(std::string_view bytes) override { file_->write(bytes); }
  void commit() override {
    if (naming_ == kAtCommit) NewFile::replace_together({&file_, 1});
  }

 private:
  std::shared_ptr<NewFile> file_;
  Naming naming_;
};

class GzipOutput final : public Output {
 public:
  explicit GzipOutput(std::unique_ptr<Output> inner) : inner_(std::move(inner)) {
    constexpr int kGzipHeader = 16 + MAX_WBITS;
    if (deflateInit2(&stream_, Z_BEST_SPEED, Z_DEFLATED, kGzipHeader, MAX_MEM_LEVEL, Z_DEFAULT_STRATEGY) !=
        Z_OK)
      throw std::bad_alloc();
  }
  ~GzipOutput() override { deflateEnd(&stream_); }

  void write(std::string_view bytes) override {
    constexpr std::size_t kLargestPiece = 1 << 30;
    for (std::size_t at = 0; at < bytes.size(); at += kLargestPiece)
      compress(bytes.substr(at, kLargestPiece), Z_NO_FLUSH);
  }

  void commit() override {
    compress({}, Z_FINISH);
    inner_->commit();
  }

 private:
  void compress(std::string_view bytes, int flush) {
    stream_.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream_.avail_in = static_cast<uInt>(bytes.size());
    do {
      stream_.next_out = reinterpret_cast<Bytef*>(block_.data());
      stream_.avail_out = static_cast<uInt>(block_.size());
      deflate(&stream_, flush);
      inner_->write({block_.data(), block_.size() - stream_.avail_out});
    } while (stream_.avail_out == 0);
  }

  std::unique_ptr<Output> inner_;
  z_stream stream_{};
  std::array<char, 1 << 16> block_{};
};

class StreamOutput final : public Output {
 public:
  explicit StreamOutput(std::ostream& stream) : stream_(stream) {}

  void write(std::string_view bytes) override {
    errno = 0;
    check(stream_.write(bytes.data(), static_cast<std::streamsize>(bytes.size())));
  }
  void commit() override {
    errno = 0;
    check(stream_.flush());
  }

 private:
  static void check(const std::ostream& stream) {
    if (stream) return;
    throw SystemError(errno == 0 ? "cannot write the output"
                                 : "cannot write the output: " + std::generic_category().message(errno));
  }

  std::ostream& stream_;
};

std::unique_ptr<Output> zipped_if_named_so(const fs::path& path, std::unique_ptr<Output> file) {
  if (!detail::equal_ignoring_case(path.extension().string(), ".gz")) return file;
  return std::make_unique<GzipOutput>(std::move(file));
}

}  // namespace

std::string detail::MemoryOutput::text(const Context& context) const {
  constexpr std::size_t kBytesInAStep = 1 << 24;
  Operation operation(context);
  operation.begin_phase("write");
  std::string text;
  text.reserve(bytes_.size());
  for (std::size_t at = 0; at < bytes_.size(); at += kBytesInAStep) {
    operation.poll();
    text.append(bytes_.data() + at, std::min(kBytesInAStep, bytes_.size() - at));
  }
  return text;
}

std::unique_ptr<Output> file_output(const fs::path& path) {
  return zipped_if_named_so(
      path, std::make_unique<FileOutput>(std::make_shared<NewFile>(path), FileOutput::kAtCommit));
}

std::unique_ptr<Output> OutputBatch::add(const fs::path& path) {
  files_.push_back(std::make_shared<NewFile>(path));
  return zipped_if_named_so(path, std::make_unique<FileOutput>(files_.back(), FileOutput::kByBatch));
}

void OutputBatch::add(const fs::path& path, std::string_view content) {
  const std::unique_ptr<Output> output = add(path);
  output->write(content);
  output->commit();
}

void OutputBatch::commit() { NewFile::replace_together(std::exchange(files_, {})); }

std::unique_ptr<Output> stream_output(std::ostream& stream) { return std::make_unique<StreamOutput>(stream); }

void write_files(std::span<const FileContent> files, std::span<const fs::path> sources) {
  OutputBatch batch;
  for (const FileContent& file : files) {
    const auto is_replaced = [&](const fs::path& other) { return would_replace(file.path, other); };
    if (std::ranges::any_of(sources, is_replaced))
      throw InputError(file.path.string() + ": this output would replace an input; give it another name");
    if (std::ranges::any_of(files.first(&file - files.data()), is_replaced, &FileContent::path))
      throw InputError(file.path.string() + ": two outputs have this name; give each a file of its own");
    batch.add(file.path, file.content);
  }
  batch.commit();
}

void check_writable(const fs::path& path) {
  std::error_code error;
  if (path.empty() || fs::is_directory(path, error))
    throw InputError(detail::quote(path.string()) + " is no name for a file to write");
  if (access((fs::exists(path, error) ? path : fs::absolute(path).parent_path()).c_str(), W_OK) != 0)
    detail::throw_file_error(path, "cannot write it");
}

bool would_replace(const fs::path& output, const fs::path& other) {
  if (detail::is_written_in_place(output)) return false;
  std::error_code error;
  if (fs::equivalent(output, other, error)) return true;
  const fs::path one = fs::absolute(detail::behind_links(output), error);
  const fs::path two = fs::absolute(detail::behind_links(other), error);
  return one.filename() == two.filename() && fs::equivalent(one.parent_path(), two.parent_path(), error);
}

}  // namespace nerode
