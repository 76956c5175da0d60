#include "io/output.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <zlib.h>

#include <array>
#include <ostream>

#include "io/descriptor.hpp"
#include "io/replacing.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

namespace fs = std::filesystem;

class FileOutput final : public Output {
 public:
  explicit FileOutput(const fs::path& path) : name_(path.string()), in_place_(is_written_in_place(path)) {
    if (in_place_) {
      file_ = Descriptor(open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
      check(file_.get());
      return;
    }
    target_ = behind_links(path);
    if (access(target_.c_str(), F_OK) == 0) check(access(target_.c_str(), W_OK));
    // A file with no name vanishes even if the process is killed. Not every file system has them.
    const fs::path directory = target_.has_parent_path() ? target_.parent_path() : ".";
    if (access("/proc/self/fd", X_OK) == 0)
      file_ = Descriptor(open(directory.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666));
    if (file_.get() < 0) {
      name_temporary([&](const char* name) {
        file_ = Descriptor(open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
        return file_.get();
      });
    }
    inherit_permissions(file_.get(), target_);
  }

  ~FileOutput() override {
    if (!temporary_.empty()) unlink(temporary_.c_str());
  }

  void write(std::string_view bytes) override {
    while (!bytes.empty()) {
      const ssize_t count = ::write(file_.get(), bytes.data(), bytes.size());
      if (count < 0 && errno == EINTR) continue;
      check(count);
      bytes.remove_prefix(count);
      written_ += count;
    }
    start_writeback();
  }

  void commit() override {
    if (in_place_) return check(close(file_.release()));
    sync_content(file_.get(), name_);
    if (temporary_.empty()) {
      const std::string self = fmt::format("/proc/self/fd/{}", file_.get());
      name_temporary([&](const char* name) {
        return linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW);
      });
    }
    inherit_owner(file_.get(), target_);
    check(close(file_.release()));
    check(rename(temporary_.c_str(), target_.c_str()));
    temporary_.clear();
  }

 private:
  void check(ssize_t result) const {
    if (result < 0) throw_file_error(name_, "cannot write it");
  }

  // Lets the disk work while the rest is made, so that the sync at the end has little left to wait for.
  void start_writeback() {
    constexpr std::uint64_t kStep = 8 << 20;
    if (in_place_ || written_ - started_ < kStep) return;
    sync_file_range(file_.get(), static_cast<off_t>(started_), static_cast<off_t>(written_ - started_),
                    SYNC_FILE_RANGE_WRITE);
    started_ = written_;
  }

  template <class Create>
  void name_temporary(const Create& create) {
    for (int attempt = 0; temporary_.empty(); ++attempt) {
      const fs::path name = target_.parent_path() / fmt::format(".nerode-{}-{}.tmp", getpid(), attempt);
      const int result = create(name.c_str());
      if (result < 0 && errno == EEXIST) continue;
      check(result);
      temporary_ = name;
    }
  }

  std::string name_;
  fs::path target_;
  fs::path temporary_;
  Descriptor file_;
  bool in_place_;
  std::uint64_t written_ = 0;
  std::uint64_t started_ = 0;  // how much of that is on its way to the disk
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

}  // namespace

std::string MemoryOutput::text(const Context& context) const {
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
  auto file = std::make_unique<FileOutput>(path);
  if (equal_ignoring_case(path.extension().string(), ".gz"))
    return std::make_unique<GzipOutput>(std::move(file));
  return file;
}

std::unique_ptr<Output> stream_output(std::ostream& stream) { return std::make_unique<StreamOutput>(stream); }

}  // namespace nerode::detail
