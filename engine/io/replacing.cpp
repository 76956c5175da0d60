#include "io/replacing.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <set>
#include <vector>

namespace nerode::detail {

// The first free name beside the target with which create(name) succeeds. Empty if it fails otherwise.
template <class Create>
std::filesystem::path NewFile::hidden_name(const Create& create) const {
  for (int attempt = 0;; ++attempt) {
    std::filesystem::path name = target_.parent_path() / fmt::format(".nerode-{}-{}.tmp", getpid(), attempt);
    if (create(name.c_str()) >= 0) return name;
    if (errno != EEXIST) return {};
  }
}

NewFile::NewFile(const std::filesystem::path& path)
    : name_(path.string()), in_place_(is_written_in_place(path)) {
  if (in_place_) {
    file_ = Descriptor(open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
    check(file_.get());
    return;
  }
  target_ = behind_links(path);
  if (access(target_.c_str(), F_OK) == 0) check(access(target_.c_str(), W_OK));
  // A file with no name vanishes even if the process is killed. Not every file system has them.
  const std::filesystem::path directory = target_.has_parent_path() ? target_.parent_path() : ".";
  if (access("/proc/self/fd", X_OK) == 0)
    file_ = Descriptor(open(directory.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666));
  if (file_.get() < 0) {
    temporary_ = hidden_name([&](const char* name) {
      file_ = Descriptor(open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
      return file_.get();
    });
    check(file_.get());
  }
  inherit_permissions(file_.get(), target_);
}

NewFile::~NewFile() {
  if (!temporary_.empty()) unlink(temporary_.c_str());
  if (!backup_.empty()) unlink(backup_.c_str());
}

void NewFile::check(ssize_t result) const {
  if (result < 0) throw_file_error(name_, "cannot write it");
}

void NewFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(file_.get(), bytes.data(), bytes.size());
    if (count < 0 && errno == EINTR) continue;
    check(count);
    bytes.remove_prefix(count);
    written_ += count;
  }
  start_writeback();
}

// Lets the disk work while the rest is made, so that the sync at the end has little left to wait for.
void NewFile::start_writeback() {
  constexpr std::uint64_t kStep = 8 << 20;
  if (in_place_ || written_ - started_ < kStep) return;
  sync_file_range(file_.get(), static_cast<off_t>(started_), static_cast<off_t>(written_ - started_),
                  SYNC_FILE_RANGE_WRITE);
  started_ = written_;
}

// Leaves nothing to do but the rename.
void NewFile::seal() {
  if (temporary_.empty()) {
    const std::string self = fmt::format("/proc/self/fd/{}", file_.get());
    temporary_ = hidden_name(
        [&](const char* name) { return linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW); });
    if (temporary_.empty()) check(-1);
  }
  inherit_owner(file_.get(), target_);
  check(close(file_.release()));
}

void NewFile::keep_old() {
  had_old_ = access(target_.c_str(), F_OK) == 0;
  if (had_old_) backup_ = hidden_name([&](const char* name) { return link(target_.c_str(), name); });
}

void NewFile::restore_old() {
  if (!had_old_) unlink(target_.c_str());
  // If even this fails, the old content must stay under its hidden name.
  if (!backup_.empty()) rename(std::exchange(backup_, {}).c_str(), target_.c_str());
}

void NewFile::replace_together(std::span<const std::shared_ptr<NewFile>> files) {
  std::vector<NewFile*> renamed;
  for (const std::shared_ptr<NewFile>& file : files) {
    if (file->in_place_) {
      file->check(close(file->file_.release()));
    } else {
      sync_content(file->file_.get(), file->name_);
      renamed.push_back(file.get());
    }
  }
  for (NewFile* file : renamed) {
    file->seal();
    if (file != renamed.back()) file->keep_old();
  }
  std::size_t done = 0;
  try {
    for (NewFile* file : renamed) {
      file->check(rename(file->temporary_.c_str(), file->target_.c_str()));
      file->temporary_.clear();
      ++done;
    }
  } catch (const Error&) {
    while (done > 0) renamed[--done]->restore_old();
    throw;
  }
  for (NewFile* file : renamed) {
    if (!file->backup_.empty()) unlink(std::exchange(file->backup_, {}).c_str());
  }
  std::set<std::filesystem::path> folders;
  for (const NewFile* file : renamed) {
    if (folders.insert(file->target_.parent_path()).second) sync_name(file->target_);
  }
}

bool is_written_in_place(const std::filesystem::path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return false;
  const std::string& name = path.native();
  return !S_ISREG(status.st_mode) || name.starts_with("/dev/std") || name.starts_with("/dev/fd/") ||
         name.starts_with("/proc/");
}

std::filesystem::path behind_links(std::filesystem::path path) {
  constexpr int kMostLinks = 40;  // as in Linux
  std::error_code error;
  for (int link = 0; link < kMostLinks && std::filesystem::is_symlink(path, error); ++link)
    path = path.parent_path() / std::filesystem::read_symlink(path, error);
  return path;
}

void inherit_permissions(int file, const std::filesystem::path& old) {
  struct stat status {};
  if (stat(old.c_str(), &status) == 0) fchmod(file, status.st_mode & ACCESSPERMS);
}

void inherit_owner(int file, const std::filesystem::path& old) {
  struct stat status {};
  if (stat(old.c_str(), &status) != 0) return;
  // Only root may give a file away, but anyone may give it to a group of their own.
  for (const uid_t owner : {status.st_uid, static_cast<uid_t>(-1)}) {
    if (fchown(file, owner, status.st_gid) == 0) return;
  }
}

void sync_content(int file, const std::string& name) {
  // Some file systems cannot sync at all, and say so with these two.
  if (fsync(file) != 0 && errno != EINVAL && errno != ENOTSUP) throw_file_error(name, "cannot write it");
}

void sync_name(const std::filesystem::path& path) {
  const std::filesystem::path folder = std::filesystem::absolute(behind_links(path)).parent_path();
  const Descriptor file(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (file.get() < 0 && errno == EACCES) return sync();  // a folder may be writable and yet not readable
  if (file.get() < 0) throw_file_error(folder.string(), "cannot write it");
  sync_content(file.get(), folder.string());
}

}  // namespace nerode::detail
