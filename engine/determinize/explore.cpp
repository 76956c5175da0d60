// explore(): a caller's states as the keys of an Explorer.
#include "nerode/explore.hpp"

#include "automata/checks.hpp"
#include "automata/columns.hpp"
#include "automata/trail.hpp"
#include "determinize/explorer.hpp"
#include "nerode/error.hpp"

namespace nerode::detail {
namespace {

// A key is a state's bytes, padded with zeros to whole words. If the states vary in size, a last word says
// how many bytes are padding.
class StateCodec {
 public:
  explicit StateCodec(std::size_t state_bytes) : state_bytes_(state_bytes) {
    if (state_bytes != 0) width_ = words_for(state_bytes);
  }

  std::size_t width() const { return width_; }

  void append_key(StateBytes state, Buffer<std::uint32_t>& words) const {
    const std::size_t count = width_ != Interner::kVaryingWidth ? width_ : words_for(state.size());
    std::uint32_t* key = words.extend(count);
    std::fill(key + state.size() / kWordBytes, key + count, 0);
    std::ranges::copy(state, reinterpret_cast<std::byte*>(key));
    if (state_bytes_ == 0) words.push_back(static_cast<std::uint32_t>(count * kWordBytes - state.size()));
  }

  StateBytes state_in(Key key) const {
    const std::size_t size = state_bytes_ != 0 ? state_bytes_ : (key.size() - 1) * kWordBytes - key.back();
    return std::as_bytes(key).first(size);
  }

 private:
  static constexpr std::size_t kWordBytes = sizeof(std::uint32_t);
  static std::size_t words_for(std::size_t bytes) { return (bytes + kWordBytes - 1) / kWordBytes; }

  std::size_t state_bytes_;
  std::size_t width_ = Interner::kVaryingWidth;
};

// Gathers the moves of one state at a time, which come in any order. One for each task.
class RowSink final : public MoveSink {
 public:
  RowSink(Operation& operation, const Alphabet& alphabet, const StateCodec& codec)
      : alphabet_(alphabet), symbols_(alphabet.size()), codec_(codec), moves_(operation), words_(operation) {}

  void add(std::optional<Symbol> symbol, StateBytes target) override {
    if (symbol && index_of(*symbol) >= symbols_) alphabet_.name(*symbol);  // throws
    const std::size_t begin = words_.size();
    codec_.append_key(target, words_);
    moves_.push_back({symbol ? ColumnId{index_of(*symbol)} : kEpsilon, begin, words_.size()});
  }

  void accept(Tag tag) override { label_ = checked_tag(tag) + 1; }

  void end_row(KeyBatch& keys, Expansion& out) {
    if (!std::ranges::is_sorted(moves_)) std::ranges::sort(moves_);
    for (const auto [column, begin, end] : moves_) {
      keys.words.append({words_.data() + begin, words_.data() + end});
      if (codec_.width() == Interner::kVaryingWidth) keys.end_key();
      out.columns.push_back(column);
    }
    out.end_row();
    out.labels.push_back(std::exchange(label_, 0));
    moves_.clear();
    words_.clear();
  }

 private:
  struct PendingMove {
    ColumnId column;
    std::size_t begin;  // of its key in words_, which also keeps the caller's order within a column
    std::size_t end;

    auto operator<=>(const PendingMove&) const = default;
  };

  const Alphabet& alphabet_;
  std::size_t symbols_;
  const StateCodec& codec_;
  Buffer<PendingMove> moves_;
  Buffer<std::uint32_t> words_;
  Label label_ = 0;
};

// Each symbol is a column.
class CallersExpander final : public Expander {
 public:
  CallersExpander(Operation& operation, const Alphabet& alphabet, const StateSpace& space)
      : operation_(operation), alphabet_(alphabet), space_(space), codec_(space.state_bytes) {}

  Explorer start() {
    operation_.begin_phase("explore");
    Explorer explorer(
        operation_, *this, codec_.width(),
        {.columns = static_cast<std::uint32_t>(alphabet_.size()), .tagged = true, .deterministic = false});
    Buffer<std::uint32_t> key(operation_);
    for (const StateBytes state : space_.initial) {
      key.clear();
      codec_.append_key(state, key);
      explorer.add_initial(key);
    }
    return explorer;
  }

  StateBytes state_in(Key key) const { return codec_.state_in(key); }
  bool has_accepted() const { return accepted_; }

