// What a reader or a writer has to say about a file that it takes all the same. See Context::remark.
#pragma once

#include <boost/container/flat_set.hpp>
#include <string>

#include "runtime/operation.hpp"

namespace nerode::detail {

// A file that has an oddity once often has it a million times, so only the first of each kind is reported.
class Remarks {
 public:
  // A writer has no file's name to give.
  explicit Remarks(const Operation& operation, std::string file = "")
      : operation_(operation), file_(std::move(file)) {}

  // `kind` must be a literal. Line 0 stands for the whole file.
  void add(std::string_view kind, std::uint64_t line, const Message& text) {
    if (made_.insert(kind).second)
      operation_.remark(file_.empty() ? text : ParseError(file_, line, text).message());
  }
  void add(std::string_view kind, const Message& text) { add(kind, 0, text); }
  bool has(std::string_view kind) const { return made_.contains(kind); }

 private:
  const Operation& operation_;
  std::string file_;
  boost::container::flat_set<std::string_view> made_;
};

}  // namespace nerode::detail
