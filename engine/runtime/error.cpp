#include "nerode/error.hpp"

#include <fmt/core.h>

namespace nerode {

ParseError::ParseError(const std::string& file, std::uint64_t line, const Message& cause)
    : InputError((line == 0 ? file + ": " : fmt::format("{}:{}: ", file, line)) + cause),
      file_(file),
      line_(line),
      cause_(cause) {}

}  // namespace nerode
