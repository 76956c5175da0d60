// One block from which an operation's small arrays are cut. A job of a few microseconds makes dozens of them,
// and would otherwise spend a quarter of its time in malloc and free. Taking and giving back a piece cost a
// few instructions. Pieces are not charged to the budget.
//
// Only the thread that made the arena takes from it, so the arena needs no lock. Other threads, and a job
// that has used the block up, go to malloc. A piece may be given back by any thread at any time, even after
// close(). Its room is then not used again, and the block lives as long as the arena, which is why results
// move out (Allocation::leave_arena()).
//
// Boost.Container's own arenas are not header-only, and would add a library to every program that links
// Nerode.
#pragma once

#include <array>
#include <atomic>
#include <cassert>
#include <cstddef>
#include <memory>
#include <new>

namespace nerode::kernels {

class Arena {
 public:
  // Returns a piece of that size, aligned for any type, or null if the caller should use malloc.
  void* take(std::size_t bytes) noexcept {
    if (bytes > kLargestPiece || !is_mine() || (!block_ && !make_block())) return nullptr;
    if (used_ + aligned(bytes) > kBlockBytes) return nullptr;
    void* const piece = block_->bytes.data() + used_;
    used_ += aligned(bytes);
    ++pieces_;
    return piece;
  }

  // Takes a piece back. Its room is used again if it is the last piece in the block, and the whole block is
  // once no piece is left.
  void give_back(void* piece, std::size_t bytes) noexcept {
    if (!is_mine()) return;
    const std::size_t start = static_cast<std::byte*>(piece) - block_->bytes.data();
    assert(pieces_ > 0 && start + bytes <= used_);
    if (start + aligned(bytes) == used_) used_ = start;
    if (--pieces_ == 0) used_ = 0;
  }

  // Makes every later take() return null, and frees the block if no piece is left.
  void close() noexcept {
    if (pieces_ == 0) block_.reset();
    owner_.store(nullptr, std::memory_order_relaxed);
  }

 private:
  static constexpr std::size_t kBlockBytes = 32 << 10;  // about the first-level cache
#if defined(NERODE_SANITIZE) && !defined(__SANITIZE_THREAD__)
  // AddressSanitizer cannot see the bounds of a piece, so under it everything goes to malloc.
  static constexpr std::size_t kLargestPiece = 0;
#else
  static constexpr std::size_t kLargestPiece = kBlockBytes / 8;  // a few pieces must not use the block up
#endif
  // So many requests go to malloc before the block is made. The tiniest jobs need no more arrays than this,
  // half of them for the result, and would not repay the block.
  static constexpr std::size_t kFirstToMalloc = 6;
  static constexpr std::size_t kAlignment = alignof(std::max_align_t);

  struct alignas(kAlignment) Block {
    std::array<std::byte, kBlockBytes> bytes;
  };

  static std::size_t aligned(std::size_t bytes) { return (bytes + kAlignment - 1) / kAlignment * kAlignment; }
  // Identifies the calling thread as std::this_thread::get_id() does, but without a call into the C library.
  // In a shared library, even the address of a thread_local takes such a call.
  static const void* this_thread() { return __builtin_thread_pointer(); }
  bool is_mine() const { return owner_.load(std::memory_order_relaxed) == this_thread(); }
  bool make_block() noexcept {
    if (++requests_ > kFirstToMalloc) block_.reset(new (std::nothrow) Block);
    return block_ != nullptr;
  }

  std::atomic<const void*> owner_ = this_thread();  // null once the arena is closed
  // Only the owning thread touches the members below.
  std::size_t requests_ = 0;  // calls of take() before there was a block
  std::unique_ptr<Block> block_;
  std::size_t used_ = 0;
  std::size_t pieces_ = 0;  // taken, and not given back by the owning thread
};

}  // namespace nerode::kernels
