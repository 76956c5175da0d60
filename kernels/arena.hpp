// One block from which an operation's small arrays are cut. A job of a few microseconds makes dozens of
// them, and would otherwise spend a quarter of its time in malloc and free.
// Like any few bytes, its pieces are not charged to the budget.
//
// Only the thread that made the arena takes from it, so it needs no lock. Other threads, and a job that has
// used it up, go to malloc. A piece may be given back by any thread at any time, even after close(). It then
// only keeps the block alive for longer, which is why results move out (Allocation::leave_arena()).
//
// Boost.Container's own arenas are not header-only, and would add a library to every program that links
// Nerode.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <memory>
#include <new>

namespace nerode::kernels {

class Arena {
 public:
  // Null if the caller should use malloc.
  void* take(std::size_t bytes) noexcept {
    if (bytes > kLargestPiece || !is_mine() || (!block_ && !make_block())) return nullptr;
    if (used_ + aligned(bytes) > kBlockBytes) return nullptr;
    void* const piece = block_->bytes.data() + used_;
    used_ += aligned(bytes);
    ++pieces_;
    return piece;
  }

  // The last piece's room is used again, and all of it once no piece is left.
  void give_back(void* piece, std::size_t bytes) noexcept {
    if (!is_mine()) return;
    const std::size_t start = static_cast<std::byte*>(piece) - block_->bytes.data();
    if (start + aligned(bytes) == used_) used_ = start;
    if (--pieces_ == 0) used_ = 0;
  }

  // Nothing more is taken.
  void close() noexcept {
    if (pieces_ == 0) block_.reset();
    owner_.store(nullptr, std::memory_order_relaxed);
  }

 private:
  static constexpr std::size_t kBlockBytes = 32 << 10;  // about the first-level cache
#if defined(NERODE_SANITIZE) && !defined(__SANITIZE_THREAD__)
  static constexpr std::size_t kLargestPiece =
      0;  // AddressSanitizer sees the bounds of malloc'ed memory only
#else
  static constexpr std::size_t kLargestPiece = kBlockBytes / 8;  // so that a few cannot use it up
#endif
  // The tiniest jobs need no more arrays than this, half of them for the result, and would not repay the
  // block.
  static constexpr std::size_t kFirstToMalloc = 6;
  static constexpr std::size_t kAlignment = alignof(std::max_align_t);

  struct alignas(kAlignment) Block {
    std::array<std::byte, kBlockBytes> bytes;
  };

  static std::size_t aligned(std::size_t bytes) { return (bytes + kAlignment - 1) / kAlignment * kAlignment; }
  // As std::this_thread::get_id(), without a call into the C library. In a shared library, even the address
  // of a thread_local takes one.
  static const void* this_thread() { return __builtin_thread_pointer(); }
  bool is_mine() const { return owner_.load(std::memory_order_relaxed) == this_thread(); }
  bool make_block() noexcept {
    if (++requests_ > kFirstToMalloc) block_.reset(new (std::nothrow) Block);
    return block_ != nullptr;
  }

  std::atomic<const void*> owner_ = this_thread();
  // Only the owner touches the rest.
  std::size_t requests_ = 0;  // before there was a block
  std::unique_ptr<Block> block_;
  std::size_t used_ = 0;
  std::size_t pieces_ = 0;  // that the owner has not had back
};

}  // namespace nerode::kernels
