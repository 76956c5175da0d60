#include "io/quoting.hpp"

#include <fmt/core.h>
#include <unicode/utf.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "runtime/text.hpp"

namespace nerode::detail {

std::string without_noncharacters(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::string_view before = text;
    const std::optional<char32_t> character = take_character(text);
    if (!character) text.remove_prefix(1);
    if (character && U_IS_UNICODE_NONCHAR(*character)) {
      result += fmt::format("\\u{{{:x}}}", std::uint32_t{*character});
    } else {
      result += before.substr(0, before.size() - text.size());
    }
  }
  return result;
}

std::string dot_label(std::string_view text) {
  std::string result;
  for (const char byte : without_noncharacters(escaped(text))) {
    if (byte == '"' || byte == '\\') result += '\\';
    result += byte == '&' ? "&amp;" : std::string(1, byte);
  }
  return result;
}

std::string json_string(std::string_view text) {
  // Setting up dump() takes several times as long as writing a move, so names that need no escape avoid it.
  const auto is_plain = [](unsigned char byte) { return byte >= ' ' && byte != '"' && byte != '\\'; };
  if (!is_utf8(text)) return nlohmann::json(escaped(text)).dump();
  return std::ranges::all_of(text, is_plain) ? std::string("\"").append(text) + '"'
                                             : nlohmann::json(text).dump();
}

bool is_identifier(std::string_view text) {
  return !text.empty() && (text[0] < '0' || text[0] > '9') && std::ranges::all_of(text, is_identifier_byte);
}

}  // namespace nerode::detail
