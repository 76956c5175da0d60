// Row displacement (Tarjan and Yao 1979), with a fallback row.
#include "nerode/lexer.hpp"
#include "runtime/operation.hpp"

namespace nerode {
namespace {

using LexRow = std::span<const std::uint32_t>;

// Of the states that loop, the one that most of the row's moves lead to, or else 0.
std::uint32_t usual_loop(LexRow row, const std::vector<char>& loops) {
  std::uint32_t best = 0;
  std::ptrdiff_t most = 0;
  for (std::size_t at = 0; at < row.size() && 2 * most < std::ssize(row); ++at) {
    if (loops[row[at]] == 0 || row[at] == best) continue;
    if (const std::ptrdiff_t count = std::ranges::count(row, row[at]); count > most) {
      best = row[at];
      most = count;
    }
  }
  return best;
}

void list_differences(LexRow row, LexRow other, std::vector<std::uint32_t>& classes) {
  classes.clear();
  for (std::uint32_t at = 0; at < row.size(); ++at) {
    if (row[at] != other[at]) classes.push_back(at);
  }
}

}  // namespace

// The fallbacks are states that loop. So a state within a keyword holds only where it differs from an
// identifier.
CompressedLexTables Lexer::compressed_tables(const Context& context) const {
  detail::Operation operation(context);
  const std::size_t states = tables_->accepts.size();
  const std::size_t width = tables_->class_count;
  const auto row = [&](std::size_t state) { return tables_->row(state); };
  operation.hold((tables_->next.size() + 6 * states) * sizeof(std::uint32_t));
  std::vector<char> loops(states);
  for (std::uint32_t state = 1; state < states; ++state)
    loops[state] = std::ranges::count(row(state), state) > 1 ? 1 : 0;

  CompressedLexTables packed{std::vector<std::uint32_t>(states), std::vector<std::uint32_t>(states),
                             std::vector<std::uint32_t>(width), std::vector<std::uint32_t>(width)};
  std::vector<std::uint32_t> own;
  std::size_t hole = 0;  // the search for room starts here
  kernels::Pacer pacer(operation);
  for (std::uint32_t state = 1; state < states; ++state, pacer.advance(width)) {
    const std::uint32_t like = loops[state] != 0 ? 0 : usual_loop(row(state), loops);
    list_differences(row(state), row(like), own);
    if (own.size() + std::ranges::count(row(state), 0U) < width) {
      packed.fallback[state] = like;
    } else {
      list_differences(row(state), row(0), own);
    }
    if (own.empty()) continue;

    // Holes that lie far back are given up, which keeps the time linear.
    constexpr std::size_t kRowsBack = 8;
    hole = std::max(hole, packed.check.size() - std::min(packed.check.size(), kRowsBack * width));
    while (hole < packed.check.size() && packed.check[hole] != 0) ++hole;
    std::size_t base = hole - std::min<std::size_t>(hole, own[0]);
    while (std::ranges::any_of(own, [&](std::uint32_t at) {
      return base + at < packed.check.size() && packed.check[base + at] != 0;
    }))
      ++base;
    packed.base[state] = operation.checked_states(base + width) - static_cast<std::uint32_t>(width);
    packed.check.resize(std::max(packed.check.size(), base + width));
    packed.next.resize(packed.check.size());
    for (const std::uint32_t at : own) {
      packed.check[base + at] = state;
      packed.next[base + at] = row(state)[at];
    }
  }
  return packed;
}

}  // namespace nerode
