#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <variant>

#include "nerode/bisimulation.hpp"
#include "nerode/error.hpp"
#include "runtime/action_labels.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace {

bool is_identifier(std::string_view text) {
  const auto is_letter = [](char byte) {
    return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z') || byte == '_';
  };
  return !text.empty() && is_letter(text[0]) && std::ranges::all_of(text, [&](char byte) {
    return is_letter(byte) || (byte >= '0' && byte <= '9') || byte == '\'';
  });
}

// Whether it has only the characters of mCRL2's data expressions, and its brackets match.
bool may_be_data(std::string_view text) {
  constexpr std::string_view kOthers = "0123456789' ()[]{},:.|&=!<>+-*/#?";
  int depth = 0;
  for (const char byte : text) {
    depth += (byte == '(' ? 1 : 0) - (byte == ')' ? 1 : 0);
    if (depth < 0 || (kOthers.find(byte) == std::string_view::npos && !is_identifier({&byte, 1})))
      return false;
  }
  return depth == 0 && !detail::trim(text).empty();
}

// Such as `send` or `rate(1 / 2, [])`.
bool is_mcrl2_action(std::string_view action) {
  constexpr std::string_view kKeywords =
      " Bag Bool FBag FSet Int List Nat Pos Real Set act allow block comm condeq condsm cons delay delta "
      "dist div end eqinf eqn eqninf exists false forall form glob hide in inf init lambda map mod mu nu "
      "pbes pres proc rename sort struct sum sup tau true val var whr yaled ";
  const std::size_t bracket = action.find('(');
  const std::string_view name = detail::trim(action.substr(0, bracket));
  if (!is_identifier(name) || kKeywords.find(fmt::format(" {} ", name)) != std::string_view::npos)
    return false;
  return bracket == std::string_view::npos ||
         (action.ends_with(')') && may_be_data(action.substr(bracket + 1, action.size() - bracket - 2)));
}

// The label as an action formula of mCRL2, if it is one of that tool's labels.
std::optional<std::string> action_formula(std::string_view label) {
  if (label == detail::kTauLabel) return std::string(label);
  std::string actions;
  std::string_view time;  // follows the last action, until the actions are sorted
  for (const std::string_view action : detail::actions_of(label)) {
    const std::vector<std::string_view> parts = detail::split_outside_brackets(action, '@');
    const std::string_view untimed = detail::trim(parts[0]);
    if (!is_mcrl2_action(untimed) && (untimed != detail::kTauLabel || action != label)) return std::nullopt;
    if (parts.size() > 1) {
      if (parts.size() > 2 || !time.empty() || !may_be_data(parts[1])) return std::nullopt;
      time = detail::trim(parts[1]);
    }
    actions.append(actions.empty() ? "" : "|").append(untimed);
  }
  return time.empty() ? actions : fmt::format("({} @ {})", actions, time);
}

std::string label_text(const std::string& label) {
  const std::optional<std::string> formula = action_formula(label);
  return formula ? *formula : fmt::format("\"{}\"", detail::escaped(label, "\"\\"));
}

bool is_truth(const Formula::Node& node) {
  return node.kind == Formula::Kind::conjunction && node.operands.empty();
}

void check_formula(const Formula& formula) {
  if (formula.nodes.empty()) throw InputError("a formula has at least one node");
  for (std::size_t id = 0; id < formula.nodes.size(); ++id) {
    const Formula::Node& node = formula.nodes[id];
    std::size_t needed = node.kind == Formula::Kind::until ? 2 : 1;
    if (node.kind == Formula::Kind::accepting || node.kind == Formula::Kind::rejecting) needed = 0;
    if (node.kind == Formula::Kind::conjunction || node.kind == Formula::Kind::disjunction)
      needed = node.operands.size();
    if (node.operands.size() != needed ||
        std::ranges::any_of(node.operands, [id](std::size_t at) { return at >= id; }))
      throw InputError(fmt::format("node {} of the formula needs {} among the nodes before it", id,
                                   detail::counted(needed, "operand")));
  }
}

// By node, whether it is to be written only once. Written out, a formula can be exponentially longer than its
// list of nodes.
std::vector<bool> shared_nodes(const Formula& formula) {
  constexpr double kReadable = 2000;  // nodes
  constexpr double kMostGrowth = 4;
  std::vector<double> sizes;
  std::vector<std::size_t> uses(formula.nodes.size());
  for (const Formula::Node& node : formula.nodes) {
    double size = 1;
    for (const std::size_t operand : node.operands) {
      size += sizes[operand];
      ++uses[operand];
    }
    sizes.push_back(size);
  }
  std::vector<bool> shared(formula.nodes.size());
  if (sizes.back() <= std::max(kReadable, kMostGrowth * static_cast<double>(sizes.size()))) return shared;
  for (std::size_t id = 0; id < shared.size(); ++id) shared[id] = uses[id] > 1 && sizes[id] > kMostGrowth;
  return shared;
}

