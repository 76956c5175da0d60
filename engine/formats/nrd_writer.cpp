#include "automata/columns.hpp"
#include "formats/formats.hpp"
#include "formats/nrd.hpp"
#include "kernels/hash.hpp"

namespace nerode::detail {

std::uint64_t nrd::Header::expected_checksum() const {
  return kernels::hash_bytes(this, offsetof(Header, checksum));
}

std::uint64_t nrd::checksum_of(Run& run, std::span<const std::byte> array, std::uint64_t offset) {
  return kernels::sum_chunks(run, {array.size(), kBlockBytes}, [&](Chunk chunk) {
    return XXH3_64bits_withSeed(&array[chunk.begin], chunk.end - chunk.begin, offset + chunk.begin);
  });
}

void write_nrd(Run& run, const Machine& original, Output& output, const WriteOptions& /*options*/) {
  // The bytes must not depend on how the automaton was made, so columns and layout are put in a normal form.
  Machine machine = merge_columns(run, original);
  if (machine.graph->deterministic) {
    const Graph& graph = *machine.graph;
    machine.graph =
        with_layout(run, machine.graph, smaller_layout(graph.states, graph.columns, count_edges(run, graph)));
  }
  const Graph& graph = *machine.graph;

  StringTable long_names(run);
  for (const std::string& name : machine.alphabet.long_names()) long_names.push_back(name);
  StringTable pattern(run);
  pattern.push_back(machine.names.prefix);
  pattern.push_back(machine.names.suffix);
  const StringTable& state_names = machine.names.table ? *machine.names.table : pattern;

  nrd::Header header{
      .magic = {},
      .version = nrd::kVersion,
      .flags = (graph.layout == Layout::dense ? nrd::kDense : 0U) |
               (graph.acceptance.tagged() ? nrd::kTagged : 0U) | (machine.names.table ? nrd::kNameTable : 0U),
      .ranges = machine.alphabet.character_ranges().size(),
      .long_names = long_names.size(),
      .long_name_bytes = long_names.text.size(),
      .spans = machine.columns->spans().size(),
      .columns = graph.columns,
      .states = graph.states,
      .initial = graph.initial.size(),
      .edges = graph.edges.size(),
      .state_name_bytes = state_names.text.size(),
      .checksum = 0,
  };
  kNrdMagic.copy(header.magic.data(), header.magic.size());
  header.checksum = header.expected_checksum();

  std::uint64_t offset = 0;
  std::uint64_t checksum = 0;
  const auto put = [&](const auto& array) {
    const auto bytes = std::as_bytes(std::span(array));
    checksum += nrd::checksum_of(run, bytes, offset);
    offset += bytes.size();
    const std::string_view text(reinterpret_cast<const char*>(bytes.data()), bytes.size());
    constexpr std::size_t kPiece = 16 * nrd::kBlockBytes;
    for (std::size_t at = 0; at < text.size(); at += kPiece, run.poll())
      output.write(text.substr(at, kPiece));
  };
  put(std::span(&header, 1));
  put(machine.alphabet.character_ranges());
  put(long_names.ends);
  put(long_names.text);
  put(machine.columns->spans());
  put(graph.initial);
  put(graph.acceptance.accepting.words());
  put(graph.acceptance.tags);
  put(graph.cells);
  put(graph.offsets);
  put(graph.edges);
  put(state_names.ends);
  put(state_names.text);
  put(std::array{checksum});
}

}  // namespace nerode::detail
