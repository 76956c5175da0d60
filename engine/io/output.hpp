// The Output of nerode/files.hpp that writes to memory.
#pragma once

#include <filesystem>
#include <iosfwd>
#include <memory>
#include <string_view>
#include <vector>

#include "nerode/files.hpp"
#include "runtime/operation.hpp"

namespace nerode::detail {

// Gathers the bytes in memory. Unlike a string it grows without copying, which for gigabytes would take
// seconds in which nothing could be stopped.
class MemoryOutput final : public Output {
 public:
  void write(std::string_view bytes) override { bytes_.append(bytes); }
  void commit() override {}
  std::string text(const Context& context) const;

 private:
  Buffer<char> bytes_;
};

}  // namespace nerode::detail
