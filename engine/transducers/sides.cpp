// Changes to each arc on its own: exchanging its labels, keeping one of them, and dropping its weight.
#include "transducers/special_symbols.hpp"

namespace nerode::transducers {

Transducer invert(const Transducer& transducer, const Context& context) {
  detail::Operation operation(context);
  const detail::TransducerData& data = held(operation, transducer);
  return detail::make_transducer(
      {share(inverted(operation, *data.table)), data.output, data.input, data.precision});
}

Transducer project(const Transducer& transducer, Side side, const Context& context) {
  detail::Operation operation(context);
  const detail::TransducerData& data = held(operation, transducer);
  // An acceptor of any other symbol copies it, so the one wildcard becomes the other.
  detail::Tape tape = data.tape(side);
  const std::uint32_t unknown = label_named(tape, detail::kUnknownName);
  if (unknown != detail::kNone && label_named(tape, detail::kIdentityName) == detail::kNone) {
    SymbolTable names = *tape.table;
    names[unknown] = detail::kIdentityName;
    tape.table = std::make_shared<const SymbolTable>(std::move(names));
  }
  const std::uint32_t identity = label_named(tape, detail::kIdentityName);
  const auto keep_side = [&](const TransducerArc& arc, auto emit) {
    const std::uint32_t own = side == Side::input ? arc.input : arc.output;
    const std::uint32_t label = own == unknown ? identity : own;
    emit({label, label, arc.weight, arc.target});
  };
  return detail::make_transducer(
      {share(with_arcs_rewritten(operation, *data.table, keep_side)), tape, tape, data.precision});
}

Transducer remove_weights(const Transducer& transducer, const Context& context) {
  detail::Operation operation(context);
  const detail::TransducerData& data = held(operation, transducer);
  detail::ArcTable table = with_weights_changed(operation, *data.table, [](float) { return 0.0F; });
  table.semiring = Semiring::tropical;
  return make_transducer(data.with(std::move(table)));
}

}  // namespace nerode::transducers
