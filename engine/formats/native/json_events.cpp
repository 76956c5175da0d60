#include "formats/native/json_events.hpp"

#include <fmt/core.h>

#include <cmath>

#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

// Tells how far the parser has read, which its events do not.
struct WatchedIterator {
  // NOLINTBEGIN(readability-identifier-naming)
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;
  // NOLINTEND(readability-identifier-naming)

  const char* at;
  const char** reached;

  const char& operator*() const { return *at; }
  WatchedIterator& operator++() {
    *reached = ++at;
    return *this;
  }
  bool operator==(const WatchedIterator& other) const { return at == other.at; }
};

}  // namespace

void JsonEvents::parse(std::span<const char> text, std::span<const JsonKey> keys) {
  keys_ = keys;
  reached_ = counted_ = text.data();
  nlohmann::json::sax_parse(WatchedIterator{text.data(), &reached_},
                            WatchedIterator{text.data() + text.size(), &reached_}, this);
}

std::uint64_t JsonEvents::line() const {
  const char* end = reached_;
  while (end != counted_ && static_cast<unsigned char>(end[-1]) <= ' ') --end;
  return line_ += std::count(std::exchange(counted_, end), end, '\n');
}

void JsonEvents::require(std::initializer_list<std::string_view> keys) const {
  for (const std::string_view key : keys) {
    if (!has(key)) fail(fmt::format("the key \"{}\" is missing", key));
  }
}

const JsonEvents::Object& JsonEvents::object() const {
  if (objects_.empty()) fail("an automaton is one JSON object");
  return objects_.back();
}

bool JsonEvents::number_float(number_float_t value, const string_t& /*text*/) {
  const bool is_whole = value >= 0 && value < 0x1p53 && value == std::floor(value);
  return is_whole ? number_unsigned(static_cast<number_unsigned_t>(value)) : add({JsonValue::kNumber, value});
}

bool JsonEvents::add(JsonValue&& value) {
  pacer_.advance(16);
  const auto& [keys, seen, key, depth] = object();
  if (key->shape == JsonKey::kRemark) return true;
  if (depth > 1) {
    constexpr std::size_t kMostParts = 5;
    std::vector<JsonValue>& parts = depth == 2 ? element_.parts : element_.parts.back().parts;
    parts.push_back(std::move(value));
    return parts.size() <= kMostParts || refuse();
  }
  const bool belongs_here = depth == 0
                                ? key->shape == JsonKey::kScalar || key->shape == JsonKey::kScalarOrList
                                : key->shape != JsonKey::kObjects;
  return (belongs_here && key->take(value)) || refuse();
}

bool JsonEvents::deepen() {
  constexpr std::size_t kDeepest = 1000;
  if (++objects_.back().depth >= kDeepest) fail("this is nested over 1,000 deep");
  return true;
}

bool JsonEvents::key(string_t& name) {
  static const JsonKey remarks[] = {
      {"name", JsonKey::kRemark}, {"comment", JsonKey::kRemark}, {"$schema", JsonKey::kRemark}};
  auto& [keys, seen, key, depth] = objects_.back();
  member_ = name;
  if (depth > 0) return true;
  for (const std::span<const JsonKey> table : {keys, std::span<const JsonKey>(remarks)}) {
    const auto found = std::ranges::find(table, name, &JsonKey::name);
    if (found == table.end()) continue;
    key = &*found;
    if (!seen.insert(key->name).second) fail("the key " + quote(name) + " is there twice");
    return true;
  }
  fail("the key " + quote(name) +
       " is not known, and might change the meaning; docs/formats.md lists the keys");
}

bool JsonEvents::start_object(std::size_t /*size*/) {
  if (objects_.empty()) {
    objects_.push_back({keys_});
    return true;
  }
  const auto& [keys, seen, key, depth] = objects_.back();
  if (key->shape == JsonKey::kRemark || (key->shape == JsonKey::kMap && depth == 0)) return deepen();
  if (key->shape != JsonKey::kObjects || depth != 1) refuse();
  objects_.push_back({key->members});
  return true;
}

bool JsonEvents::end_object() {
  if (objects_.back().depth > 0) {
    --objects_.back().depth;
  } else if (objects_.size() == 1) {
    has_ended_ = true;
  } else {
    objects_.end()[-2].key->take({JsonValue::kNull});
    objects_.pop_back();
  }
  return true;
}

bool JsonEvents::start_array(std::size_t /*size*/) {
  const auto& [keys, seen, key, depth] = object();
  if (key->shape == JsonKey::kRemark) return deepen();
  const std::size_t deepest = key->shape == JsonKey::kList ? 3 : 1;
  if (depth == deepest || key->shape == JsonKey::kScalar || key->shape == JsonKey::kMap) refuse();
  if (depth == 1) element_.parts.clear();
  if (depth == 2) add({JsonValue::kList});
  return deepen();
}

bool JsonEvents::end_array() {
  auto& [keys, seen, key, depth] = objects_.back();
  return --depth != 1 || key->shape == JsonKey::kRemark || key->take(element_) || refuse();
}

bool JsonEvents::parse_error(std::size_t /*position*/, const std::string& /*token*/,
                             const nlohmann::json::exception& error) {
  const std::string_view cause = error.what();
  if (has_ended_) fail("a second automaton, or other text, begins here; put each in a file of its own");
  if (cause.find("UTF-8") != std::string_view::npos)
    fail(say("this line is not UTF-8; name the file's encoding with {ReadOptions::encoding}"));
  if (cause.find("end of input") != std::string_view::npos)
    fail("the JSON ends early; the file is truncated");
  fail("this is not JSON: " + escaped(cause.substr(cause.find(": ") + 2, 160)));
}

}  // namespace nerode::detail
