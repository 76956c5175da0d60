// The native format in version 2, which is for transducers: a header, the symbol tables, the arrays of each
// section as they lie in memory, and a checksum. docs/formats.md specifies it.
#include "formats/formats.hpp"
#include "formats/native/nrd_arrays.hpp"
#include "kernels/hash.hpp"
#include "transducers/weights.hpp"

namespace nerode::detail {
namespace {

enum TapeKind : std::uint32_t { kBareNumbers, kGivenTable, kMadeUpTable, kLikeInput, kSpacedTable };

struct TransducerHeader {
  std::array<char, 8> magic;
  std::uint32_t version;
  std::uint32_t semiring;
  std::array<std::uint32_t, 2> kinds;  // these three are by side
  std::array<std::uint64_t, 2> names;
  std::array<std::uint64_t, 2> name_bytes;
  std::uint64_t sections;
  std::uint64_t checksum;  // of the fields above

  std::uint64_t expected_checksum() const {
    return kernels::hash_bytes(this, offsetof(TransducerHeader, checksum));
  }
};
static_assert(sizeof(TransducerHeader) == 72);

struct SectionHeader {
  std::uint32_t states;
  std::uint32_t start;
  std::uint64_t arcs;
};

class NrdSectionReader : nrd::ArrayReader {
 public:
  using ArrayReader::ArrayReader;

  Sections read() {
    header_ = take<TransducerHeader>(1)[0];
    if (header_.checksum != header_.expected_checksum())
      damaged("it claims version 2, and the checksum of its header is wrong");
    expect(header_.semiring <= 1 && header_.kinds[0] != kLikeInput &&
               std::ranges::max(header_.kinds) <= kSpacedTable && header_.sections != 0,
           "flags");
    const Tape input = take_tape(0);
    const Tape output = header_.kinds[1] == kLikeInput ? input : take_tape(1);
    Sections sections;
    while (sections.parts.size() < header_.sections) {
      const TransducerData& part =
          sections.parts.emplace_back(TransducerData{share(take_table()), input, output});
      expect(!unnamed_label(operation_, part, Side::input) && !unnamed_label(operation_, part, Side::output),
             "labels");
    }
    take_end();
    return sections;
  }

 private:
  Tape take_tape(int side) {
    if (header_.kinds[side] == kBareNumbers) return {};
    const Buffer<std::uint32_t> labels = take<std::uint32_t>(header_.names[side]);
    const StringTable names = take_strings(header_.names[side], header_.name_bytes[side]);
    check_strings(names, "symbols");
    SymbolTable table;
    for (std::size_t at = 0; at < labels.size(); ++at) table.emplace_hint(table.end(), labels[at], names[at]);
    expect(table.size() == labels.size() && !fault_in(table), "symbols");
    Tape tape = Tape::of_table(std::move(table));
    if (header_.kinds[side] == kMadeUpTable) tape.numbers = Tape::Numbers::made_up;
    if (header_.kinds[side] == kSpacedTable) tape.numbers = Tape::Numbers::made_up_spaced;
    return tape;
  }

  ArcTable take_table() {
    const SectionHeader sizes = take<SectionHeader>(1)[0];
    expect(sizes.states <= kMaxLabel && (sizes.start == kNone || sizes.start < sizes.states), "states");
    ArcTable table(operation_, header_.semiring == 0 ? Semiring::tropical : Semiring::log);
    table.start = sizes.start;
    table.finals = take<float>(sizes.states);
    table.offsets = take<std::uint64_t>(sizes.states + std::uint64_t{1});
    table.arcs = take<TransducerArc>(sizes.arcs);
    expect(std::ranges::all_of(table.finals, is_weight), "final weights");
    const auto is_wrong = [&](const TransducerArc& arc) {
      return (arc.input | arc.output) > kMaxLabel || !std::isfinite(arc.weight) || arc.target >= sizes.states;
    };
    expect(table.offsets[0] == 0 && table.offsets.back() == sizes.arcs &&
               std::ranges::is_sorted(table.offsets) && !any_arc(operation_, table, is_wrong),
           "arcs");
    sort_rows(operation_, table);
    return table;
  }

  TransducerHeader header_{};
};

TapeKind kind_of(const Tape& tape) {
  if (!tape.table) return kBareNumbers;
  if (tape.numbers == Tape::Numbers::made_up_spaced) return kSpacedTable;
  return tape.is_made_up() ? kMadeUpTable : kGivenTable;
}

}  // namespace

ParsedInput read_either_nrd(Operation& operation, Input& input, const ReadOptions& options) {
  if (!nrd::has_transducers(input)) return read_nrd(operation, input, options);
  return NrdSectionReader(operation, input).read();
}

void write_nrd_sections(Operation& operation, std::span<const TransducerData> sections, Output& output,
                        const WriteOptions& /*options*/) {
  const TransducerData& first = sections[0];
  TransducerHeader header{};
  kNrdMagic.copy(header.magic.data(), header.magic.size());
  header.version = nrd::kTransducerVersion;
  header.semiring = first.table->semiring == Semiring::tropical ? 0 : 1;
  header.kinds = {kind_of(first.input), kind_of(first.output)};
  if (header.kinds[0] == header.kinds[1] && first.input.has_names_of(first.output))
    header.kinds[1] = kLikeInput;
  std::array<std::vector<std::uint32_t>, 2> labels;
  std::array<StringTable, 2> names{StringTable(operation), StringTable(operation)};
  for (const int side : {0, 1}) {
    if (header.kinds[side] == kBareNumbers || header.kinds[side] == kLikeInput) continue;
    for (const auto& [label, name] : *(side == 0 ? first.input : first.output).table) {
      labels[side].push_back(static_cast<std::uint32_t>(label));
      names[side].push_back(name);
    }
    header.names[side] = names[side].size();
    header.name_bytes[side] = names[side].text.size();
  }
  header.sections = sections.size();
  header.checksum = header.expected_checksum();

  nrd::ArrayWriter writer(operation, output);
  writer.put(std::array{header});
  for (const int side : {0, 1}) {
    writer.put(labels[side]);
    writer.put(names[side].ends);
    writer.put(names[side].text);
  }
  for (const TransducerData& section : sections) {
    const ArcTable& table = *section.table;
    writer.put(std::array{SectionHeader{table.states(), table.start, table.arcs.size()}});
    writer.put(table.finals);
    writer.put(table.offsets);
    writer.put(table.arcs);
  }
  writer.put_end();
}

}  // namespace nerode::detail
