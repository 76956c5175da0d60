// Drives a format that has a move on each line.
//
// A format has two parsers. parse() takes any line, alone, and gives the diagnostics. scan() takes only plain
// lines of numbered states and known symbols, changes nothing, and stops at the first other line. So all
// threads can scan pieces of a block ahead, and what they leave is parsed in order. A large file is nearly
// all plain lines.
#pragma once

#include "formats/collector.hpp"
#include "io/text_reader.hpp"

namespace nerode::detail {

// What an arc of a transducer has beyond an Arc, whose column is its input.
struct ArcDetail {
  ColumnId output;
  float weight;
};

// What scan() took: one entry for each line.
struct alignas(64) ScannedLines {
  explicit ScannedLines(const Operation& operation)
      : arcs(operation), details(operation), accepting(operation) {}

  void clear() {
    arcs.clear();
    details.clear();
    accepting.clear();
  }

  Buffer<Arc> arcs;
  Buffer<ArcDetail> details;  // for each arc, if the file is a transducer
  Buffer<Accepting> accepting;
  const char* stop = nullptr;
};

class LineParser {
 public:
  LineParser(Operation& operation, Input& input) : operation_(operation), reader_(operation, input) {}
  virtual ~LineParser() = default;

 protected:
  // Stands for all that scan() depends on, other than the collector. Zero means that it must not be called.
  virtual int mode() const = 0;
  // Returns the start of the first line that it does not take.
  virtual const char* scan(const char* at, const char* end, ScannedLines& scanned) const = 0;
  virtual void parse(std::string_view line) = 0;
  // Called before what scan() found is added.
  virtual void before_adding_scanned() {}

  void parse_all();

  // For scan(): calls take(at) for line after line. It moves `at` past the line, or returns false.
  template <class Take>
  static const char* scan_lines(const char* at, const char* end, const Take& take) {
    for (const char* next = at; at != end && take(next); at = next) {
    }
    return at;
  }
  // Moves past one or more blanks.
  static bool scan_blanks(const char*& at) {
    if (!is_blank(*at)) return false;
    while (is_blank(*++at)) {
    }
    return true;
  }
  // Moves to the next blank or control character.
  static std::string_view scan_field(const char*& at) {
    const char* begin = at;
    while (static_cast<unsigned char>(*at) > ' ') ++at;
    return {begin, at};
  }
  static bool scan_line_end(const char*& at) {
    scan_blanks(at);
    return *at++ == '\n';
  }

  Operation& operation_;
  TextReader reader_;
  Collector collector_{operation_};
  Buffer<ArcDetail> details_{operation_};

 private:
  void add(ScannedLines& scanned);
  void parse_piece(std::string_view piece, ScannedLines& scanned);
};

}  // namespace nerode::detail
