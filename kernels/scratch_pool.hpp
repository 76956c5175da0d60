// Lends scratch objects to the tasks of parallel loops, so that each task need not make its own. The pool
// makes no more objects than there are tasks running at once. Any thread may borrow, at the cost of two
// locks.
#pragma once

#include <memory>
#include <mutex>
#include <vector>

namespace nerode::kernels {

template <class Scratch>
class ScratchPool {
 public:
  // Calls use(scratch) with a free object as its last borrower left it, or else with a new one from make().
  // If use() throws, its object may be half changed, and so is dropped.
  template <class Make, class Use>
  void borrow(const Make& make, const Use& use) {
    std::unique_ptr<Scratch> scratch;
    {
      const std::lock_guard lock(mutex_);
      if (!free_.empty()) {
        scratch = std::move(free_.back());
        free_.pop_back();
      }
    }
    if (!scratch) scratch = std::make_unique<Scratch>(make());
    use(*scratch);
    const std::lock_guard lock(mutex_);
    free_.push_back(std::move(scratch));
  }

 private:
  std::mutex mutex_;
  std::vector<std::unique_ptr<Scratch>> free_;
};

}  // namespace nerode::kernels
