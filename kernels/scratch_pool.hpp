// Lends scratch objects to tasks. It makes no more of them than there are tasks running at once.
#pragma once

#include <memory>
#include <mutex>
#include <vector>

namespace nerode::kernels {

template <class Scratch>
class ScratchPool {
 public:
  // Calls use(scratch), with one that make() returns if none is free. If use() throws, its scratch is
  // dropped.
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
