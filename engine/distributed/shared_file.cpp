#include "distributed/shared_file.hpp"

#include <fcntl.h>
#include <mpi.h>

#include <csignal>

#include "io/descriptor.hpp"
#include "io/replacing.hpp"

namespace nerode::distributed {
namespace {

std::atomic<const char*> unfinished_file = nullptr;

// mpirun ends the other ranks with a signal when one has died.
extern "C" void end_without_trace(int signal) {
  remove_unfinished_file();
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

void remove_unfinished_file() {
  if (const char* name = unfinished_file.load()) unlink(name);
}

// The file under its temporary name, which the root makes and which no failure leaves behind.
class SharedFile::Draft {
 public:
  Draft(const World& world, const std::filesystem::path& target, const std::string& name)
      : path(target.parent_path() / ("." + target.filename().string() + ".part")) {
    if (world.is_root()) {
      unlink(path.c_str());
      file = detail::Descriptor(open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
      if (file.get() < 0) detail::throw_file_error(name, "cannot write it");
    }
    unfinished_file = path.c_str();
    for (const int signal : {SIGTERM, SIGINT}) std::signal(signal, end_without_trace);
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() {
    unfinished_file = nullptr;
    // Another rank might come here so late that the file is already the next job's.
    if (file.get() >= 0) unlink(path.c_str());
  }

  const std::filesystem::path path;
  detail::Descriptor file;  // on the root
};

// Each rank opens the file by itself. Closing one that was opened together waits for all ranks, which a rank
// that has failed must not do.
class SharedFile::Handle {
 public:
  Handle(const std::filesystem::path& path, std::string name)
      : name_(std::move(name)), plain_(open(path.c_str(), O_WRONLY | O_CLOEXEC)) {
    if (plain_.get() < 0) detail::throw_file_error(name_, "cannot write it from every rank");
    // Open MPI 4.1 overruns a buffer of 256 bytes on a long path, and ROMIO takes what comes before a colon
    // for the kind of file system. The open descriptor is another name for such a file.
    constexpr std::size_t kLongestPath = 200;
    const bool awkward = path.native().size() > kLongestPath || path.native().find(':') != std::string::npos;
    const std::string spelled = awkward ? "/proc/self/fd/" + std::to_string(plain_.get()) : path.native();
    check(MPI_File_open(MPI_COMM_SELF, spelled.c_str(), MPI_MODE_WRONLY, MPI_INFO_NULL, &file_));
  }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() {
    if (file_ != MPI_FILE_NULL) MPI_File_close(&file_);
  }

  void write(std::uint64_t offset, std::span<const std::byte> bytes) {
    constexpr std::size_t kLargestPiece = 1 << 30;  // MPI counts in an int
    while (!bytes.empty()) {
      MPI_Status status{};
      int count = static_cast<int>(std::min(bytes.size(), kLargestPiece));
      errno = 0;
      check(
          MPI_File_write_at(file_, static_cast<MPI_Offset>(offset), bytes.data(), count, MPI_BYTE, &status));
      // Open MPI shows a full disk only by what it did not write.
      MPI_Get_count(&status, MPI_BYTE, &count);
      if (count <= 0) check(MPI_ERR_IO);
      bytes = bytes.subspan(count);
      offset += count;
    }
  }

  void close() {
    errno = 0;
    check(MPI_File_sync(file_));
    check(MPI_File_close(&file_));
  }

 private:
  // The system's own cause says more than MPI's, where there is one.
  void check(int code) const {
    if (code == MPI_SUCCESS) return;
    if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG)
      detail::throw_file_error(name_, "cannot write it");
    std::array<char, MPI_MAX_ERROR_STRING> text{};
    int length = 0;
    MPI_Error_string(code, text.data(), &length);
    throw SystemError(name_ + ": cannot write it: " + std::string(text.data(), length));
  }

  std::string name_;
  detail::Descriptor plain_;  // opening it shows why a rank cannot, which MPI does not
  MPI_File file_ = MPI_FILE_NULL;
};

SharedFile::SharedFile(World& world, const std::filesystem::path& path)
    : world_(world),
      name_(path.string()),
      target_(std::filesystem::absolute(detail::behind_links(path))),
      draft_(std::make_unique<Draft>(world, target_, name_)) {
  world.barrier();
  handle_ = std::make_unique<Handle>(draft_->path, name_);
}

SharedFile::~SharedFile() = default;

void SharedFile::write(std::uint64_t offset, std::span<const std::byte> bytes) {
  handle_->write(offset, bytes);
}

void SharedFile::commit() {
  handle_->close();
  world_.barrier();
  if (world_.is_root()) {
    detail::inherit_permissions(draft_->file.get(), target_);
    detail::inherit_owner(draft_->file.get(), target_);
    if (rename(draft_->path.c_str(), target_.c_str()) != 0)
      detail::throw_file_error(name_, "cannot write it");
    detail::sync_name(target_);
  }
  world_.barrier();
}

}  // namespace nerode::distributed
