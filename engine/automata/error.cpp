#include "nerode/error.hpp"

namespace nerode {

ParseError::ParseError(const std::string& file, std::uint64_t line, const std::string& cause)
    : InputError(file + (line == 0 ? "" : ":" + std::to_string(line)) + ": " + cause),
      file_(file),
      line_(line) {}

}  // namespace nerode