// By node, how deeply fixed points nest in its operands. mCRL2 takes an inner variable for an outer one of
// the same name when it counts negations, so each depth has a name of its own.
std::vector<std::size_t> inner_depths(const Formula& formula) {
  std::vector<std::size_t> depths(formula.nodes.size());
  for (std::size_t id = 0; id < depths.size(); ++id) {
    for (const std::size_t operand : formula.nodes[id].operands) {
      const Formula::Node& inner = formula.nodes[operand];
      const bool binds = inner.kind == Formula::Kind::forever ||
                         (inner.kind == Formula::Kind::until && !is_truth(formula.nodes[inner.operands[0]]));
      depths[id] = std::max(depths[id], depths[operand] + (binds ? 1 : 0));
    }
  }
  return depths;
}

// Text, or a node whose text goes there.
using Piece = std::variant<std::string, std::size_t>;

std::vector<Piece> pieces_of(const Formula& formula, const Formula::Node& node, std::size_t inner_depth) {
  const std::string label = label_text(node.label);
  const std::string variable = inner_depth == 0 ? "X" : fmt::format("X{}", inner_depth);
  const std::string again = fmt::format("<{}>{}", label, variable);
  switch (node.kind) {
    case Formula::Kind::negation:
      return {"!", node.operands[0]};
    case Formula::Kind::accepting:
      return {node.tag == 0 ? "accepting" : fmt::format("accepting({})", node.tag)};
    case Formula::Kind::rejecting:
      return {"rejecting"};
    case Formula::Kind::step:
      return {fmt::format("<{}>", label), node.operands[0]};
    case Formula::Kind::until:
      if (is_truth(formula.nodes[node.operands[0]])) return {fmt::format("<{}*>", label), node.operands[1]};
      return {"(mu " + variable + ".(", node.operands[0], " && (", node.operands[1], " || " + again + ")))"};
    case Formula::Kind::forever:
      if (is_truth(formula.nodes[node.operands[0]])) return {fmt::format("(nu {}.{})", variable, again)};
      return {"(nu " + variable + ".(", node.operands[0], " && " + again + "))"};
    case Formula::Kind::conjunction:
    case Formula::Kind::disjunction:
      break;
  }
  const bool is_conjunction = node.kind == Formula::Kind::conjunction;
  if (node.operands.empty()) return {is_conjunction ? "true" : "false"};
  std::vector<Piece> pieces;
  for (const std::size_t operand : node.operands) {
    const char* joint = is_conjunction ? " && " : " || ";
    pieces.insert(pieces.end(), {pieces.empty() ? "(" : joint, operand});
  }
  pieces.emplace_back(")");
  return pieces;
}

// mCRL2 has no definitions, so the shared parts become the cases of one fixed point, F(1), F(2) and so on.
// Each case uses only smaller parts, so there is just one solution. mCRL2 allows F only under an even number
// of negations. So where that number is odd, a part is written as !F(k), and case k is the part's negation.
class FormulaWriter {
 public:
  explicit FormulaWriter(const Formula& formula)
      : formula_(formula), shared_(shared_nodes(formula)), inner_depths_(inner_depths(formula)) {}

  std::string text() {
    std::string whole = text_of({formula_.nodes.size() - 1, false});
    if (cases_.empty()) return whole;
    std::string text = fmt::format("mu F(n: Nat = 0).((val(n == 0) && {})", whole);
    for (std::size_t at = 0; at < cases_.size(); ++at)
      text += fmt::format(" || (val(n == {}) && {})", at + 1, text_of(cases_[at]));
    return text + ')';
  }

 private:
  using Case = std::pair<std::size_t, bool>;  // a node, and whether it is negated

  std::string reference_to(Case part) {
    const auto [entry, is_new] = numbers_.try_emplace(part, cases_.size() + 1);
    if (is_new) cases_.push_back(part);
    return fmt::format("{}F({})", part.second ? "!" : "", entry->second);
  }

  std::string text_of(Case root) {
    std::string text = root.second ? "!" : "";
    std::vector<std::pair<Piece, bool>> waiting{root};  // the last is next
    while (!waiting.empty()) {
      const auto [piece, is_negated] = std::move(waiting.back());
      waiting.pop_back();
      const std::size_t* id = std::get_if<std::size_t>(&piece);
      if (id == nullptr) {
        text += std::get<std::string>(piece);
      } else if (*id != root.first && shared_[*id]) {
        text += reference_to({*id, is_negated});
      } else {
        const Formula::Node& node = formula_.nodes[*id];
        std::vector<Piece> pieces = pieces_of(formula_, node, inner_depths_[*id]);
        for (; !pieces.empty(); pieces.pop_back())
          waiting.emplace_back(std::move(pieces.back()),
                               is_negated != (node.kind == Formula::Kind::negation));
      }
    }
    return text;
  }

  const Formula& formula_;
  std::vector<bool> shared_;
  std::vector<std::size_t> inner_depths_;
  std::vector<Case> cases_;  // from F(1) on
  std::map<Case, std::size_t> numbers_;
};

}  // namespace

std::string to_string(const Formula& formula) {
  check_formula(formula);
  return FormulaWriter(formula).text();
}

}  // namespace nerode
