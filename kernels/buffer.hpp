// The big-array type: a flat, growable array of plain values that is charged to the memory budget.
//
// Unlike std::vector, a Buffer leaves new elements unwritten, since nearly every array here is about to be
// filled by a parallel loop, and it is never copied by accident. Appending takes amortized constant time, and
// a large Buffer grows without a copy (allocation.hpp). Growing invalidates pointers into it. If growing
// throws, the Buffer is as it was. A default-constructed Buffer is charged to no one.
//
// Threads may read and write different elements at once, but only one may change the size. The members that
// take a non-const Runtime may start a parallel loop, so a task must not call them on a large array.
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
  // Makes `size` unwritten elements, charged to the runtime's ledger.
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
  // The memory that the Buffer holds, its spare capacity included.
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
  // As reserve(), for a large array that all threads are about to append to. If the threads met the fresh
  // pages only while appending, one would wait for Linux to clear each page while the others waited for that
  // thread. Here each thread has pages of its own cleared in advance.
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
  // Appends `count` unwritten elements, and returns the address of the first.
  T* extend(std::size_t count) {
    resize(size_ + count);
    return end() - count;
  }
  void push_back(T value) { *extend(1) = value; }
  // `values` must not lie in this Buffer, which may move.
  void append(std::span<const T> values) { std::copy(values.begin(), values.end(), extend(values.size())); }
  T pop_back() {
    assert(!empty());
    return data()[--size_];
  }
  // Removes the elements, and keeps the memory.
  void clear() { size_ = 0; }
  // Gives back the memory beyond size(), if it is enough to matter.
  void shrink() {
    if (memory_.mapped() || size_ < capacity() / 2) reallocate(size_, size_);
  }
  // See Allocation::leave_arena().
  void leave_arena() { memory_.leave_arena(); }
  // Removes the elements, and gives the memory back.
  void release() {
    memory_.clear();
    size_ = 0;
  }

  // Hands the memory over to a Buffer of as many values of a type that is no larger. The bytes stay as they
  // are.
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
  // A mapping grows by its capacity divided by this.
  static constexpr std::size_t kStepsToDouble = 8;

  // Writes a zero to each whole huge page of the mapping from element `first` on, so that Linux provides the
  // pages now. Each huge page is one task, so no two threads wait for the same fault.
  void touch_pages(Runtime& runtime, std::size_t first) {
    assert(memory_.mapped());
    constexpr std::size_t kPage = 4096;
    constexpr float kBytesForAUnit = 32;  // which Linux clears
    char* const from = reinterpret_cast<char*>(data() + first);
    char* const aligned = from + -reinterpret_cast<std::uintptr_t>(from) % kHugePage;
    char* const end = static_cast<char*>(memory_.data()) + memory_.bytes();
    runtime.for_chunks(
        {static_cast<std::size_t>(std::max(aligned, end) - aligned), kHugePage, 1.0F / kBytesForAUnit},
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

  // Makes room for `size` elements or more. A small Buffer doubles. A mapping grows without a copy, so it
  // grows in small steps that waste little of the budget.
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

// Asks for the cache line at `address`, which need not be valid. GCC takes a function that only fetches for
// one without effect, and drops the calls that it does not inline early. The empty asm statement counts as an
// effect.
inline void prefetch(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");
}

// Copies the items to `out` and returns their end, as std::copy() does. Up to four items are copied without
// the call to memmove, which would cost more than they do.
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

// Atomic access to plain elements that several threads touch within one parallel loop. No ordering is needed,
// because the end of the loop orders all its writes before whatever follows.
template <class T>
T load_relaxed(const T& value) {
  return __atomic_load_n(&value, __ATOMIC_RELAXED);
}

template <class T>
void store_relaxed(T& place, std::type_identity_t<T> value) {
  __atomic_store_n(&place, value, __ATOMIC_RELAXED);
}

// Returns the value before the addition.
template <class T>
T add_relaxed(T& place, std::type_identity_t<T> amount) {
  return __atomic_fetch_add(&place, amount, __ATOMIC_RELAXED);
}

// Atomically replaces `place` by `value` if that is less.
template <class T>
void lower_to(T& place, std::type_identity_t<T> value) {
  T seen = load_relaxed(place);
  while (value < seen &&
         !std::atomic_ref<T>(place).compare_exchange_weak(seen, value, std::memory_order_relaxed)) {
  }
}

}  // namespace nerode::kernels
