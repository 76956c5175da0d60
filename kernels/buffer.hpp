// The big-array type: a flat, growable array of plain values that is charged to the memory budget.
//
// Unlike std::vector it leaves new elements unwritten, since nearly every array here is about to be filled by
// a parallel loop. A default-constructed Buffer is charged to no one. If growing throws, the Buffer is as
// it was.
#pragma once

#include <algorithm>
#include <atomic>
#include <cassert>
#include <cstddef>
#include <cstring>
#include <limits>
#include <new>
#include <span>
#include <type_traits>

#include "kernels/allocation.hpp"
#include "kernels/runtime.hpp"

namespace nerode::kernels {

template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  explicit Buffer(const Runtime& runtime, std::size_t size = 0) : memory_(runtime.ledger()), size_(size) {
    if (size != 0) reallocate(size, 0);
  }
  Buffer(Buffer&& other) noexcept : memory_(std::move(other.memory_)), size_(std::exchange(other.size_, 0)) {}
  Buffer& operator=(Buffer&& other) noexcept {
    memory_ = std::move(other.memory_);
    size_ = std::exchange(other.size_, 0);
    return *this;
  }
  ~Buffer() = default;

  static Buffer filled(Runtime& runtime, std::size_t size, T value) {
    Buffer buffer(runtime, size);
    buffer.fill(runtime, value);
    return buffer;
  }

  static Buffer zeros(Runtime& runtime, std::size_t size) {
    Buffer buffer(runtime, size);
    if (!buffer.memory_.mapped()) {
      buffer.fill(runtime, T{});
      return buffer;
    }
    // Fresh pages are zero already. Writing to each now spares them a read fault followed by a write fault.
    buffer.touch_pages(runtime, 0);
    return buffer;
  }

  static Buffer copy_of(Runtime& runtime, std::span<const T> values) {
    Buffer buffer(runtime, values.size());
    if (values.size() <= runtime.grain()) {
      std::ranges::copy(values, buffer.data());
      return buffer;
    }
    runtime.for_chunks(runtime.split_streaming(values.size()), [&](Chunk chunk) {
      std::copy(values.data() + chunk.begin, values.data() + chunk.end, buffer.data() + chunk.begin);
    });
    return buffer;
  }

  void fill(Runtime& runtime, T value) {
    if (size_ <= runtime.grain()) return std::fill(begin(), end(), value);
    runtime.for_chunks(runtime.split_streaming(size_),
                       [&](Chunk chunk) { std::fill(data() + chunk.begin, data() + chunk.end, value); });
  }

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  std::size_t bytes() const { return memory_.bytes(); }
  T* data() { return static_cast<T*>(memory_.data()); }
  const T* data() const { return static_cast<const T*>(memory_.data()); }
  T* begin() { return data(); }
  T* end() { return data() + size_; }
  const T* begin() const { return data(); }
  const T* end() const { return data() + size_; }
  T& operator[](std::size_t index) { return data()[checked(index)]; }
  const T& operator[](std::size_t index) const { return data()[checked(index)]; }
  T& back() { return (*this)[size_ - 1]; }
  const T& back() const { return (*this)[size_ - 1]; }

  void reserve(std::size_t size) {
    if (size > capacity()) [[unlikely]] {
      grow(size);
    }
  }
  // For a large array that all threads are about to append to. Left to them, one would clear each fresh page
  // while the others wait for it. Here each clears its own.
  void reserve_in_parallel(Runtime& runtime, std::size_t size) {
    if (size <= capacity()) return;
    const bool is_large = capacity() >= kPerHugePage;
    const std::size_t threads =
        is_large ? std::min<std::size_t>(runtime.threads(), capacity() / kPerHugePage) : 1;
    if (threads == 1) return grow(size);
    const std::size_t pages =
        (std::max(size - capacity(), capacity() / kStepsToDouble) - 1) / kPerHugePage + 1;
    const std::size_t old_capacity = capacity();
    reallocate(old_capacity + (pages + threads - 1) / threads * threads * kPerHugePage, size_);
    if (memory_.mapped()) touch_pages(runtime, old_capacity);
  }
  void resize(std::size_t size) {
    reserve(size);
    size_ = size;
  }
  // Adds `count` unwritten elements and returns the first.
  T* extend(std::size_t count) {
    resize(size_ + count);
    return end() - count;
  }
  void push_back(T value) { *extend(1) = value; }
  void append(std::span<const T> values) { std::copy(values.begin(), values.end(), extend(values.size())); }
  T pop_back() {
    assert(!empty());
    return data()[--size_];
  }
  void clear() { size_ = 0; }
  // Gives back the memory beyond size(), if it is enough to matter.
  void shrink() {
    if (memory_.mapped() || size_ < capacity() / 2) reallocate(size_, size_);
  }
  // See Allocation::leave_arena().
  void leave_arena() { memory_.leave_arena(); }
  void release() {
    memory_.clear();
    size_ = 0;
  }

