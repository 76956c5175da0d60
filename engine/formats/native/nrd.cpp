#include "formats/native/nrd.hpp"

#include "formats/formats.hpp"
#include "io/descriptor.hpp"
#include "kernels/hash.hpp"

namespace nerode::detail::nrd {

bool has_transducers(Input& input) {
  std::string start(kNrdMagic);
  start.append(reinterpret_cast<const char*>(&kTransducerVersion), sizeof kTransducerVersion);
  return input.peek(start.size()) == start;
}

std::uint64_t Header::expected_checksum() const {
  return kernels::hash_bytes(this, offsetof(Header, checksum));
}

std::uint64_t checksum_of(Operation& operation, std::span<const std::byte> array, std::uint64_t offset) {
  return kernels::sum_chunks(operation, {array.size(), kBlockBytes}, [&](Chunk chunk) {
    return XXH3_64bits_withSeed(&array[chunk.begin], chunk.end - chunk.begin, offset + chunk.begin);
  });
}

Starts Header::starts() const {
  using Wide = __uint128_t;
  const bool dense = (flags & kDense) != 0;
  const std::array<Wide, kChecksum> sizes{sizeof(Header),
                                          Wide{ranges} * sizeof(CharacterRange),
                                          Wide{long_names} * 8,
                                          long_name_bytes,
                                          Wide{spans} * sizeof(ColumnMap::Span),
                                          Wide{initial} * 4,
                                          Wide{Bitset::words_for(states)} * 8,
                                          (flags & kTagged) != 0 ? Wide{states} * sizeof(Tag) : 0,
                                          dense ? Wide{states} * columns * 4 : 0,
                                          dense ? 0 : (Wide{states} + 1) * 8,
                                          Wide{edges} * sizeof(Edge),
                                          Wide{(flags & kNameTable) != 0 ? states : 2} * 8,
                                          state_name_bytes};
  Starts result{};
  for (std::size_t array = 0; array < sizes.size(); ++array)
    result[array + 1] = static_cast<std::uint64_t>(std::min(result[array] + sizes[array], Wide{1} << 62));
  return result;
}

std::uint64_t checksum_share(Operation& operation, int file, const std::string& name, const Header& header,
                             std::uint32_t part, std::uint32_t parts) {
  const Starts starts = header.starts();
  std::uint64_t sum = 0;
  for (std::size_t array = 0; array < kChecksum; ++array) {
    const Chunks blocks{starts[array + 1] - starts[array], kBlockBytes};
    const std::size_t first = blocks.count() * part / parts;
    sum += kernels::sum_chunks(operation, {blocks.count() * (part + 1) / parts - first, 4}, [&](Chunk some) {
      Buffer<char> bytes(operation, std::min(kBlockBytes, blocks.items));
      std::uint64_t own = 0;
      for (std::size_t at = some.begin; at < some.end; ++at) {
        const Chunk block = blocks[first + at];
        const ssize_t count = pread(file, bytes.data(), block.end - block.begin,
                                    static_cast<off_t>(starts[array] + block.begin));
        if (count < 0) throw_file_error(name, "cannot read it");
        if (static_cast<std::size_t>(count) != block.end - block.begin)
          throw SystemError(name + ": it shrank while it was read");
        own += XXH3_64bits_withSeed(bytes.data(), count, starts[array] + block.begin);
      }
      return own;
    });
  }
  return sum;
}

Frame::Frame(Operation& operation, AutomatonData automaton, const Sizes& sizes)
    : header(), automaton_(std::move(automaton)), long_names_(operation), pattern_(operation) {
  for (const std::string& name : automaton_.alphabet.long_names()) long_names_.push_back(name);
  pattern_.push_back(automaton_.names.prefix);
  pattern_.push_back(automaton_.names.suffix);
  header = {
      .magic = {},
      .version = kVersion,
      .flags = (sizes.layout == Layout::dense ? kDense : 0U) | (sizes.tagged ? kTagged : 0U) |
               (automaton_.names.table ? kNameTable : 0U) |
               (automaton_.alphabet.has_silent_i() ? kSilentI : 0U),
      .ranges = automaton_.alphabet.character_ranges().size(),
      .long_names = long_names_.size(),
      .long_name_bytes = long_names_.text.size(),
      .spans = automaton_.columns->spans().size(),
      .columns = automaton_.columns->columns(),
      .states = sizes.states,
      .initial = sizes.initial,
      .edges = sizes.layout == Layout::dense ? 0 : sizes.edges,
      .state_name_bytes = state_names().text.size(),
      .checksum = 0,
  };
  kNrdMagic.copy(header.magic.data(), header.magic.size());
  header.checksum = header.expected_checksum();
}

std::map<Array, std::span<const std::byte>> Frame::arrays() const {
  const auto bytes = [](const auto& array) { return std::as_bytes(std::span(array)); };
  return {
      {kHeader, bytes(std::span(&header, 1))},      {kRanges, bytes(automaton_.alphabet.character_ranges())},
      {kLongNameEnds, bytes(long_names_.ends)},     {kLongNames, bytes(long_names_.text)},
      {kSpans, bytes(automaton_.columns->spans())}, {kStateNameEnds, bytes(state_names().ends)},
      {kStateNames, bytes(state_names().text)}};
}

}  // namespace nerode::detail::nrd
