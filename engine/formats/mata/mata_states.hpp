// The keys of a Mata file that list states: %Initial, %Final, %Tag and %States.
#pragma once

#include <unordered_map>

#include "formats/collector.hpp"
#include "formats/mata/mata_syntax.hpp"

namespace nerode::detail {

class MataStates {
 public:
  MataStates(Operation& operation, TextReader& reader, Collector& collector)
      : reader_(reader), collector_(collector), marks_(operation), mentions_(operation) {}

  // Each takes what follows its key.
  void parse_initial(MataTokens& tokens);
  void parse_final(MataTokens& tokens);
  void parse_tag(MataTokens& tokens);
  void parse_declared(MataTokens& tokens);

  // The keys of the states that the last token of `tokens` names. There is one, unless it is a cube.
  void keys_of(std::string_view token, const MataTokens& tokens, std::vector<std::uint32_t>& keys);
  // The collector's next arcs lie on consecutive lines, from this one on.
  void mark_arcs(std::uint64_t line);
  // Throws for a state that is not declared, and gives the collector the tags.
  void finish();

  bool are_cubes = false;
  bool has_initial = false;  // whether a key has listed such states, even none
  bool has_final = false;

 private:
  struct Mark {
    std::uint64_t arc;
    std::uint64_t line;
  };
  struct Mention {
    std::uint32_t key;
    std::uint64_t line;
  };

  bool scan_listed_state(MataTokens& tokens, std::uint32_t& key) const;
  template <class Add>
  bool parse_formula(MataTokens& tokens, const Add& add);
  void check_declared();

  TextReader& reader_;
  Collector& collector_;
  bool declares_ = false;
  // Mata has no such names, but hand-written products do: (p,r). Then brackets group nothing.
  bool names_have_brackets_ = false;
  std::vector<Accepting> tags_;
  std::unordered_map<std::uint32_t, std::uint64_t> tagged_;
  // These two give the line of a state that turns out not to be declared.
  Buffer<Mark> marks_;
  Buffer<Mention> mentions_;
};

}  // namespace nerode::detail
