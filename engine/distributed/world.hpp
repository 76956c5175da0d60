// The ranks of one job. Only this and shared_file.cpp use MPI.
//
// Every rank makes the same calls in the same order. Each call begins by asking whether some rank has failed,
// so a rank that fails has only to say so, and all the others throw PeerFailure from the call that they are
// in.
#pragma once

#include <exception>
#include <string>
#include <vector>

#include "kernels/scan.hpp"
#include "runtime/operation.hpp"

namespace nerode::distributed {

using detail::Operation;
using kernels::Buffer;
using kernels::Chunk;

// Words for each rank, or from each.
using Mail = kernels::Buckets<std::uint32_t>;

class PeerFailure : public std::exception {};

class World {
 public:
  static constexpr std::size_t kMostRanks = 0xffff;

  World(int& argc, char**& argv);
  World(const World&) = delete;
  World& operator=(const World&) = delete;
  ~World();

  std::uint32_t rank() const { return rank_; }
  std::uint32_t size() const { return size_; }
  bool is_root() const { return rank_ == 0; }
  // The number of ranks on this machine, this one included.
  std::uint32_t local_ranks() const { return local_ranks_; }
  // Whether MPI allows threads beside the one that calls it.
  bool allows_threads() const { return allows_threads_; }
  // The bytes that this rank has sent to others.
  std::uint64_t bytes_sent() const { return bytes_sent_; }

  std::uint64_t sum(std::uint64_t value);
  bool any(bool holds) { return sum(holds ? 1 : 0) != 0; }
  void barrier() { sum(0); }
  // Returns the value of each rank.
  std::vector<std::uint64_t> gather(std::uint64_t value);
  std::uint64_t greatest(std::uint64_t value) { return std::ranges::max(gather(value)); }
  // Each element becomes the union, or the least, of those of all ranks.
  void unite(std::span<std::uint64_t> words);
  void lower(std::span<std::uint32_t> values);
  void broadcast(std::string& bytes);
  // Sends each rank its words, and returns the words from each.
  Mail exchange(Operation& operation, const Mail& out);

  // Tells the other ranks that this one has failed, in place of its next call. Returns whether it is the
  // lowest rank that failed, which is the one to print its message.
  bool fail() { return meet(0, true).second == rank_; }

 private:
  // Returns the sum of the values, and the lowest rank that has failed, or size() if none has.
  std::pair<std::uint64_t, std::uint32_t> meet(std::uint64_t value, bool failed) const;

  std::uint32_t rank_ = 0;
  std::uint32_t size_ = 1;
  std::uint32_t local_ranks_ = 1;
  bool allows_threads_ = false;
  std::uint64_t bytes_sent_ = 0;
};

}  // namespace nerode::distributed
