#include "formats/mata/mata_states.hpp"

#include <fmt/core.h>

#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

// Follows a formula over states, with its negations pushed inward. An NFA has use for two shapes: a list, as
// `a b` or `a | b`, and all but a list, as `!a & !b`.
class FormulaShape {
 public:
  void negate() { negated_ = !negated_; }
  void open() { groups_.push_back(take_sign()); }
  void close() {
    broken_ |= negated_ || groups_.size() == 1;
    if (groups_.size() > 1) groups_.pop_back();
  }
  void add_state() {
    (take_sign() ? excludes_ : includes_) = true;
    ++states_;
  }
  // \false is a list of nothing, and \true all but that.
  void add_constant(bool value) { (take_sign() != value ? excludes_ : includes_) = true; }
  void add_operator(bool conjunction) {
    broken_ |= negated_;
    (conjunction != groups_.back() ? has_and_ : has_or_) = true;
  }

  bool is_balanced() const { return groups_.size() == 1; }
  bool is_readable() const { return !broken_ && !negated_ && !(excludes_ && (includes_ || has_or_)); }
  bool is_complement() const { return excludes_; }
  bool is_conjoined_list() const { return includes_ && has_and_; }
  bool lacks_conjunctions() const { return excludes_ && states_ > 1 && !has_and_; }

 private:
  bool take_sign() { return groups_.back() != std::exchange(negated_, false); }

  std::vector<bool> groups_{false};  // whether each open bracket is negated, with all those around it
  bool negated_ = false;             // what comes next
  std::size_t states_ = 0;
  bool includes_ = false;
  bool excludes_ = false;
  bool has_and_ = false;
  bool has_or_ = false;
  bool broken_ = false;
};

}  // namespace

void MataStates::keys_of(std::string_view token, const MataTokens& tokens, std::vector<std::uint32_t>& keys) {
  keys.clear();
  if (are_cubes) {
    if (!is_cube(token)) reader_.fail("a state is a vector of 0, 1 and x, but this is " + quote(token));
    return for_vectors(token, reader_,
                       [&](const std::string& name) { keys.push_back(collector_.state(name)); });
  }
  if (token.size() == 1 && !is_utf8(token)) reader_.fail("the name " + quote(token) + " is not UTF-8");
  names_have_brackets_ |= !tokens.quoted() && token.find('(') != std::string_view::npos;
  keys.push_back(collector_.state(token));
}

// A list may have millions of states. This takes one that is numbered, and not so near the end that scanning
// could run past it.
bool MataStates::scan_listed_state(MataTokens& tokens, std::uint32_t& key) const {
  const std::string_view rest = tokens.rest();
  const char* at = rest.data();
  if (are_cubes || rest.size() < TextReader::kSlack + 1 || *at++ != ' ' || !collector_.scan_state(at, key) ||
      *at != ' ')
    return false;
  tokens.skip(at - rest.data());
  return true;
}

// Calls add(key) for each state that is named. Returns true if the formula means all others.
template <class Add>
bool MataStates::parse_formula(MataTokens& tokens, const Add& add) {
  FormulaShape shape;
  const auto found = [&](std::uint32_t key) {
    mentions_.push_back({key, reader_.line});
    add(key);
  };
  std::vector<std::uint32_t> keys;
  for (;;) {
    for (std::uint32_t key = 0; scan_listed_state(tokens, key); shape.add_state()) found(key);
    const std::optional<std::string_view> token = tokens.next(names_have_brackets_ ? "!&|" : "!&|()");
    if (!token) break;
    const auto is = [&](std::string_view text) { return !tokens.quoted() && *token == text; };
    if (is("!")) {
      shape.negate();
    } else if (is("(")) {
      shape.open();
    } else if (is(")")) {
      shape.close();
    } else if (is("&") || is("|")) {
      shape.add_operator(is("&"));
    } else if (is("\\true") || is("\\false")) {
      shape.add_constant(is("\\true"));
    } else if ((is("true") || is("True")) && !collector_.has_named_state(*token)) {
      shape.add_constant(true);
    } else {
      if (!tokens.quoted() && std::ranges::count(*token, '(') != std::ranges::count(*token, ')'))
        reader_.fail("some states have brackets in their names, so quote a name such as " + quote(*token));
      keys_of(*token, tokens, keys);
      std::ranges::for_each(keys, found);
      shape.add_state();
    }
  }
  if (!shape.is_balanced()) reader_.fail("a '(' has no ')'; quote a name that has brackets");
  if (!shape.is_readable())
    reader_.fail("this formula is not read; write the states as 'a b' or as '!a & !b'");
  if (shape.is_conjoined_list())
    reader_.remark("conjunction",
                   "an NFA is in one state at a time, so 'a & b' is read as the list 'a b', as in Mata");
  if (shape.lacks_conjunctions())
    reader_.fail("nothing joins the negated states; for all others, write '!a & !b'");
  return shape.is_complement();
}

