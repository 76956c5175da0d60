#include <unordered_map>

#include "automata/checks.hpp"
#include "language/operands.hpp"
#include "nerode/operations.hpp"

namespace nerode {
namespace {

using detail::Label;

detail::AutomatonData retagged(const Automaton& automaton, const TagMap& map, const Context& context) {
  detail::Operation operation(context);
  detail::AutomatonData data = operand(operation, automaton);
  const detail::TransitionTable& old = *data.table;
  operation.begin_phase("retag");

  std::unordered_map<Label, Label> labels{{0, 0}};
  kernels::Pacer pacer(operation);
  old.acceptance.accepting.for_each([&](std::uint32_t state) {
    pacer.advance();
    const auto [entry, fresh] = labels.try_emplace(old.label(state));
    if (!fresh) return;
    constexpr std::size_t kBytesForEntry = 40;
    operation.hold(kBytesForEntry);
    const std::optional<Tag> tag = map(entry->first - 1);
    entry->second = tag ? detail::checked_tag(*tag) + 1 : 0;
  });

  detail::TransitionTable table = blank_like(operation, old, old.columns, old.layout);
  table.cells = kernels::Buffer<std::uint32_t>::copy_of(operation, old.cells);
  table.offsets = kernels::Buffer<std::uint64_t>::copy_of(operation, old.offsets);
  table.edges = kernels::Buffer<detail::Edge>::copy_of(operation, old.edges);
  table.acceptance = detail::Acceptance::from(operation, old.states, true,
                                              [&](std::size_t state) { return labels.at(old.label(state)); });
  data.table = share(std::move(table));
  return data;
}

TagMap always(Tag tag) {
  return [tag](Tag) { return tag; };
}

}  // namespace

Nfa retag(const Automaton& automaton, const TagMap& map, const Context& context) {
  return make_nfa(retagged(automaton, map, context));
}

Dfa retag(const Dfa& dfa, const TagMap& map, const Context& context) {
  return make_dfa(retagged(dfa, map, context));
}

Nfa retag(const Automaton& automaton, Tag tag, const Context& context) {
  return retag(automaton, always(tag), context);
}

Dfa retag(const Dfa& dfa, Tag tag, const Context& context) { return retag(dfa, always(tag), context); }

}  // namespace nerode
