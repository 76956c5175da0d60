// The parallel search over states of your own, such as those of a model or of a product.
//
//   const Nfa counter = explore(alphabet, 0, [&](int value, Successors<int>& out) {
//     if (value == 0) out.accept();
//     out.add(up, (value + 1) % 1000);
//   });
//
// The function is called once for each reachable state, from many threads at once, and whatever it throws
// ends the search. States are numbered breadth-first, in the order of symbols, so the result does not depend
// on the threads. It is deterministic if it can be; see Nfa::as_dfa().
#pragma once

#include <cstring>
#include <functional>
#include <optional>
#include <ranges>
#include <span>
#include <type_traits>
#include <vector>

#include "nerode/automaton.hpp"

namespace nerode {

// Two states are the same if their bytes are. So a state is a value without padding or floating point, such
// as an integer, an array or a struct of those; or else a std::vector or a std::string of such values. A
// pointer within one counts by its address, and not by what it points to.
template <class T>
concept FlatState = std::has_unique_object_representations_v<T> && std::is_default_constructible_v<T> &&
                    !std::is_pointer_v<T> &&
                    !std::ranges::borrowed_range<T>;
template <class T>
concept ListState = !FlatState<T> && FlatState<typename T::value_type> && requires(T list) {
  list.resize(0);
  list.data();
};

namespace detail {

using StateBytes = std::span<const std::byte>;

template <class Own>
StateBytes bytes_of(const Own& state) {
  static_assert(FlatState<Own> || ListState<Own>,
                "states are compared by their bytes; see nerode/explore.hpp");
  if constexpr (ListState<Own>) {
    return std::as_bytes(std::span(state.data(), state.size()));
  } else {
    return std::as_bytes(std::span(&state, 1));
  }
}

template <class Own>
Own state_from(StateBytes bytes) {
  Own state{};
  if constexpr (ListState<Own>) {
    state.resize(bytes.size() / sizeof(typename Own::value_type));
    if (!bytes.empty()) std::memcpy(static_cast<void*>(state.data()), bytes.data(), bytes.size());
  } else {
    std::memcpy(static_cast<void*>(&state), bytes.data(), sizeof state);
  }
  return state;
}

// From here on, this namespace has the search with the type of the states erased, so that the library can
// compile it.
class MoveSink {
 public:
  virtual void add(std::optional<Symbol> symbol, StateBytes target) = 0;
  virtual void accept(Tag tag) = 0;

 protected:
  ~MoveSink() = default;
};

struct StateSpace {
  std::size_t state_bytes;  // 0 if that varies
  std::vector<StateBytes> initial;
  std::function<void(StateBytes, MoveSink&)> expand;
  std::function<void(StateBytes)> keep = {};  // if set, it gets each state in order
};

Nfa explore(const Alphabet& alphabet, const StateSpace& space, const Context& context);
std::optional<Word> find_reachable(const Alphabet& alphabet, const StateSpace& space, const Context& context);

}  // namespace detail

// Receives the moves and the acceptance of one state. Its functions throw InputError for a symbol or a tag
// that is out of range.
template <class Own>
class Successors {
 public:
  explicit Successors(detail::MoveSink& sink) : sink_(sink) {}

  void add(Symbol symbol, const Own& target) { sink_.add(symbol, detail::bytes_of(target)); }
  void add_epsilon(const Own& target) { sink_.add(std::nullopt, detail::bytes_of(target)); }
  // Makes the state accept. A later call replaces the tag.
  void accept(Tag tag = 0) { sink_.accept(tag); }

 private:
  detail::MoveSink& sink_;
};

template <class Own>
struct ExploreOptions {
  std::vector<Own> more_initial = {};
  // If this is set, it receives your own state for each state of the result; or from find_reachable(), for
  // each state on the path. That copy is not charged to the budget.
  std::vector<Own>* states = nullptr;
};

namespace detail {

template <class Own, class Expand>
StateSpace space_of(const Own& initial, const Expand& expand, const ExploreOptions<Own>& options,
                    std::vector<Own>& kept) {
  StateSpace space{
      ListState<Own> ? 0 : sizeof(Own), {bytes_of(initial)}, [&expand](StateBytes bytes, MoveSink& sink) {
        const Own state = state_from<Own>(bytes);
        Successors<Own> out(sink);
        expand(state, out);
      }};
  for (const Own& state : options.more_initial) space.initial.push_back(bytes_of(state));
  if (options.states != nullptr)
    space.keep = [&kept](StateBytes bytes) { kept.push_back(state_from<Own>(bytes)); };
  return space;
}

}  // namespace detail

// The automaton of all states that can be reached from `initial`. expand(const Own&, Successors<Own>&)
// describes one state.
template <class Own, class Expand>
Nfa explore(const Alphabet& alphabet, const Own& initial, const Expand& expand,
            const ExploreOptions<Own>& options = {}, const Context& context = {}) {
  std::vector<Own> states;
  Nfa result = detail::explore(alphabet, detail::space_of(initial, expand, options, states), context);
  if (options.states != nullptr) *options.states = std::move(states);
  return result;
}

// The word of a path with the fewest moves to an accepting state, or nothing if there is no such path. The
// search stops soon after it meets one, so the states may be endless.
template <class Own, class Expand>
std::optional<Word> find_reachable(const Alphabet& alphabet, const Own& initial, const Expand& expand,
                                   const ExploreOptions<Own>& options = {}, const Context& context = {}) {
  std::vector<Own> states;
  std::optional<Word> word =
      detail::find_reachable(alphabet, detail::space_of(initial, expand, options, states), context);
  if (options.states != nullptr) *options.states = std::move(states);
  return word;
}

}  // namespace nerode
