// Saves a job between rounds.
//
// Each rank writes a file of its own, beside the one from the time before. Once all have, the root replaces
// the manifest that says which of the two counts. Each is on the disk before the next step, so a job may be
// killed, or the power cut, at any moment.
#pragma once

#include <filesystem>
#include <functional>

#include "distributed/world.hpp"
#include "io/input.hpp"
#include "io/output.hpp"

namespace nerode::distributed {

// One list of calls both saves and loads.
class Archive {
 public:
  // One of the two is null.
  Archive(Operation& operation, detail::Input* input, Output* output)
      : operation_(operation), input_(input), output_(output) {}

  Operation& operation() const { return operation_; }
  bool is_loading() const { return input_ != nullptr; }

  template <class... Values>
  void values(Values&... plain) {
    (transfer(std::as_writable_bytes(std::span(&plain, 1))), ...);
  }
  template <class... Items>
  void arrays(Buffer<Items>&... buffers) {
    (array(buffers), ...);
  }

 private:
  template <class Item>
  void array(Buffer<Item>& buffer) {
    std::uint64_t size = buffer.size();
    values(size);
    if (is_loading()) buffer = Buffer<Item>(operation_, size);
    transfer(std::as_writable_bytes(std::span(buffer)));
  }
  // With a checksum, so that nothing damaged is ever used.
  void transfer(std::span<std::byte> bytes);

  Operation& operation_;
  detail::Input* input_;
  Output* output_;
  std::uint64_t offset_ = 0;
};

struct CheckpointOptions {
  std::optional<std::filesystem::path> folder = {};
  // By default, saving takes at most a tenth of the time.
  std::optional<double> interval = {};
};

class Checkpoint {
 public:
  enum Stage : std::uint32_t { kNothing, kExploring, kExplored, kRefining, kRefined };
  using Contents = std::function<void(Archive&)>;

  // Throws InputError if the folder has the checkpoint of a job with another fingerprint.
  Checkpoint(Operation& operation, World& world, CheckpointOptions options, std::uint64_t fingerprint);
  // Whether the constructor would refuse the checkpoint that is in the folder.
  static bool is_of_another_job(Operation& operation, World& world, const CheckpointOptions& options,
                                std::uint64_t fingerprint);

  // What can be loaded.
  Stage stage() const { return found_; }
  void load(const Contents& contents);
  void save_if_due(Stage stage, const Contents& contents);
  // Once the root has put the job's files in place.
  void remove();

 private:
  using Clock = std::chrono::steady_clock;

  std::filesystem::path shard_path(std::uint64_t generation) const;
  std::filesystem::path manifest_path() const;
  std::string job() const;

  Operation& operation_;
  World& world_;
  CheckpointOptions options_;
  std::uint64_t fingerprint_;
  Stage found_ = kNothing;
  std::uint64_t generation_ = 0;
  Clock::time_point saved_ = Clock::now();
  std::chrono::duration<double> pause_{1};
};

}  // namespace nerode::distributed
