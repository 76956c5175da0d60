// An open file, and the errors of file operations.
#pragma once

#include <unistd.h>

#include <cerrno>
#include <string>
#include <system_error>
#include <utility>

#include "nerode/error.hpp"

namespace nerode::detail {

class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(other.release()) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }

  int get() const { return number_; }
  int release() { return std::exchange(number_, -1); }

 private:
  int number_;
};

// Throws for errno: PathError if the path is at fault, and SystemError otherwise.
[[noreturn]] inline void throw_file_error(const std::string& name, const std::string& what) {
  const int code = errno;
  const std::string message = name + ": " + what + ": " + std::generic_category().message(code);
  for (const int wrong_path : {ENOENT, ENOTDIR, EISDIR, EACCES, ELOOP, ENAMETOOLONG}) {
    if (code == wrong_path) throw PathError(message, name, code);
  }
  throw SystemError(message);
}

}  // namespace nerode::detail
