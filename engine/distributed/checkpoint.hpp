// Saves a job between rounds.
//
// Each rank writes a file of its own, beside the one from the time before. Once all have, the root replaces
// the manifest that says which of the two counts. Each is on the disk before the next step, so a job may be
// killed, or the power cut, at any moment.
//
// What the ranks save makes sense only for one automaton, state for state, and the job's *fingerprint* is a
// hash of that automaton. A later release may make another automaton of the same pattern or file. So the
// folder also holds the automaton itself, and the manifest has the job's *source*, a hash of what the user
// gave. A job with the same source resumes on the automaton that is held.
#pragma once

#include <filesystem>
#include <functional>

#include "distributed/world.hpp"
#include "io/input.hpp"
#include "io/output.hpp"

namespace nerode::distributed {

// Reads or writes a rank's file. Both go through the same calls, so one function describes what a phase saves
// and loads.
class Archive {
 public:
  // Loads from `input` or saves to `output`. The other is null.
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
  // Reads or writes the bytes, followed by a checksum, so that nothing damaged is ever used.
  void transfer(std::span<std::byte> bytes);

  Operation& operation_;
  detail::Input* input_;
  Output* output_;
  std::uint64_t offset_ = 0;
};

struct CheckpointOptions {
  std::optional<std::filesystem::path> folder = {};
  // The seconds between saves. By default, saving takes at most a tenth of the time.
  std::optional<double> interval = {};
};

class Checkpoint {
 public:
  enum Stage : std::uint32_t { kNothing, kExploring, kExplored, kRefining, kRefined };
  using Contents = std::function<void(Archive&)>;

  // The source of a job whose input cannot be read twice, such as a pipe. It matches no other.
  static constexpr std::uint64_t kNoSource = 0;

  // Throws InputError if the folder has the checkpoint of a job with another fingerprint.
  Checkpoint(Operation& operation, World& world, CheckpointOptions options, std::uint64_t fingerprint);
  // Whether the constructor would refuse the checkpoint that is in the folder.
  static bool is_of_another_job(Operation& operation, World& world, const CheckpointOptions& options,
                                std::uint64_t fingerprint);
  // Returns, on the root, the automaton that the folder holds for a job with this source, as .nrd. It is
  // empty if there is none.
  static std::string held_input(Operation& operation, World& world, const CheckpointOptions& options,
                                std::uint64_t source);
  // Puts the job's automaton in the folder, before the first save. Only the root's arguments count.
  void hold_input(std::uint64_t source, std::string_view nrd);

  // The stage of the checkpoint that was found, which load() loads.
  Stage stage() const { return found_; }
  void load(const Contents& contents);
  void save_if_due(Stage stage, const Contents& contents);
  // Removes the checkpoint. The root must have put the job's results in place before.
  void remove();

 private:
  using Clock = std::chrono::steady_clock;

  std::filesystem::path shard_path(std::uint64_t generation) const;
  std::filesystem::path manifest_path() const;

  Operation& operation_;
  World& world_;
  CheckpointOptions options_;
  std::uint64_t fingerprint_;
  std::uint64_t source_ = kNoSource;
  Stage found_ = kNothing;
  std::uint64_t generation_ = 0;
  Clock::time_point saved_ = Clock::now();
  std::chrono::duration<double> pause_{1};
};

}  // namespace nerode::distributed
