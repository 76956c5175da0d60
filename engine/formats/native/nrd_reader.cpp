// A file is trusted in nothing: the checksums find damage, and the checks after them find files that were
// made wrong.
#include <fmt/core.h>

#include "formats/collector.hpp"
#include "formats/formats.hpp"
#include "formats/native/nrd_arrays.hpp"
#include "kernels/vector_ops.hpp"
#include "nerode/error.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

class NrdReader : nrd::ArrayReader {
 public:
  using ArrayReader::ArrayReader;

  AutomatonData read() {
    read_header();
    const Buffer<CharacterRange> ranges = take<CharacterRange>(header_.ranges);
    const StringTable long_names = take_strings(header_.long_names, header_.long_name_bytes);
    const Buffer<ColumnMap::Span> spans = take<ColumnMap::Span>(header_.spans);
    TransitionTable table = take_table(0, header_.states);
    StringTable state_names =
        take_strings(has(nrd::kNameTable) ? header_.states : 2, header_.state_name_bytes);
    take_end();

    const Alphabet alphabet = checked_alphabet(ranges, long_names);
    SharedColumns columns = checked_columns(spans, alphabet.size());
    check_table(table);
    return {alphabet, std::move(columns), share(std::move(table)), checked_names(std::move(state_names))};
  }

  nrd::Part read_part(std::uint32_t part, std::uint32_t parts) {
    read_header();
    const nrd::Starts starts = header_.starts();
    if (input_.remaining() != starts[nrd::kChecksum] + sizeof checksum_ - offset_)
      damaged("it is truncated, or something follows its end");
    const Buffer<CharacterRange> ranges = take<CharacterRange>(header_.ranges);
    const Alphabet alphabet =
        checked_alphabet(ranges, take_strings(header_.long_names, header_.long_name_bytes));
    SharedColumns columns = checked_columns(take<ColumnMap::Span>(header_.spans), alphabet.size());
    const std::uint64_t per_part = std::min(64 * (header_.states / parts / 64 + 1), kMaxStates);
    const std::uint64_t first = std::min(part * per_part, header_.states);
    TransitionTable rows = take_table(first, std::min(per_part, header_.states - first));
    check_table(rows);
    return {header_,
            {alphabet, std::move(columns), nullptr},
            std::move(rows),
            per_part,
            take_at<std::uint64_t>(nrd::kChecksum, 0, 1)[0]};
  }

 private:
  bool has(nrd::Flags flag) const { return (header_.flags & flag) != 0; }

  void read_header() {
    if (input_.peek(kNrdMagic.size()) != kNrdMagic)
      input_.fail(0, "this is not a .nrd file, or its first bytes are damaged");
    if (nrd::has_transducers(input_))
      input_.fail(0, "this .nrd file has a transducer, and an automaton is needed");
    header_ = take<nrd::Header>(1)[0];
    if (header_.version != nrd::kVersion) {
      input_.fail(0, fmt::format("this .nrd file has version {}, and this Nerode reads up to {}; it is "
                                 "damaged, or needs a newer Nerode",
                                 header_.version, nrd::kTransducerVersion));
    }
    if (header_.checksum != header_.expected_checksum()) damaged("the checksum of its header is wrong");
    expect(header_.flags <= (nrd::kDense | nrd::kTagged | nrd::kNameTable | nrd::kSilentI), "flags");
    expect(header_.states <= kMaxStates && header_.columns <= kMaxStates &&
               header_.long_names <= kMaxStates / 2 && (!has(nrd::kDense) || header_.edges == 0),
           "sizes");
  }

  // Takes some entries of an array. Only the reader of a part has bytes to pass over before them.
  template <class T>
  Buffer<T> take_at(nrd::Array array, std::uint64_t first, std::uint64_t count) {
    const std::uint64_t start = count == 0 ? offset_ : header_.starts()[array] + first * sizeof(T);
    input_.pass_over(start - std::exchange(offset_, start));
    return take<T>(count);
  }

  TransitionTable take_table(std::uint64_t first, std::uint64_t states) {
    TransitionTable table;
    table.states = static_cast<std::uint32_t>(states);
    table.columns = static_cast<std::uint32_t>(header_.columns);
    table.layout = has(nrd::kDense) ? Layout::dense : Layout::compressed;
    table.initial = take<std::uint32_t>(header_.initial);
    table.acceptance.accepting =
        Bitset(take_at<std::uint64_t>(nrd::kAccepting, first / 64, Bitset::words_for(states)), states);
    table.acceptance.tags = take_at<Tag>(nrd::kTags, first, has(nrd::kTagged) ? states : 0);
    if (has(nrd::kDense)) {
      table.cells = take_at<std::uint32_t>(nrd::kCells, first * header_.columns, states * header_.columns);
      return table;
    }
    table.offsets = take_at<std::uint64_t>(nrd::kOffsets, first, states + 1);
    const std::uint64_t begin = first == 0 ? 0 : table.offsets[0];
    const std::uint64_t end = first + states == header_.states ? header_.edges : table.offsets.back();
    expect(begin <= end && end <= header_.edges, "moves");
    table.edges = take_at<Edge>(nrd::kEdges, begin, end - begin);
    for (std::size_t state = 0; begin != 0 && state <= states; ++state) table.offsets[state] -= begin;
    return table;
  }

