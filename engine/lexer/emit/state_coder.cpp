#include "lexer/emit/state_coder.hpp"

#include <fmt/core.h>

#include <cassert>

namespace nerode::detail {
namespace {

// These use the compiler's own vectors, since <emmintrin.h> takes longer to compile than a small scanner.
constexpr std::string_view kVectorMacros = R"c(#if defined(__SSE2__) && defined(__GNUC__)
typedef unsigned char $_bytes __attribute__((__vector_size__(16)));
typedef signed char $_signed_bytes __attribute__((__vector_size__(16)));
typedef char $_plain_bytes __attribute__((__vector_size__(16)));
#define @_IS(`byte) ($_plain_bytes)(`bytes == (unsigned char)(`byte))
#define @_IN(`low, `high) \
  ($_plain_bytes)(($_signed_bytes)(`bytes + (unsigned char)(127 - (`high))) > (signed char)(126 - (`high) + (`low)))
/* Moves p past the bytes that pass the test, or with a flip of 0 past those that fail it. */
#define @_SKIP(`test, `flip) \
  while (`end - `p >= 16) { \
    $_bytes `bytes; \
    unsigned `others; \
    __builtin_memcpy(&`bytes, `p, 16); \
    `others = (unsigned)__builtin_ia32_pmovmskb128(`test) ^ (`flip); \
    if (`others != 0) { `p += __builtin_ctz(`others); break; } \
    `p += 16; \
  }
#else
#define @_SKIP(`test, `flip)
#endif
)c";

}  // namespace

double frequency_of(const ByteSet& bytes) {
  const auto frequency = [](std::size_t byte) {
    if (byte == ' ' || byte == '\n') return 30.0;
    if (byte >= 'a' && byte <= 'z') return 4.0;
    return (byte > ' ' && byte <= '~') || byte == '\t' || byte == '\r' ? 2 : 0.02;
  };
  double sum = 0;
  for (std::size_t byte = 0; byte < bytes.size(); ++byte) sum += bytes[byte] ? frequency(byte) : 0;
  return sum;
}

std::string StateCoder::test_for(const ByteSet& bytes, const ByteSet& settled) {
  const SymbolSet ranges = ranges_in(bytes);
  if (ranges.size() == 1) {
    const std::uint32_t low = index_of(ranges[0].first);
    const std::uint32_t width = index_of(ranges[0].last) - low;
    return width == 0 ? fmt::format("*`p == {}", low)
                      : fmt::format("(unsigned)(*`p - {}) <= {}u", low, width);
  }
  std::size_t at = 0;
  while (at < sets_.size() && (sets_[at] & ~settled) != bytes) ++at;
  if (at == sets_.size()) sets_.push_back(bytes);
  return fmt::format("$_sets{}[*`p] & {}", at / 8, 1U << at % 8);
}

std::string StateCoder::skip_for(const ByteSet& loop) {
  constexpr std::size_t kMostRanges = 5;
  const SymbolSet inside = ranges_in(loop);
  const SymbolSet outside = ranges_in(~loop);
  const bool flipped = inside.size() <= outside.size();
  if (outside.empty()) return "  `p = `end;\n";
  if (std::min(inside.size(), outside.size()) > kMostRanges || loop.count() == 1) return "";
  std::string test;
  for (const auto [first, last] : flipped ? inside : outside) {
    const std::uint32_t low = index_of(first);
    const std::uint32_t high = index_of(last);
    const std::string one =
        low == high ? fmt::format("@_IS({})", low) : fmt::format("@_IN({}, {})", low, high);
    test = test.empty() ? one : fmt::format("{} | {}", test, one);
  }
  return fmt::format("  @_SKIP({}, {})\n", test, flipped ? "0xffffu" : "0u");
}

void StateCoder::declare(CCode& code) const {
  code.put(kVectorMacros);
  for (std::size_t first = 0; first < sets_.size(); first += 8) {
    std::array<std::uint32_t, 256> bits{};
    for (std::size_t at = first; at < std::min(first + 8, sets_.size()); ++at) {
      for (std::size_t byte = 0; byte < 256; ++byte) bits[byte] |= unsigned{sets_[at][byte]} << at % 8;
    }
    code.put_table(fmt::format("$_sets{}", first / 8), bits);
  }
}

std::string StateCoder::jump(std::uint32_t state) {
  assert(state != 0);
  if (reached_.insert(state).second) pending_.insert(state);
  return fmt::format("goto `state{};", state);
}

// The statement for the most bytes needs no test. The others are tested, the likeliest first; if they are
// many, a switch takes all but the first two.
std::string StateCoder::dispatch(const BytesByTarget& targets, const CodeOfState& statement_for) {
  constexpr std::size_t kMostTests = 4;
  constexpr std::size_t kTestsBeforeSwitch = 2;
  std::map<std::string, ByteSet> by_statement;
  for (const auto& [target, bytes] : targets) by_statement[statement_for(target)] |= bytes;
  std::vector<std::pair<std::string, ByteSet>> branches(by_statement.begin(), by_statement.end());
  std::ranges::stable_sort(branches, std::greater(),
                           [](const auto& branch) { return frequency_of(branch.second); });
  const auto widest =
      std::ranges::max_element(branches, {}, [](const auto& branch) { return branch.second.count(); });
  const std::string last = widest->first;
  branches.erase(widest);
  const std::size_t tested = branches.size() <= kMostTests ? branches.size() : kTestsBeforeSwitch;
  std::string text;
  ByteSet settled;
  for (const auto& [statement, bytes] : std::span(branches).first(tested)) {
    text += fmt::format("  if ({}) {}\n", test_for(bytes, settled), statement);
    settled |= bytes;
  }
  if (tested == branches.size()) return text + fmt::format("  {}\n", last);
  text += "  switch (*`p) {\n";
  for (const auto& [statement, bytes] : std::span(branches).subspan(tested)) {
    text += "   ";
    for (std::size_t byte = 0; byte < bytes.size(); ++byte)
      text += bytes[byte] ? fmt::format(" case {}:", byte) : "";
    text += fmt::format(" {}\n", statement);
  }
  return text + fmt::format("    default: {}\n  }}\n", last);
}

std::string StateCoder::states(const CodeOfState& body_of) {
  std::string text;
  while (!pending_.empty()) {
    const std::uint32_t state = pending_.extract(pending_.begin()).value();
    text += fmt::format("`state{}:\n  ++`p;\n{}", state, body_of(state));
  }
  return text;
}

}  // namespace nerode::detail
