#include "cli/arguments.hpp"

#include <fmt/core.h>

namespace nerode::cli {
namespace {

std::vector<std::string> without_blanks(const std::vector<std::string_view>& parts) {
  std::vector<std::string> names;
  for (const std::string_view part : parts) {
    if (!wording::trim(part).empty()) names.emplace_back(wording::trim(part));
  }
  return names;
}

// From characters, as in 01, or from names, as in go,stop.
Alphabet parse_alphabet(std::string_view text) {
  if (text.size() == 1 || text.find(',') == std::string_view::npos) return Alphabet::of_characters(text);
  std::vector<std::string_view> parts;
  for (std::size_t begin = 0; begin < text.size(); begin += parts.back().size() + 1)
    parts.push_back(text.substr(begin, text.find(',', begin) - begin));
  return Alphabet::of_names(without_blanks(parts));
}

}  // namespace

void Arguments::refuse(const std::string& key, const std::string& expected) const {
  throw InputError(fmt::format("{} takes {}, not {}", key, expected, quote(values_.at(key).back())));
}

std::optional<std::string> Arguments::text(const std::string& key) const {
  return has(key) ? std::optional(values_.at(key).back()) : std::nullopt;
}

std::optional<std::uint64_t> Arguments::count(const std::string& key) const {
  const std::optional<std::uint64_t> value = wording::parse_count(text(key).value_or(""));
  if (has(key) && !value) refuse(key, "a whole number, such as 1000 or 4M");
  return value;
}

std::optional<double> Arguments::real(const std::string& key) const {
  const std::optional<double> value = wording::parse_real(text(key).value_or(""));
  if (has(key) && !value) refuse(key, "a number that is not negative, such as 0.5");
  return value;
}

Option::Value Arguments::value_for(const Option& option, const std::string& key,
                                   const Context& context) const {
  const std::string& given = values_.at(key).back();
  switch (option.kind) {
    case Option::Kind::flag:
      return !std::get<bool>(option.initial);
    case Option::Kind::count: {
      const std::uint64_t value = count(key).value_or(0);
      // Wherever there is an upper limit, 0 would stand for the default.
      if (option.most != Option().most && (value == 0 || value > option.most))
        refuse(key, fmt::format("a number from 1 to {}", option.most));
      return value;
    }
    case Option::Kind::bytes:
      if (const std::optional<std::uint64_t> bytes = wording::parse_bytes(given)) return *bytes;
      refuse(key, "a size such as 512M or 4G");
    case Option::Kind::real:
      return real(key).value_or(0);
    case Option::Kind::list:
      return without_blanks(wording::split_outside_brackets(given, ','));
    case Option::Kind::alphabet:
      return parse_alphabet(given);
    case Option::Kind::symbols:
      return read_symbols(given, context);
    default:
      return given;
  }
}

void Arguments::store(const Option& option, void* options, const Context& context) const {
  const std::string key(option.flag);
  if (has(key) && !option.store(options, value_for(option, key, context)))
    refuse(key, listed(option.choices).append(option.further_choices));
}

}  // namespace nerode::cli
