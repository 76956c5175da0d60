// The base of a reader whose format declares its states by name, as a table does by its rows.
#pragma once

#include "formats/collector.hpp"
#include "io/text_reader.hpp"

namespace nerode::detail {

class DeclaringParser {
 public:
  DeclaringParser(Operation& operation, Input& input) : operation_(operation), reader_(operation, input) {}

 protected:
  // Declares the state, unless it is declared already. Returns its key in the collector.
  std::uint32_t declare(std::string_view name) {
    const std::uint32_t id = declared_.add(name);
    if (id == collector_.declared.size()) collector_.declared.push_back(collector_.state(name));
    return collector_.declared[id];
  }
  bool is_declared(std::string_view name) const { return declared_.find(name) != kNone; }

  Operation& operation_;
  TextReader reader_;
  Collector collector_{operation_};
  NameTable declared_{operation_};  // in the order of collector_.declared
};

}  // namespace nerode::detail
