// Thompson's construction (1968). A fragment's entry has no incoming move and its exit no outgoing one. The
// fragment on top of the stack owns the last states and arcs, so a repeat copies it in one piece.
#include <fmt/core.h>

#include "automata/symbol_sets.hpp"
#include "automata/text.hpp"
#include "language/product.hpp"
#include "regex/program.hpp"

namespace nerode {
namespace detail {
namespace {

using Kind = Program::Kind;

Alphabet default_alphabet(const Program& program, Syntax syntax) {
  std::vector<std::string> names;
  std::vector<CharacterRange> ranges;
  if (syntax != Syntax::textbook) ranges.push_back({0, kLastCodePoint});
  for (const auto& [set, number] : program.sets) {
    names.insert(names.end(), set.names.begin(), set.names.end());
    for (const auto& [first, last] : set.ranges) ranges.push_back({first, last});
  }
  return Alphabet::of_ranges(std::move(ranges)).united(Alphabet::of_names(std::move(names)));
}

SetColumns resolve_sets(Run& run, const Program& program, const Alphabet& alphabet) {
  for (const auto& [name, column] : program.literals) {
    if (!alphabet.find(name))
      throw RegexError(column, fmt::format("the symbol {} is not in the alphabet", quote(name)));
  }
  std::vector<SymbolSet> sets(program.sets.size());
  for (const auto& [set, number] : program.sets) {
    SymbolSet& own = sets[number];
    for (const auto& [first, last] : set.ranges) {
      if (const auto range = alphabet.find(CharacterRange{first, last})) own.push_back(*range);
    }
    for (const std::string& name : set.names) {
      if (const auto symbol = alphabet.find(name)) own.push_back({*symbol, *symbol});
    }
    if (set.negated) own = complemented(std::move(own), alphabet.size());
  }
  return columns_for(run, alphabet.size(), sets);
}

class Thompson {
 public:
  Thompson(Run& run, const Alphabet& alphabet, SetColumns sets)
      : run_(run), like_{alphabet, sets.columns, nullptr}, sets_(std::move(sets)), arcs_(run), stack_(run) {}

  Machine build(const Program& program) && {
    kernels::Pacer pacer(run_);
    for (const Program::Step step : program.steps) {
      apply(step);
      pacer.advance();
    }
    return like_.with(numbered(run_, pop_graph()));
  }

 private:
  struct Fragment {
    std::uint32_t first_state;
    std::size_t first_arc;
    std::uint32_t entry;
    std::uint32_t exit;
  };

  std::uint32_t add_states(std::uint64_t count) {
    return std::exchange(states_, run_.checked_states(states_ + count));
  }
  void link(std::uint32_t from, std::uint32_t to) { arcs_.push_back({from, kEpsilon, to}); }
  Fragment push_blank() {
    const std::uint32_t entry = add_states(2);
    stack_.push_back({entry, arcs_.size(), entry, entry + 1});
    return stack_.back();
  }

  void apply(Program::Step step) {
    if (step.kind == Kind::repeat) return repeat(step.value, step.most);
    if (step.kind == Kind::complement) return push_graph(*complement_graph(run_, like_.with(pop_graph())));
    if (step.kind == Kind::intersect) {
      const Graph right = pop_graph();
      return push_graph(*product(run_, pop_graph(), right, Connective::both));
    }
    if (step.kind == Kind::set || step.kind == Kind::empty_word) {
      const Fragment own = push_blank();
      if (step.kind == Kind::empty_word) return link(own.entry, own.exit);
      for (const std::uint32_t column : sets_.of[step.value]) arcs_.push_back({own.entry, column, own.exit});
      return;
    }
    const Fragment right = stack_.pop_back();
    Fragment& left = stack_.back();
    if (step.kind == Kind::concatenate) return link(std::exchange(left.exit, right.exit), right.entry);
    link(left.entry, right.entry);
    link(right.exit, left.exit);
  }

  // Each optional copy can skip straight to the exit, which keeps ε-closures short.
  void repeat(std::uint32_t least, std::uint32_t most) {
    Fragment& own = stack_.back();
    const bool unbounded = most == Program::kUnbounded;
    const std::uint64_t copies = unbounded ? std::max(least, 1U) : most;
    const std::uint32_t size = states_ - own.first_state;
    const std::size_t arcs = arcs_.size() - own.first_arc;
    run_.require(static_cast<double>(copies) * static_cast<double>((arcs + 2) * sizeof(Arc)), "this repeat");
    if (copies > 1) {
      add_states((copies - 1) * size);
      const Arc* original = arcs_.extend((copies - 1) * arcs) - arcs;
      run_.for_chunks(run_.split(copies - 1, arcs), [&](Chunk chunk) {
        Arc* out = &arcs_[own.first_arc + (chunk.begin + 1) * arcs];
        for (auto shift = static_cast<std::uint32_t>((chunk.begin + 1) * size); shift <= chunk.end * size;
             shift += size) {
          for (const Arc& arc : std::span(original, arcs))
            *out++ = {arc.source + shift, arc.column, arc.target + shift};
        }
      });
    }
    const std::uint32_t entry = add_states(2);
    std::uint32_t before = entry;
    for (std::uint32_t copy = 0; copy < copies; ++copy) {
      if (copy >= least) link(before, entry + 1);
      link(std::exchange(before, own.exit + copy * size), own.entry + copy * size);
    }
    if (unbounded) link(before, before - own.exit + own.entry);
    link(before, entry + 1);
    own.entry = entry;
    own.exit = entry + 1;
  }

  Graph pop_graph() {
    const Fragment own = stack_.pop_back();
    Sketch sketch(run_);
    sketch.states = std::exchange(states_, own.first_state) - own.first_state;
    sketch.columns = like_.columns->columns();
    sketch.initial.push_back(own.entry - own.first_state);
    sketch.accepting.push_back({own.exit - own.first_state, 0});
    if (stack_.empty()) {
      std::swap(sketch.arcs, arcs_);
    } else {
      for (const Arc& arc : std::span(arcs_).subspan(own.first_arc))
        sketch.arcs.push_back({arc.source - own.first_state, arc.column, arc.target - own.first_state});
      arcs_.resize(own.first_arc);
    }
    return assemble(run_, std::move(sketch));
  }

  void push_graph(const Graph& graph) {
    const Fragment own = push_blank();
    const std::uint32_t base = add_states(graph.states);
    const Sketch sketch = sketch_of(run_, graph);
    for (const Arc& arc : sketch.arcs) arcs_.push_back({base + arc.source, arc.column, base + arc.target});
    for (const std::uint32_t state : graph.initial) link(own.entry, base + state);
    graph.acceptance.accepting.for_each([&](std::uint32_t state) { link(base + state, own.exit); });
  }

  Run& run_;
  Machine like_;
  SetColumns sets_;
  std::uint32_t states_ = 0;
  Buffer<Arc> arcs_;
  Buffer<Fragment> stack_;
};

}  // namespace

Machine compile_pattern(Run& run, std::string_view pattern, const RegexOptions& options) {
  run.begin_phase("compile");
  const Program program = parse_pattern(run, pattern, options.syntax);
  run.hold(program.steps.capacity() * sizeof(Program::Step));
  const Alphabet alphabet = options.alphabet ? *options.alphabet : default_alphabet(program, options.syntax);
  return Thompson(run, alphabet, resolve_sets(run, program, alphabet)).build(program);
}

}  // namespace detail

Nfa compile_regex(std::string_view pattern, const RegexOptions& options, const Context& context) {
  detail::Run run(context);
  return make_nfa(compile_pattern(run, pattern, options));
}

}  // namespace nerode
