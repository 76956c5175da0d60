#include "formats/plain/state_map.hpp"

#include "formats/formats.hpp"
#include "formats/openfst/att_labels.hpp"
#include "formats/spelling.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {

void write_state_map(Operation& operation, const StateMap& map, const TransitionTable& result, Format format,
                     Output& output) {
  operation.begin_phase("write");
  const StateSpeller speller(operation, map.names, [](std::string_view name) { return escaped(name); });
  const std::string_view prefix =
      is_att(format) || format == Format::aut || format == Format::fst ? "\t" : "\tq";
  const std::uint32_t start = is_att(format) ? att_start(result) : 0;
  write_chunks(operation, output, map.states, 1, [&](Chunk chunk, Text& text) {
    for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state) {
      text.add(speller(state));
      if (const std::uint32_t image = map.image_of(state); image != kNone) {
        text << prefix << traded_with_zero(image, start) << '\n';
      } else {
        text << "\t-\n";
      }
    }
  });
  output.commit();
}

}  // namespace nerode::detail
