#include "formats/plain/word_lines.hpp"

#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

std::uint64_t count_lines(std::string_view text) {
  constexpr std::size_t kRun = 240;  // so few that their count fits a byte, as in a vector register
  std::uint64_t total = 0;
  for (; !text.empty(); text.remove_prefix(std::min(kRun, text.size()))) {
    std::uint8_t count = 0;
    for (const char byte : text.substr(0, kRun)) count += byte == '\n' ? 1 : 0;
    total += count;
  }
  return total;
}

}  // namespace

std::string_view next_word_lines(Operation& operation, TextReader& reader) {
  const std::string_view block = reader.next_block();
  const std::vector<std::string_view> pieces = pieces_of(block, 8 * operation.grain());
  std::uint64_t lines = 0;
  const bool plain = kernels::all_chunks(operation, {pieces.size(), 1}, [&](Chunk chunk) {
    const std::string_view piece = pieces[chunk.index];
    kernels::add_relaxed(lines, count_lines(piece));
    return piece.size() <= kernels::StringRef::kLongest && piece.find('\0') == std::string_view::npos &&
           is_utf8(piece);
  });
  if (plain) reader.line += lines;
  for (std::string_view rest = plain ? "" : block; !rest.empty();) {
    if (trim(reader.take_line(rest)).size() > kernels::StringRef::kLongest)
      reader.fail("a word has at most " + with_commas(kernels::StringRef::kLongest) + " bytes");
  }
  return block;
}

WordAlphabet::WordAlphabet(Operation& operation, const kernels::Bitset& characters) {
  std::vector<CharacterRange> ranges;
  characters.for_each([&](char32_t character) { ranges.push_back({character, character}); });
  columns = Buffer<std::uint32_t>(operation, ranges.empty() ? 0 : ranges.back().first + 1);
  for (std::uint32_t column = 0; column < ranges.size(); ++column) columns[ranges[column].first] = column;
  alphabet = Alphabet::of_ranges(std::move(ranges));
}

}  // namespace nerode::detail
