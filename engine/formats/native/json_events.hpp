// Walks one JSON object by a table of its keys, which may come in any order.
//
// The text is parsed as a stream of events. Only one element of a list is held at a time, so no tree is
// built, and an error names its line. An unknown or repeated key is refused, since it might change the
// meaning.
#pragma once

#include <functional>
#include <nlohmann/json.hpp>
#include <set>

#include "io/input.hpp"

namespace nerode::detail {

// A scalar, or a short list such as a transition.
struct JsonValue {
  enum Kind { kNull, kBoolean, kNumber, kText, kList };

  Kind kind;
  double number = 0;                        // 1 or 0 for a Boolean
  std::optional<std::uint64_t> whole = {};  // the number exactly, if it is whole and not negative
  std::string text = {};
  std::vector<JsonValue> parts = {};
};

struct JsonKey {
  // What the key's value is, and so what take() is called for.
  enum Shape {
    kScalar,        // the value
    kList,          // each element: a scalar, or a short list that may hold another
    kScalarOrList,  // the value, or each element
    kMap,           // each member's scalar, whose name is JsonEvents::member()
    kObjects,       // the end of each object in a list, after the take() of its `members`
    kRemark,        // nothing: any value is ignored
  };

  std::string_view name;
  Shape shape;
  std::string form = {};                            // the message for a value that is refused
  std::function<bool(const JsonValue&)> take = {};  // returns false to refuse the value
  std::vector<JsonKey> members = {};
};

class JsonEvents final : public nlohmann::json::json_sax_t {
 public:
  JsonEvents(Operation& operation, Input& input) : input_(input), pacer_(operation) {}

  // Throws ParseError. The keys must outlive this object.
  void parse(std::span<const char> text, std::span<const JsonKey> keys);

  // These two ask about the innermost open object, and after parse() about the outermost.
  bool has(std::string_view key) const { return objects_.back().seen.contains(key); }
  void require(std::initializer_list<std::string_view> keys) const;

  const std::string& member() const { return member_; }
  // Returns the line of the last byte read that is no blank.
  std::uint64_t line() const;
  [[noreturn]] void fail(const Message& cause) const { input_.fail(line(), cause); }
  [[noreturn]] void fail(std::uint64_t line, const Message& cause) const { input_.fail(line, cause); }

  // The events, which nlohmann's parser calls.
  bool null() override { return add({JsonValue::kNull}); }
  bool boolean(bool value) override { return add({JsonValue::kBoolean, value ? 1.0 : 0.0}); }
  bool number_integer(number_integer_t value) override {
    return number_float(static_cast<double>(value), {});
  }
  bool number_unsigned(number_unsigned_t value) override {
    return add({JsonValue::kNumber, static_cast<double>(value), value});
  }
  bool number_float(number_float_t value, const string_t& text) override;
  bool string(string_t& text) override { return add({.kind = JsonValue::kText, .text = text}); }
  bool binary(binary_t& /*bytes*/) override { refuse(); }
  bool key(string_t& name) override;
  bool start_object(std::size_t size) override;
  bool end_object() override;
  bool start_array(std::size_t size) override;
  bool end_array() override;
  bool parse_error(std::size_t position, const std::string& token,
                   const nlohmann::json::exception& error) override;

 private:
  struct Object {
    std::span<const JsonKey> keys;
    std::set<std::string_view> seen = {};
    const JsonKey* key = nullptr;  // whose value is being read
    std::size_t depth = 0;         // how many brackets and braces are open in that value
  };

  const Object& object() const;
  [[noreturn]] bool refuse() const { fail(object().key->form); }
  bool add(JsonValue&& value);
  bool deepen();

  Input& input_;
  kernels::Pacer pacer_;
  std::span<const JsonKey> keys_;
  std::vector<Object> objects_;  // those that are open, outermost first
  JsonValue element_{JsonValue::kList};
  std::string member_;
  const char* reached_ = nullptr;          // by the parser
  mutable const char* counted_ = nullptr;  // line() has counted the lines up to here
  mutable std::uint64_t line_ = 1;
  bool has_ended_ = false;
};

}  // namespace nerode::detail