  Alphabet checked_alphabet(std::span<const CharacterRange> ranges, const StringTable& strings) const {
    check_strings(strings, "symbols");
    std::vector<std::string> names;
    for (std::size_t index = 0; index < strings.size(); ++index) names.emplace_back(strings[index]);
    Alphabet alphabet;
    try {
      alphabet = Alphabet::of_ranges({ranges.begin(), ranges.end()}).united(Alphabet::of_names(names));
    } catch (const InputError&) {
      expect(false, "symbols");
    }
    expect(std::ranges::equal(alphabet.character_ranges(), ranges) &&
               std::ranges::equal(alphabet.long_names(), names),
           "symbols");
    return alphabet.with_silent_i(has(nrd::kSilentI));
  }

  SharedColumns checked_columns(std::span<const ColumnMap::Span> spans, std::size_t symbols) const {
    std::uint64_t columns = 0;
    for (std::size_t at = 0; at < spans.size(); ++at) {
      const bool ordered = at == 0 ? spans[at].first == 0 : spans[at].first > spans[at - 1].first;
      expect(ordered && spans[at].first < symbols && spans[at].column <= columns, "columns");
      columns = std::max(columns, std::uint64_t{spans[at].column} + 1);
    }
    expect(columns == header_.columns && spans.empty() == (symbols == 0), "columns");
    return share(ColumnMap(spans, static_cast<std::uint32_t>(symbols)));
  }

  void check_table(TransitionTable& table) const {
    expect(std::ranges::adjacent_find(table.initial, std::greater_equal()) == table.initial.end() &&
               (table.initial.empty() || table.initial.back() < header_.states),
           "initial states");
    const Acceptance& acceptance = table.acceptance;
    expect(table.states % 64 == 0 || acceptance.accepting.words().back() >> (table.states % 64) == 0,
           "accepting states");
    bool any = false;
    for (std::size_t state = 0; state < acceptance.tags.size(); ++state) {
      expect(acceptance.tags[state] <= (acceptance.accepting.test(state) ? kMaxTag : 0), "tags");
      any |= acceptance.tags[state] != 0;
    }
    expect(any == has(nrd::kTagged) || table.states != header_.states, "tags");
    return table.layout == Layout::dense ? check_cells(table) : check_edges(table);
  }

  void check_cells(const TransitionTable& table) const {
    expect(table.initial.size() == 1, "initial states");
    expect(kernels::all_chunks(operation_, operation_.split_streaming(table.cells.size()),
                               [&](Chunk chunk) {
                                 return kernels::bound_of({&table.cells[chunk.begin],
                                                           chunk.end - chunk.begin}) <= header_.states;
                               }),
           "moves");
  }

  void check_edges(TransitionTable& table) const {
    std::atomic<bool> choices = false;
    const CompressedRows rows(table);
    const auto valid = [&](Chunk chunk) {
      bool wrong = false;
      bool choice = false;
      for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
        if (table.offsets[state] > table.offsets[state + 1] || table.offsets[state + 1] > table.edges.size())
          return false;
        const std::span<const Edge> row = rows.row(state);
        for (std::size_t at = 0; at < row.size(); ++at) {
          wrong |= row[at].target >= header_.states || row[at].column + 1 > table.columns ||
                   (at > 0 && row[at - 1] >= row[at]);
          choice |= row[at].column == kEpsilon || (at > 0 && row[at - 1].column == row[at].column);
        }
      }
      if (choice) choices = true;
      return !wrong;
    };
    expect(table.offsets[0] == 0 && table.offsets.back() == table.edges.size() &&
               kernels::all_chunks(operation_, operation_.split(table.states, table.row_weight()), valid),
           "moves");
    table.deterministic = table.initial.size() == 1 && !choices;
  }

  StateNames checked_names(StringTable strings) const {
    check_strings(strings, "state names");
    if (!has(nrd::kNameTable)) {
      expect(is_affix(strings[0]) && is_affix(strings[1]), "state names");
      return {std::string(strings[0]), std::string(strings[1]), {}};
    }
    NameTable distinct(operation_);
    kernels::Pacer pacer(operation_);
    for (std::size_t state = 0; state < strings.size(); ++state, pacer.advance()) {
      expect(!strings[state].empty() && is_utf8(strings[state]) && distinct.add(strings[state]) == state,
             "state names");
    }
    return {"", "", share(std::move(strings))};
  }

  nrd::Header header_{};
};

}  // namespace

nrd::Part nrd::read_part(Operation& operation, Input& input, std::uint32_t part, std::uint32_t parts) {
  return NrdReader(operation, input).read_part(part, parts);
}

ParsedInput read_nrd(Operation& operation, Input& input, const ReadOptions& /*options*/) {
  return NrdReader(operation, input).read();
}

}  // namespace nerode::detail