  // The same memory, for as many values of a type that is no larger. Its bytes are as they were.
  template <class U>
  Buffer<U> reused_as() && {
    static_assert(sizeof(U) <= sizeof(T));
    Buffer<U> other;
    other.memory_ = std::move(memory_);
    other.size_ = std::exchange(size_, 0);
    return other;
  }

 private:
  template <class U>
  friend class Buffer;

  static constexpr std::size_t kPerHugePage = kHugePage / sizeof(T);
  static constexpr std::size_t kStepsToDouble = 8;

  // Writes a zero to each page of the mapping from that element on. No two threads wait for one fault.
  void touch_pages(Runtime& runtime, std::size_t first) {
    constexpr std::size_t kPage = 4096;
    char* const from = reinterpret_cast<char*>(data() + first);
    char* const aligned = from + -reinterpret_cast<std::uintptr_t>(from) % kHugePage;
    char* const end = static_cast<char*>(memory_.data()) + memory_.bytes();
    runtime.for_chunks({static_cast<std::size_t>(std::max(aligned, end) - aligned), kHugePage},
                       [aligned](Chunk chunk) {
                         for (std::size_t at = chunk.begin; at < chunk.end; at += kPage) aligned[at] = 0;
                       });
  }

  // AddressSanitizer cannot see an index that is past the size but within the capacity, so this asserts it.
  // For an address that may be the end, write data() + index.
  std::size_t checked(std::size_t index) const {
    assert(index < size_);
    return index;
  }
  std::size_t capacity() const { return memory_.bytes() / sizeof(T); }

  // A mapping grows without a copy, so it grows in small steps that waste little of the budget.
  [[gnu::noinline]] void grow(std::size_t size) {
    constexpr std::size_t kFirstCapacity = Ledger::kFreeBytes / sizeof(T);  // the most that is not charged
    const std::size_t step =
        memory_.mapped() ? capacity() / kStepsToDouble : std::max(capacity(), kFirstCapacity);
    reallocate(std::max(size, capacity() + step), size_);
  }

  void reallocate(std::size_t size, std::size_t keep) {
    if (size > std::numeric_limits<std::size_t>::max() / sizeof(T)) throw std::bad_alloc();
    memory_.resize(size * sizeof(T), keep * sizeof(T));
  }

  Allocation memory_;
  std::size_t size_ = 0;
};

// How many items ahead a loop asks for the cache line that it will need.
inline constexpr std::size_t kLookAhead = 24;

// GCC takes a function that only fetches for one without effect, and drops the calls that it does not inline
// early. The empty statement is an effect.
inline void prefetch(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");
}

// As std::copy(), whose call would cost more than a short array does.
template <class T>
T* copy_short(std::span<const T> items, T* out) {
  constexpr std::size_t kShort = 4;
  if (items.size() > kShort) return std::ranges::copy(items, out).out;
  if (items.size() >= 2) {
    std::memcpy(out, items.data(), 2 * sizeof(T));
    std::memcpy(out + items.size() - 2, items.data() + items.size() - 2, 2 * sizeof(T));
  } else if (items.size() == 1) {
    *out = items[0];
  }
  return out + items.size();
}

// Elements that several threads touch within one loop. The end of the loop orders them with what follows.
template <class T>
T load_relaxed(const T& value) {
  return __atomic_load_n(&value, __ATOMIC_RELAXED);
}

template <class T>
void store_relaxed(T& place, std::type_identity_t<T> value) {
  __atomic_store_n(&place, value, __ATOMIC_RELAXED);
}

template <class T>
T add_relaxed(T& place, std::type_identity_t<T> amount) {
  return __atomic_fetch_add(&place, amount, __ATOMIC_RELAXED);
}

template <class T>
void lower_to(T& place, std::type_identity_t<T> value) {
  T seen = load_relaxed(place);
  while (value < seen &&
         !std::atomic_ref<T>(place).compare_exchange_weak(seen, value, std::memory_order_relaxed)) {
  }
}

}  // namespace nerode::kernels
