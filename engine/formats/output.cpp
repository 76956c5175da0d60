#include "formats/output.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <zlib.h>

#include <array>
#include <ostream>

#include "automata/text.hpp"
#include "formats/descriptor.hpp"

namespace nerode::detail {
namespace {

namespace fs = std::filesystem;

class FileOutput final : public Output {
 public:
  explicit FileOutput(const fs::path& path) : name_(path.string()), target_(path) {
    struct stat status {};
    const bool exists = stat(path.c_str(), &status) == 0;
    const bool is_descriptor =
        name_.starts_with("/dev/std") || name_.starts_with("/dev/fd/") || name_.starts_with("/proc/");
    if (exists && (!S_ISREG(status.st_mode) || is_descriptor)) {
      in_place_ = true;
      file_ = Descriptor(open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
      check(file_.get());
      return;
    }
    follow_links();
    if (exists) check(access(target_.c_str(), W_OK));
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
    if (exists) fchmod(file_.get(), status.st_mode & ACCESSPERMS);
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
    }
  }

  void commit() override {
    if (!in_place_ && temporary_.empty()) {
      const std::string self = fmt::format("/proc/self/fd/{}", file_.get());
      name_temporary([&](const char* name) {
        return linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW);
      });
    }
    check(close(file_.release()));
    if (!in_place_) check(rename(temporary_.c_str(), target_.c_str()));
    temporary_.clear();
  }

 private:
  void check(ssize_t result) const {
    if (result < 0) throw_file_error(name_, "cannot write it");
  }

  // Renaming onto a symbolic link would replace the link, and leave the file that it names as it was.
  void follow_links() {
    constexpr int kMostLinks = 40;
    std::error_code error;
    for (int link = 0; link < kMostLinks && fs::is_symlink(target_, error); ++link) {
      target_ = target_.parent_path() / fs::read_symlink(target_, error);
    }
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
  bool in_place_ = false;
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

std::unique_ptr<Output> file_output(const fs::path& path) {
  auto file = std::make_unique<FileOutput>(path);
  if (equal_ignoring_case(path.extension().string(), ".gz"))
    return std::make_unique<GzipOutput>(std::move(file));
  return file;
}

std::unique_ptr<Output> stream_output(std::ostream& stream) { return std::make_unique<StreamOutput>(stream); }

}  // namespace nerode::detail
