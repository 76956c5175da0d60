// The members of Session that read transducers.
#include "cli/session.hpp"

namespace nerode::cli {

std::vector<Transducer> Session::sections_of(detail::Operation& operation, detail::ParsedInput parsed) {
  const detail::Sections sections = settle_sections(operation, std::move(parsed), input_);
  if (transducer_format_ == Format::automatic)
    transducer_format_ = sections.dialect == Format::automatic ? last_format_ : sections.dialect;
  std::vector<Transducer> transducers;
  transducers.reserve(sections.parts.size());
  for (const detail::TransducerData& part : sections.parts) transducers.push_back(make_transducer(part));
  return transducers;
}

std::vector<Transducer> Session::read_sections(const std::string& operand) {
  return reading([&] {
    detail::Operation operation(context_);
    return sections_of(operation, parse(operation, operand, detail::Wanted::transducers));
  });
}

std::optional<std::vector<Transducer>> Session::read_if_transducer() {
  const std::string operand = arguments_.all("IN").at(0);
  for (const char* key : {"--sequential", "--encode-weights", "--delta", "--semiring",
                          "--output-symbols-from", "--output-symbols-to"}) {
    if (arguments_.has(key)) return read_sections(operand);
  }
  return reading([&]() -> std::optional<std::vector<Transducer>> {
    detail::Operation operation(context_);
    detail::ParsedInput parsed = parse(operation, operand, detail::Wanted::either);
    check_search();
    if (std::holds_alternative<detail::Sections>(parsed)) return sections_of(operation, std::move(parsed));
    unclaimed_ = settled(operation, {&parsed, 1})[0];
    return std::nullopt;
  });
}

}  // namespace nerode::cli
