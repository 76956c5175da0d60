// inflated() and decoded(): the layers between a file's bytes and its text.
#include <fmt/core.h>
#include <unicode/ucnv.h>
#include <zlib.h>

#include <array>
#include <vector>

#include "io/input.hpp"
#include "nerode/error.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

constexpr std::size_t kRawBlock = 1 << 16;
constexpr std::size_t kMostAtOnce = 1 << 30;  // both libraries count in 32 bits

class GzipSource final : public ByteSource {
 public:
  GzipSource(Input input, std::string_view binary_starts)
      : input_(std::move(input)), binary_starts_(binary_starts), raw_(kRawBlock) {
    constexpr int kGzipOnly = 16 + MAX_WBITS;
    if (inflateInit2(&stream_, kGzipOnly) != Z_OK) throw std::bad_alloc();
  }
  ~GzipSource() override { inflateEnd(&stream_); }

  std::size_t read(std::span<char> out) override {
    std::size_t done = 0;
    while (done < out.size()) {
      if (stream_.avail_in == 0) {
        stream_.next_in = reinterpret_cast<Bytef*>(raw_.data());
        stream_.avail_in = static_cast<uInt>(input_.read(raw_));
        taken_ += stream_.avail_in;
      }
      if (ended_) {  // gzip files may be concatenated
        if (stream_.avail_in == 0) break;
        inflateReset(&stream_);
      }
      stream_.next_out = reinterpret_cast<Bytef*>(&out[done]);
      stream_.avail_out = static_cast<uInt>(std::min(out.size() - done, kMostAtOnce));
      const int status = inflate(&stream_, Z_NO_FLUSH);
      done = reinterpret_cast<char*>(stream_.next_out) - out.data();
      ended_ = status == Z_STREAM_END;
      if (status == Z_MEM_ERROR) throw std::bad_alloc();
      if (status == Z_BUF_ERROR) input_.fail(0, "the gzip data ends early; the file is truncated");
      if (status != Z_OK && !ended_) input_.fail(0, "the gzip data is damaged");
    }
    check_growth(out.first(done));
    return done;
  }

 private:
  // Refuses text that inflates absurdly. Blank lines take time but no memory, so the budget would not stop
  // them, as it does stop binary data.
  void check_growth(std::span<const char> out) {
    constexpr std::uint64_t kAlwaysInflated = 1 << 27;
    constexpr std::uint64_t kGreatestRatio = 200;
    if (given_ == 0 && !out.empty()) binary_ = binary_starts_.find(out[0]) != std::string::npos;
    given_ += out.size();
    if (binary_ || given_ <= kAlwaysInflated + kGreatestRatio * taken_) return;
    throw BudgetError(
        BudgetError::Reason::size,
        input_.name() + ": the gzip data inflates over 200 times; if that is right, pipe it through zcat");
  }

  Input input_;
  std::string binary_starts_;
  std::vector<char> raw_;
  z_stream stream_{};
  std::uint64_t taken_ = 0;
  std::uint64_t given_ = 0;
  bool binary_ = false;
  bool ended_ = false;
};

class DecodingSource final : public ByteSource {
 public:
  DecodingSource(Input input, const std::string& encoding)
      : input_(std::move(input)),
        encoding_(encoding),
        raw_(kRawBlock),
        from_(open(encoding)),
        to_(open("UTF-8")) {}

  std::size_t read(std::span<char> out) override {
    char* next = out.data();
    char* const end = out.data() + out.size();
    while (next != end && !ended_) {
      if (rest_.empty()) rest_ = {raw_.data(), input_.read(raw_)};
      const bool last = rest_.empty();
      const char* source = rest_.data();
      char* const first = next;
      UErrorCode status = U_ZERO_ERROR;
      ucnv_convertEx(to_.getAlias(), from_.getAlias(), &next,
                     next + std::min<std::size_t>(end - next, kMostAtOnce), &source,
                     rest_.data() + rest_.size(), pivot_.data(), &pivot_source_, &pivot_target_,
                     pivot_.data() + pivot_.size(), 0, last ? 1 : 0, &status);
      rest_.remove_prefix(source - rest_.data());
      line_ += std::count(first, next, '\n');
      if (status == U_BUFFER_OVERFLOW_ERROR) continue;
      if (U_FAILURE(status) != 0)
        input_.fail(line_,
                    say("this is not valid {}; name the encoding with {ReadOptions::encoding}", encoding_));
      ended_ = last;
    }
    return next - out.data();
  }

 private:
  static icu::LocalUConverterPointer open(const std::string& encoding) {
    UErrorCode status = U_ZERO_ERROR;
    icu::LocalUConverterPointer converter(ucnv_open(encoding.c_str(), &status));
    if (U_FAILURE(status) != 0) {
      throw InputError(fmt::format("there is no encoding {}; try a name such as ISO-8859-2 or windows-1252",
                                   quote(encoding)));
    }
    ucnv_setToUCallBack(converter.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr, &status);
    return converter;
  }

  Input input_;
  std::string encoding_;
  std::vector<char> raw_;
  std::string_view rest_;
  icu::LocalUConverterPointer from_;
  icu::LocalUConverterPointer to_;
  std::array<UChar, 1024> pivot_{};
  UChar* pivot_source_ = pivot_.data();
  UChar* pivot_target_ = pivot_.data();
  std::uint64_t line_ = 1;
  bool ended_ = false;
};

// Removes a byte-order mark of UTF-8, UTF-16 or UTF-32, and returns the name of that encoding. ICU knows the
// marks of others too, but those are plausible text, such as +/v8 for UTF-7.
std::optional<std::string> take_byte_order_mark(Input& input) {
  const std::string_view start = input.peek(4);
  UErrorCode status = U_ZERO_ERROR;
  std::int32_t length = 0;
  const char* name = ucnv_detectUnicodeSignature(start.data(), std::ssize(start), &length, &status);
  constexpr std::string_view kTrusted[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
  if (name == nullptr || std::ranges::count(kTrusted, name) == 0) return std::nullopt;
  input.skip(length);
  return name;
}

// Whether the first line has a NUL byte, or one follows it. In UTF-16, each line feed has one beside it.
bool first_line_has_nul(Input& input) {
  const std::string_view start = input.peek(512);
  if (start.starts_with("%%")) return false;  // flex's rules follow, which may have NUL bytes of their own
  const std::size_t end = std::min(start.find('\n'), start.size());
  return start.substr(0, end + 2).find('\0') != std::string_view::npos;
}

}  // namespace

Input inflated(Input input, std::string_view binary_starts) {
  if (input.peek(2) != "\x1f\x8b") return input;
  std::string name = input.name();
  return {std::move(name), std::make_unique<GzipSource>(std::move(input), binary_starts)};
}

Input decoded(Input input, const std::string& encoding) {
  const std::string actual = take_byte_order_mark(input).value_or(encoding);
  if (actual.empty() && first_line_has_nul(input))
    input.fail(1, say("this line has a NUL byte, so the file is not text; if it is UTF-16 without a "
                      "byte-order mark, set "
                      "{ReadOptions::encoding} to UTF-16LE or UTF-16BE"));
  if (actual.empty() || ucnv_compareNames(actual.c_str(), "UTF-8") == 0) return input;
  std::string name = input.name();
  return {std::move(name), std::make_unique<DecodingSource>(std::move(input), actual)};
}

}  // namespace nerode::detail
