// A list that usually has a few elements, such as one for each column of a small automaton. The first
// `Inline` elements lie within the object, so a small job does not allocate for them. A ShortList is charged
// to no budget; use a Buffer for what may be large.
#pragma once

#include <boost/container/small_vector.hpp>
#include <memory>
#include <span>

namespace nerode::kernels {

// It takes std::allocator, since Boost's own allocator ignores alignas.
template <class T, std::size_t Inline = 16>
using ShortList = boost::container::small_vector<T, Inline, std::allocator<T>>;

// Returns a span of the list. std::span does not take the list itself, since Boost's iterators do not say
// that they are contiguous.
template <class List>
auto span_of(List& list) {
  return std::span(list.data(), list.size());
}

}  // namespace nerode::kernels
