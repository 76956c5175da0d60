// What the options of the command line and of the file come to.
#pragma once

#include <map>

#include "lex/command_line.hpp"

namespace nerode::lex {

class Settings {
 public:
  // The file's options include those of the command line. Throws InputError for one that is refused, or at
  // odds with another.
  Settings(const CommandLine& line, const FlexFile& file);

  // For a switch, by the name of its %option. Templates also set and test names of their own.
  bool is_on(const std::string& name) const;
  void set(const std::string& name, bool on) { switches_[name] = on; }
  std::optional<std::string> value(const std::string& name) const;

  std::string prefix() const { return value("prefix").value_or("yy"); }
  std::string scanner_path() const;
  std::optional<std::string> header_path() const { return value("header-file"); }

 private:
  void apply(const FlexOption& option);
  void check() const;

  std::map<std::string, bool> switches_;
  std::map<std::string, std::string> values_;
};

}  // namespace nerode::lex
