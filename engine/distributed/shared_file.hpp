// A result that all ranks write at once, and that replaces its target when it is whole.
//
// Two machines may not simply write into one page of a file: on NFS each sends back the whole page as it
// remembers it. MPI-IO knows which file systems need locks for that, so every write goes through it.
#pragma once

#include <filesystem>
#include <span>

#include "distributed/world.hpp"

namespace nerode::distributed {

class SharedFile {
 public:
  // Every rank calls the constructor and commit(). All must be able to open the file, so unlike other outputs
  // it has a name while it is written.
  SharedFile(World& world, const std::filesystem::path& path);
  SharedFile(const SharedFile&) = delete;
  SharedFile& operator=(const SharedFile&) = delete;
  ~SharedFile();

  // No two ranks write the same byte.
  void write(std::uint64_t offset, std::span<const std::byte> bytes);
  void commit();

 private:
  class Draft;
  class Handle;

  World& world_;
  std::string name_;
  std::filesystem::path target_;
  std::unique_ptr<Draft> draft_;
  std::unique_ptr<Handle> handle_;
};

// Removes the SharedFile that is being written, if any, for a process that is about to end without unwinding.
// Safe in a signal handler.
void remove_unfinished_file();

}  // namespace nerode::distributed
