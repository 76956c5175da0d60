#include "kernels/allocation.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <new>
#include <optional>
#include <span>

#include "kernels/hash.hpp"

#ifdef NERODE_SANITIZE
#include <sanitizer/asan_interface.h>
#endif

namespace nerode::kernels {
namespace {

// An allocation of at least this size is a mapping of its own.
constexpr std::size_t kMapFrom = kHugePage / 2;

std::size_t in_huge_pages(std::size_t bytes) { return (bytes + kHugePage - 1) / kHugePage * kHugePage; }

// If all arrays began on a huge page, element i of each would have the same low address bits. A processor
// then takes a store to one array for a store to the other, which made a loop over two arrays up to eight
// times as slow. So a mapping begins with a *head* of small pages, and the array begins a random distance,
// its *lead*, before the head ends.
constexpr std::size_t kHeadBytes = 16 * 4096;
constexpr std::size_t kLeadStep = 256;  // addresses closer than this still get in each other's way

std::size_t lead_of(const void* data) { return -reinterpret_cast<std::uintptr_t>(data) % kHugePage; }
char* head_of(void* data) { return static_cast<char*>(data) + lead_of(data) - kHeadBytes; }

std::size_t mapping_bytes(std::size_t bytes) { return kHeadBytes + in_huge_pages(bytes); }

// AddressSanitizer knows no bounds within a mapping. So a sanitized build hands out just the bytes that were
// asked for, and poisons the rest of the mapping. The poison stays with the addresses, so it must be lifted
// before they are unmapped.
#ifdef NERODE_SANITIZE
std::size_t granted(std::size_t bytes) { return bytes; }
void set_poison(void* data, std::size_t bytes, bool poisoned) {
  char* const begin = static_cast<char*>(data);
  char* const head = head_of(data);
  for (const std::span rest :
       {std::span(head, begin), std::span(begin + bytes, head + mapping_bytes(bytes))}) {
    if (poisoned) ASAN_POISON_MEMORY_REGION(rest.data(), rest.size());
    if (!poisoned) ASAN_UNPOISON_MEMORY_REGION(rest.data(), rest.size());
  }
}
#else
std::size_t granted(std::size_t bytes) { return bytes >= kMapFrom ? in_huge_pages(bytes) : bytes; }
void set_poison(void* /*data*/, std::size_t /*bytes*/, bool /*poisoned*/) {}
#endif

// Maps a head and enough huge pages for `bytes`. Returns where the array begins, or null if the system
// refuses. The lead is drawn from the address unless it is given.
void* map_aligned(std::size_t bytes, std::optional<std::size_t> lead = std::nullopt) {
  void* raw = mmap(nullptr, mapping_bytes(bytes) + kHugePage, PROT_READ | PROT_WRITE,
                   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (raw == MAP_FAILED) return nullptr;
  const std::size_t unused = lead_of(static_cast<char*>(raw) + kHeadBytes);
  char* head = static_cast<char*>(raw) + unused;
  if (unused != 0) munmap(raw, unused);
  munmap(head + mapping_bytes(bytes), kHugePage - unused);
  madvise(head, mapping_bytes(bytes), MADV_HUGEPAGE);
  const std::size_t by_address =
      mix(reinterpret_cast<std::uintptr_t>(head)) % kHeadBytes / kLeadStep * kLeadStep;
  char* const data = head + kHeadBytes - lead.value_or(by_address);
  assert(head_of(data) == head);
  set_poison(data, bytes, true);
  return data;
}

void unmap(void* data, std::size_t bytes) {
  set_poison(data, bytes, false);
  munmap(head_of(data), mapping_bytes(bytes));
}

void* allocate(std::size_t bytes) { return bytes >= kMapFrom ? map_aligned(bytes) : std::malloc(bytes); }

// Resizes a mapping without copying it. Returns where the array now begins, or null if nothing has changed.
void* remap(void* data, std::size_t old_bytes, std::size_t bytes) {
  const auto moves_to = [&](void* place, int flags) {
    set_poison(data, old_bytes, false);
    const bool moved = mremap(head_of(data), mapping_bytes(old_bytes), mapping_bytes(bytes), flags,
                              head_of(place)) != MAP_FAILED;
    set_poison(moved ? place : data, moved ? bytes : old_bytes, true);
    return moved;
  };
  if (moves_to(data, 0)) return data;
  // Left to choose, older kernels move to an unaligned address, which breaks up the huge pages.
  void* place = map_aligned(bytes, lead_of(data));
  if (place == nullptr) return nullptr;
  if (moves_to(place, MREMAP_MAYMOVE | MREMAP_FIXED)) return place;
  unmap(place, bytes);
  return nullptr;
}

}  // namespace

// Returns the memory to wherever it came from, without telling the ledger.
inline void Allocation::give_back() noexcept {
  assert(data_ != nullptr && !(in_arena_ && mapped()));
  if (in_arena_) {
    ledger_->arena().give_back(data_, bytes_);
  } else if (mapped()) {
    unmap(data_, bytes_);
  } else {
    std::free(data_);
  }
}

// Copies the first `keep` bytes to `fresh`, gives the old memory back, and adopts the new.
inline void Allocation::move_to(void* fresh, std::size_t bytes, std::size_t keep) noexcept {
  if (data_ != nullptr) {
    std::memcpy(fresh, data_, std::min(keep, bytes));
    give_back();
  }
  data_ = fresh;
  bytes_ = bytes;
}

void Allocation::resize(std::size_t bytes, std::size_t keep) {
  assert(keep <= bytes_);
  if (bytes == 0) return clear();
  if (bytes > std::numeric_limits<std::size_t>::max() / 2) throw std::bad_alloc();
  bytes = granted(bytes);
  if (bytes == bytes_) return;

  const bool may_use_arena = ledger_ && (data_ == nullptr || in_arena_);
  void* const piece = may_use_arena ? ledger_->arena().take(bytes) : nullptr;
  if (piece == nullptr) return resize_outside_arena(bytes, keep);
  move_to(piece, bytes, keep);
  in_arena_ = true;
}

// Growth is charged before the memory is taken, and a shrink is refunded afterwards, so that the ledger never
// counts less than the allocation holds.
void Allocation::resize_outside_arena(std::size_t bytes, std::size_t keep) {
  const std::size_t old_price = price();
  const std::size_t new_price = ledger_ ? ledger_->price(bytes) : 0;
  if (new_price > old_price) ledger_->charge(new_price - old_price);
  const bool remaps = mapped() && bytes >= kMapFrom;
  void* const fresh = remaps ? remap(data_, bytes_, bytes) : allocate(bytes);
  if (fresh == nullptr) {
    if (new_price > old_price) ledger_->release(new_price - old_price);
    throw std::bad_alloc();
  }
  if (new_price < old_price) ledger_->release(old_price - new_price);
  if (remaps) data_ = nullptr;  // its pages have moved, so there is nothing to copy or give back
  move_to(fresh, bytes, keep);
  in_arena_ = false;
}

void Allocation::release() noexcept {
  if (price() != 0) ledger_->release(bytes_);
  give_back();
  data_ = nullptr;
  bytes_ = 0;
  in_arena_ = false;
}

bool Allocation::mapped() const { return bytes_ >= kMapFrom; }

}  // namespace nerode::kernels
