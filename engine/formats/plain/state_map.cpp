// write_map(): the file that says which state became which.
#include "formats/formats.hpp"
#include "formats/openfst/att_labels.hpp"
#include "formats/spelling.hpp"
#include "runtime/text.hpp"

namespace nerode {

void write_map(const Automaton& input, std::span<const std::optional<State>> map, const Automaton& result,
               Format format, Output& output, const Context& context) {
  if (map.size() != input.state_count())
    throw InputError("the map must have an entry for each state of the input");
  detail::Operation operation(context);
  operation.begin_phase("write");
  const detail::StateSpeller speller(operation, detail::data_of(input).names,
                                     [](std::string_view name) { return detail::escaped(name); });
  const bool is_att = detail::is_att(format);
  const std::string_view prefix = is_att || format == Format::aut || format == Format::fst ? "\t" : "\tq";
  const std::uint32_t start = is_att ? att_start(*detail::data_of(result).table) : 0;
  write_each(operation, output, map.size(), 1, [&](std::uint32_t state, detail::Text& text) {
    text.add(speller(state));
    if (const std::optional<State> image = map[state]) {
      text << prefix << detail::traded_with_zero(index_of(*image), start) << '\n';
    } else {
      text << "\t-\n";
    }
  });
  output.commit();
}

}  // namespace nerode
