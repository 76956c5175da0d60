#include "transducers/residual/residuals.hpp"

namespace nerode::detail {

void unpack_subset(const ResidualRules& rules, kernels::Key key, std::vector<Member>& members) {
  members.clear();
  for (std::size_t at = 0; at < key.size(); at += 2) {
    members.push_back({key[at], weight_in(key[at + 1]), {}});
    if (!rules.delays_outputs) continue;
    members.back().output = key.subspan(at + 3, key[at + 2]);
    at += 1 + key[at + 2];
  }
}

void pack_member(const ResidualRules& rules, const Member& member, Buffer<std::uint32_t>& key) {
  key.push_back(member.state);
  key.push_back(word_of(member.weight));
  if (!rules.delays_outputs) return;
  key.push_back(static_cast<std::uint32_t>(member.output.size()));
  key.append(member.output);
}

void Successors::start(kernels::Key subset, std::optional<std::uint32_t> only) {
  unpack_subset(rules_, subset, members_);
  items_.clear();
  next_ = 0;
  clash_.reset();
  for (std::uint32_t place = 0; place < members_.size(); ++place) {
    const std::span<const TransducerArc> row = rules_.table.row(members_[place].state);
    const std::span<const TransducerArc> arcs = only ? arcs_on(row, *only) : row;
    Item* out = items_.extend(arcs.size());
    for (const TransducerArc& arc : arcs) {
      *out++ = {std::uint64_t{arc.input} << 32 | arc.target, place, arc.output,
                members_[place].weight + arc.weight};
    }
  }
  // The order is total, since a sum in the log semiring depends on it in its last bit.
  const auto is_before = [](const Item& one, const Item& other) {
    if (one.input_and_target != other.input_and_target) return one.input_and_target < other.input_and_target;
    return std::tie(one.weight, one.member, one.output) < std::tie(other.weight, other.member, other.output);
  };
  if (!std::is_sorted(items_.begin(), items_.end(), is_before))
    std::sort(items_.begin(), items_.end(), is_before);
}

Successors::Step Successors::next(Buffer<std::uint32_t>& key, std::vector<std::uint32_t>* origins) {
  const Semiring semiring = rules_.table.semiring;
  const std::size_t first = next_;
  Step step{items_[first].input(), first_output(items_[first]), kNoPath};
  double together = kNoPath;
  for (; !done() && items_[next_].input() == step.input; ++next_) {
    together = either<double>(semiring, together, items_[next_].weight);
    if (step.output != 0 && first_output(items_[next_]) != step.output) step.output = 0;
  }
  const double given = together < 0 ? weight_to_give(first, together) : together;
  step.weight = checked_weight(given);

  for (std::size_t at = first; at < next_;) {
    const Item& lightest = items_[at];
    double weight = lightest.weight;
    while (++at < next_ && items_[at].target() == lightest.target()) {
      weight = either<double>(semiring, weight, items_[at].weight);
      if (!clash_ && !has_same_output(lightest, items_[at]))
        clash_ = {step.input, lightest.target(), {whole_output(lightest), whole_output(items_[at])}};
    }
    key.push_back(lightest.target());
    key.push_back(word_of(weight == given ? 0 : rounded(checked_weight(weight - given), rules_.delta)));
    if (rules_.delays_outputs) put_output(lightest, step.output != 0, key);
    if (origins != nullptr) origins->push_back(lightest.member);
  }
  return step;
}

Successors::Ending Successors::ending() {
  const Member* first = nullptr;
  double weight = kNoPath;
  for (const Member& member : members_) {
    if (!rules_.table.is_final(member.state)) continue;
    weight = either(rules_.table.semiring, weight, double{member.weight} + rules_.table.finals[member.state]);
    if (first == nullptr) first = &member;
    if (clash_ || std::ranges::equal(first->output, member.output)) continue;
    clash_ = {std::nullopt,
              member.state,
              {Labels(first->output.begin(), first->output.end()),
               Labels(member.output.begin(), member.output.end())}};
  }
  return first == nullptr ? Ending{kNoPath, {}} : Ending{checked_weight(weight), first->output};
}

// For the items from `first` up to next_.
double Successors::weight_to_give(std::size_t first, double together) const {
  if (!rules_.spares_small_paths || !would_drown(together, 0)) return together;
  const auto magnitude = [](const Item& item) { return std::abs(item.weight); };
  const float smallest =
      std::ranges::min(std::span(items_).subspan(first, next_ - first), {}, magnitude).weight;
  return would_drown(together, std::abs(smallest)) ? smallest : together;
}

std::uint32_t Successors::first_output(const Item& item) const {
  const kernels::Key delayed = members_[item.member].output;
  return delayed.empty() ? item.output : delayed[0];
}

Labels Successors::whole_output(const Item& item) const {
  const kernels::Key delayed = members_[item.member].output;
  Labels labels(delayed.begin(), delayed.end());
  if (item.output != 0) labels.push_back(item.output);
  return labels;
}

bool Successors::has_same_output(const Item& one, const Item& other) const {
  if (one.output != other.output) return whole_output(one) == whole_output(other);
  return std::ranges::equal(members_[one.member].output, members_[other.member].output);
}

void Successors::put_output(const Item& item, bool without_first, Buffer<std::uint32_t>& key) const {
  const kernels::Key delayed = members_[item.member].output;
  const std::size_t length_at = key.size();
  key.push_back(0);
  if (!delayed.empty()) key.append(delayed.subspan(without_first ? 1 : 0));
  const bool is_given = without_first && delayed.empty();
  if (item.output != 0 && !is_given) key.push_back(item.output);
  key[length_at] = static_cast<std::uint32_t>(key.size() - length_at - 1);
}

}  // namespace nerode::detail
