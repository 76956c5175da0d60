// Raw memory that is charged to a ledger. Buffer (buffer.hpp) is the typed array on top of it.
//
// An allocation of a megabyte or more is a mapping of its own and asks for huge pages: Linux gives none
// unasked, and random access to a big array is otherwise dominated by TLB misses. A mapping also grows
// without being copied. Smaller allocations come from the ledger's arena or from malloc, so that a small job
// makes no system call.
//
// An Allocation has one owner and no lock. Different allocations may share a ledger across threads.
#pragma once

#include <cstddef>
#include <memory>
#include <utility>

#include "kernels/arena.hpp"

namespace nerode::kernels {

inline constexpr std::size_t kHugePage = std::size_t{2} << 20;

// Counts the live bytes of one operation. charge() and release() may be called from any thread, and charge()
// throws to refuse the memory.
class Ledger {
 public:
  // Allocations up to this size are not charged. A charge is an atomic operation, which is not worth its time
  // for the few bytes of a tiny job.
  static constexpr std::size_t kFreeBytes = 256;

  explicit Ledger(std::size_t free_bytes = kFreeBytes) : free_bytes_(free_bytes) {
    if (free_bytes == 0) arena_.close();  // a test wants every allocation charged
  }
  virtual ~Ledger() = default;
  virtual void charge(std::size_t bytes) = 0;
  virtual void release(std::size_t bytes) noexcept = 0;

  // Returns how many bytes an allocation of that size is charged.
  std::size_t price(std::size_t bytes) const { return bytes > free_bytes_ ? bytes : 0; }

  Arena& arena() { return arena_; }

 private:
  std::size_t free_bytes_;
  Arena arena_;
};

class Allocation {
 public:
  Allocation() = default;
  // With a null ledger, the memory is charged to no one.
  explicit Allocation(std::shared_ptr<Ledger> ledger) : ledger_(std::move(ledger)) {}
  Allocation(Allocation&& other) noexcept { swap(other); }
  Allocation& operator=(Allocation&& other) noexcept {
    Allocation(std::move(other)).swap(*this);
    return *this;
  }
  ~Allocation() { clear(); }

  // Grows or shrinks the allocation to `bytes`, which a mapping may round up, and preserves the first `keep`
  // bytes. The address may change. If this throws, nothing has changed.
  void resize(std::size_t bytes, std::size_t keep);
  void clear() noexcept {
    if (data_ != nullptr) release();
  }
  // Moves the memory out of the arena, if it is there. A result that outlives its operation would otherwise
  // keep the arena's whole block alive.
  void leave_arena() {
    if (in_arena_) resize_outside_arena(bytes_, bytes_);
  }

  void* data() const { return data_; }
  std::size_t bytes() const { return bytes_; }
  // Whether the memory is a mapping of its own. A fresh mapping reads as zero until it is first written.
  bool mapped() const;

 private:
  std::size_t price() const { return ledger_ && !in_arena_ ? ledger_->price(bytes_) : 0; }
  void release() noexcept;
  void give_back() noexcept;
  void move_to(void* fresh, std::size_t bytes, std::size_t keep) noexcept;
  void resize_outside_arena(std::size_t bytes, std::size_t keep);

  void swap(Allocation& other) noexcept {
    std::swap(in_arena_, other.in_arena_);
    std::swap(data_, other.data_);
    std::swap(bytes_, other.bytes_);
    ledger_.swap(other.ledger_);
  }

  void* data_ = nullptr;
  std::size_t bytes_ = 0;
  bool in_arena_ = false;
  std::shared_ptr<Ledger> ledger_;  // shared, because results outlive the operation that made them
};

}  // namespace nerode::kernels
