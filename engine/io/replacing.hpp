// Replaces files so that no failure, not even a power cut, leaves a part of one.
//
// The new content goes to another file in the same folder, is synced, and is then renamed. The folder is
// synced last, so a result that has been reported is on the disk, and its source may be deleted.
#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>

#include "io/descriptor.hpp"

namespace nerode::detail {

// The next content of a path. If it is dropped before replace_together(), it leaves no trace. A device or a
// pipe is written in place.
class NewFile {
 public:
  explicit NewFile(const std::filesystem::path& path);
  NewFile(const NewFile&) = delete;
  NewFile& operator=(const NewFile&) = delete;
  ~NewFile();

  void write(std::string_view bytes);
  // Gives each file its path's name. If that fails for one, the others get their old content back.
  static void replace_together(std::span<const std::shared_ptr<NewFile>> files);

 private:
  void check(ssize_t result) const;
  void start_writeback();
  template <class Create>
  std::filesystem::path hidden_name(const Create& create) const;
  void seal();
  void keep_old();
  void restore_old();

  std::string name_;
  bool in_place_;
  bool had_old_ = false;
  std::filesystem::path target_;
  std::filesystem::path temporary_;  // the new content's name, once it has one
  std::filesystem::path backup_;     // a second name for the old content
  Descriptor file_;
  std::uint64_t written_ = 0;
  std::uint64_t started_ = 0;  // how much of that is on its way to the disk
};

// Whether the path is a device, a pipe or an open descriptor, none of which can be replaced.
bool is_written_in_place(const std::filesystem::path& path);
// Renaming onto a symbolic link would replace the link, and leave the file that it names as it was.
std::filesystem::path behind_links(std::filesystem::path path);

// Each gives an open file what `old` has, if that exists, and as far as the system allows.
void inherit_permissions(int file, const std::filesystem::path& old);
void inherit_owner(int file, const std::filesystem::path& old);

// Waits until an open file's content is on the disk. `name` is for the message.
void sync_content(int file, const std::string& name);
// Waits until the path's creation, renaming or removal is on the disk.
void sync_name(const std::filesystem::path& path);

}  // namespace nerode::detail
