#include "io/input.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <cerrno>
#include <istream>

#include "io/descriptor.hpp"
#include "nerode/error.hpp"

namespace nerode::detail {
namespace {

class FileSource final : public ByteSource {
 public:
  FileSource(Operation& operation, const std::filesystem::path& path)
      : operation_(operation), name_(path.string()), file_(open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    struct stat status {};
    if (file_.get() < 0 || fstat(file_.get(), &status) != 0) throw_file_error(name_, "cannot open it");
    if (S_ISDIR(status.st_mode)) throw ParseError(name_, 0, "this is a directory; name a file");
    if (S_ISREG(status.st_mode) && status.st_size > 0) size_ = status.st_size;
  }

  // Copying from the page cache is bound by one core's speed, so a regular file is read by all threads.
  std::size_t read(std::span<char> out) override {
    if (!size_) return read_part(out, std::nullopt);
    out = out.first(std::min<std::uint64_t>(out.size(), *size_ - offset_));
    operation_.for_chunks({out.size(), kPiece}, [&](Chunk chunk) {
      const std::span<char> part = out.subspan(chunk.begin, chunk.end - chunk.begin);
      if (read_part(part, offset_ + chunk.begin) != part.size())
        throw SystemError(name_ + ": it shrank while it was read");
    });
    offset_ += out.size();
    return out.size();
  }

  void pass_over(std::uint64_t count) override {
    if (size_) {
      offset_ += std::min(count, *size_ - offset_);
    } else {
      ByteSource::pass_over(count);
    }
  }

  std::optional<std::uint64_t> remaining() const override {
    return size_ ? std::optional(*size_ - offset_) : std::nullopt;
  }

 private:
  static constexpr std::size_t kPiece = 1 << 20;

  std::size_t read_part(std::span<char> out, std::optional<std::uint64_t> offset) const {
    std::size_t done = 0;
    while (done < out.size()) {
      const ssize_t count =
          offset ? pread(file_.get(), &out[done], out.size() - done, static_cast<off_t>(*offset + done))
                 : ::read(file_.get(), &out[done], out.size() - done);
      if (count == 0) break;
      if (count < 0 && errno != EINTR) throw_file_error(name_, "cannot read it");
      if (count > 0) done += count;
      operation_.poll();
    }
    return done;
  }

  Operation& operation_;
  std::string name_;
  Descriptor file_;
  std::optional<std::uint64_t> size_;  // of a regular file
  std::uint64_t offset_ = 0;
};

class StreamSource final : public ByteSource {
 public:
  StreamSource(std::istream& stream, std::string name) : stream_(stream), name_(std::move(name)) {
    if (stream.fail()) throw ParseError(name_, 0, "the stream is not open");
  }

  std::size_t read(std::span<char> out) override {
    stream_.read(out.data(), static_cast<std::streamsize>(out.size()));
    if (stream_.bad()) throw SystemError(name_ + ": cannot read it");
    return stream_.gcount();
  }

 private:
  std::istream& stream_;
  std::string name_;
};

class MemorySource final : public ByteSource {
 public:
  explicit MemorySource(std::string_view content) : rest_(content) {}

  std::size_t read(std::span<char> out) override {
    const std::size_t count = rest_.copy(out.data(), out.size());
    rest_.remove_prefix(count);
    return count;
  }
  std::optional<std::uint64_t> remaining() const override { return rest_.size(); }

 private:
  std::string_view rest_;
};

}  // namespace

void ByteSource::pass_over(std::uint64_t count) {
  std::array<char, 4096> dropped{};
  for (std::size_t got = 1; count != 0 && got != 0; count -= got)
    got = read(std::span(dropped).first(std::min(count, dropped.size())));
}

void Input::pass_over(std::uint64_t count) {
  const std::size_t peeked = std::min(count, ahead_.size());
  skip(peeked);
  source_->pass_over(count - peeked);
}

Input Input::of_file(Operation& operation, const std::filesystem::path& path) {
  return {path.string(), std::make_unique<FileSource>(operation, path)};
}

Input Input::of(Operation& operation, const Source& source) {
  if (const auto* path = std::get_if<std::filesystem::path>(&source.place)) return of_file(operation, *path);
  if (const auto* content = std::get_if<std::string_view>(&source.place))
    return of_memory(*content, source.name);
  return {source.name, std::make_unique<StreamSource>(*std::get<std::istream*>(source.place), source.name)};
}

Input Input::of_memory(std::string_view content, const std::string& name) {
  return {name, std::make_unique<MemorySource>(content)};
}

std::string_view Input::peek(std::size_t count) {
  if (const std::size_t have = ahead_.size(); have < count) {
    ahead_.resize(count);
    ahead_.resize(have + source_->read(std::span(ahead_).subspan(have)));
  }
  return std::string_view(ahead_).substr(0, count);
}

std::size_t Input::read(std::span<char> out) {
  const std::size_t count = ahead_.copy(out.data(), out.size());
  skip(count);
  return count == out.size() ? count : count + source_->read(out.subspan(count));
}

std::optional<std::uint64_t> Input::remaining() const {
  const std::optional<std::uint64_t> unread = source_->remaining();
  return unread ? std::optional(*unread + ahead_.size()) : std::nullopt;
}

void Input::fail(std::uint64_t line, const Message& cause) const { throw ParseError(name_, line, cause); }

}  // namespace nerode::detail