void MataStates::parse_initial(MataTokens& tokens) {
  has_initial = true;
  if (parse_formula(tokens, [&](std::uint32_t state) { collector_.draft.initial.push_back(state); }))
    reader_.fail("%Initial cannot be negated; list the initial states");
}

void MataStates::parse_final(MataTokens& tokens) {
  const bool negated = parse_formula(tokens, [&](std::uint32_t state) {
    collector_.draft.accepting.push_back({state, 0});
  });
  if ((negated && has_final) || collector_.inverted)
    reader_.fail("a negated %Final must be the only list of accepting states");
  collector_.inverted = negated;
  has_final = true;
}

void MataStates::parse_tag(MataTokens& tokens) {
  const std::optional<std::uint64_t> tag = parse_unsigned(tokens.next().value_or(""));
  if (!tag || *tag > kMaxTag)
    reader_.fail(fmt::format("%Tag takes a number up to {}, and then states", kMaxTag));
  const auto add = [&](std::uint32_t state) {
    if (tagged_.emplace(state, *tag).first->second != *tag)
      reader_.fail("the state " + quote(collector_.state_name(state)) + " has two tags");
    tags_.push_back({state, static_cast<Tag>(*tag)});
  };
  if (parse_formula(tokens, add) || collector_.inverted)
    reader_.fail("%Tag cannot go with a negated list of states");
  has_final = true;
}

void MataStates::parse_declared(MataTokens& tokens) {
  declares_ = true;
  std::vector<std::uint32_t> keys;
  for (;;) {
    for (std::uint32_t key = 0; scan_listed_state(tokens, key);) collector_.declared.push_back(key);
    const std::optional<std::string_view> name = tokens.next();
    if (!name) return;
    keys_of(*name, tokens, keys);
    collector_.declared.append(keys);
  }
}

void MataStates::mark_arcs(std::uint64_t line) {
  const std::uint64_t arc = collector_.draft.arcs.size();
  if (marks_.empty() || line - marks_.back().line != arc - marks_.back().arc) marks_.push_back({arc, line});
}

void MataStates::finish() {
  if (declares_) check_declared();
  collector_.draft.accepting.append(tags_);
}

void MataStates::check_declared() {
  Buffer<std::uint32_t>& declared = collector_.declared;
  if (!std::ranges::is_sorted(declared)) std::ranges::sort(declared);
  declared.resize(std::unique(declared.begin(), declared.end()) - declared.begin());
  // Most files number their states from 0 without gaps, and then need no search.
  const std::size_t gapless =
      std::ranges::partition_point(
          declared,
          [&](const std::uint32_t& key) { return key == static_cast<std::size_t>(&key - declared.data()); }) -
      declared.begin();
  const auto known = [&](std::uint32_t key) {
    return key < gapless || std::ranges::binary_search(declared, key);
  };
  const auto refuse = [&](std::uint32_t key, std::uint64_t line) {
    reader_.fail_at(line,
                    "the state " + quote(collector_.state_name(key)) + " is not among the declared states");
  };
  for (const auto [key, line] : mentions_) {
    if (!known(key)) refuse(key, line);
  }
  const Buffer<Arc>& arcs = collector_.draft.arcs;
  for (std::size_t at = 0; at < arcs.size(); ++at) {
    for (const std::uint32_t key : {arcs[at].source, arcs[at].target}) {
      if (known(key)) continue;
      const Mark mark = std::ranges::upper_bound(marks_, at, {}, &Mark::arc)[-1];
      refuse(key, mark.line + (at - mark.arc));
    }
  }
}

}  // namespace nerode::detail