  // The caller's function may take any time, so the last round's pace sets the size of a task.
  std::size_t plan(const Interner& /*states*/, std::size_t next) override {
    constexpr std::size_t kUnitsForEachState = 128;      // if the function is quick
    constexpr std::chrono::microseconds kLongTask(200);  // well worth handing to another thread
    const Clock::time_point now = Clock::now();
    const Clock::duration taken = now - std::exchange(round_start_, now);
    const std::size_t expanded = next - std::exchange(round_first_, next);
    const std::size_t in_long_task =
        kLongTask * static_cast<Clock::rep>(expanded) / std::max(taken, Clock::duration(1));
    const std::size_t usual = operation_.split(0, kUnitsForEachState).step;
    // A short round says little about the function's pace, and a small job should start no thread.
    return next == 0 || taken < kLongTask ? usual : std::clamp<std::size_t>(in_long_task, 1, usual);
  }

  void expand(const Interner& states, Chunk chunk, KeyBatch& keys, Expansion& out) override {
    RowSink sink(operation_, alphabet_, codec_);
    for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
      operation_.poll();
      space_.expand(state_in(states.key(state)), sink);
      sink.end_row(keys, out);
    }
    if (!accepted_ && std::ranges::any_of(out.labels, [](Label label) { return label != 0; }))
      accepted_ = true;
  }

 private:
  using Clock = std::chrono::steady_clock;

  Operation& operation_;
  const Alphabet& alphabet_;
  const StateSpace& space_;
  StateCodec codec_;
  std::atomic<bool> accepted_ = false;
  // Only plan() touches these two.
  Clock::time_point round_start_;
  std::size_t round_first_ = 0;
};

TransitionTable explore_all(Operation& operation, const Alphabet& alphabet, const StateSpace& space) {
  CallersExpander expander(operation, alphabet, space);
  Explorer explorer = expander.start();
  TransitionTable table = explorer.finish();
  kernels::Pacer pacer(operation);
  for (std::size_t state = 0; space.keep && state < explorer.found(); ++state, pacer.advance())
    space.keep(expander.state_in(explorer.key(state)));
  return table;
}

// States are numbered breadth-first, so the first that accepts is a nearest one, and the first row that leads
// to a state is on a shortest path to it. The last Arrival of the result is the accepting state's.
Buffer<Arrival> arrivals_up_to_first_accepting(Operation& operation, const TransitionTable& table) {
  std::uint32_t goal = 0;
  while (table.label(goal) == 0) ++goal;
  auto arrivals = Buffer<Arrival>::filled(operation, std::size_t{goal} + 1, kAtStart);
  for (std::uint32_t state = 0; state < goal; ++state) {
    for (const auto [column, target] : CompressedRows(table).row(state)) {
      if (target >= table.initial.size() && target <= goal && arrivals[target].parent == kNone)
        arrivals[target] = {column, state};
    }
  }
  return arrivals;
}

}  // namespace

Nfa explore(const Alphabet& alphabet, const StateSpace& space, const Context& context) {
  Operation operation(context);
  TransitionTable table = explore_all(operation, alphabet, space);
  const SharedColumns columns = share(assign_columns(operation, table));
  const Layout layout = table.deterministic
                            ? choose_layout(operation, table.states, table.columns, table.edges.size())
                            : Layout::compressed;
  return make_nfa({alphabet, columns, with_layout(operation, share(std::move(table)), layout)});
}

std::optional<Word> find_reachable(const Alphabet& alphabet, const StateSpace& space,
                                   const Context& context) {
  Operation operation(context);
  CallersExpander expander(operation, alphabet, space);
  Explorer explorer = expander.start();
  while (!explorer.done() && !expander.has_accepted()) explorer.step();
  if (!expander.has_accepted()) return std::nullopt;
  const Buffer<Arrival> arrivals = arrivals_up_to_first_accepting(operation, explorer.stop());
  const auto goal = static_cast<std::uint32_t>(arrivals.size() - 1);
  if (space.keep) {
    Buffer<std::uint32_t> path(operation);
    for (std::uint32_t state = goal; state != kNone; state = arrivals[state].parent) path.push_back(state);
    while (!path.empty()) space.keep(expander.state_in(explorer.key(path.pop_back())));
  }
  Word word;
  for (const ColumnId symbol : word_along(goal, arrivals)) word.push_back(alphabet.name(Symbol{symbol}));
  return word;
}

}  // namespace nerode::detail
