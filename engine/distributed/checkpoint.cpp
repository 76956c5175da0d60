#include "distributed/checkpoint.hpp"

#include <fmt/core.h>

#include <sstream>

#include "formats/native/nrd.hpp"
#include "io/descriptor.hpp"
#include "io/replacing.hpp"

namespace nerode::distributed {
namespace {

// Version 2 added the source and the held automaton. The ranks' files are the same in both.
constexpr int kCheckpointVersion = 2;

// Writes a file. Its content and its name are on the disk when this returns.
void write_durably(const std::filesystem::path& path, const std::function<void(Output&)>& write) {
  const std::unique_ptr<Output> output = file_output(path);
  write(*output);
  output->commit();
}

// A checkpoint is lost with any new folder above it, so their names are synced too.
void make_folder(const std::filesystem::path& folder) {
  std::filesystem::path made;
  for (const std::filesystem::path& part : folder) {
    std::error_code error;
    if (std::filesystem::create_directory(made /= part, error)) detail::sync_name(made);
  }
  if (access((folder / ".").c_str(), W_OK) != 0)
    detail::throw_file_error(folder.string(), "cannot keep checkpoints there");
}

}  // namespace

void Archive::transfer(std::span<std::byte> bytes) {
  const std::span text(reinterpret_cast<char*>(bytes.data()), bytes.size());
  const bool whole = !is_loading() || input_->read(text) == text.size();
  const std::uint64_t checksum = whole ? detail::nrd::checksum_of(operation_, bytes, offset_) : 0;
  offset_ += bytes.size() + sizeof checksum;
  const std::string_view seal(reinterpret_cast<const char*>(&checksum), sizeof checksum);
  if (!is_loading()) {
    output_->write({text.data(), text.size()});
    return output_->write(seal);
  }
  if (!whole || input_->peek(seal.size()) != seal)
    input_->fail(0, "this checkpoint is damaged; remove its folder to start again");
  input_->skip(seal.size());
}

namespace {

constexpr const char* kManifest = "manifest";
constexpr const char* kHeldInput = "checkpoint-input.nrd";

struct Manifest {
  int version = kCheckpointVersion;
  std::uint32_t ranks = 0;
  std::uint64_t fingerprint = 0;
  std::uint32_t stage = Checkpoint::kNothing;
  std::uint64_t generation = 0;
  std::uint64_t source = Checkpoint::kNoSource;

  std::string text() const {
    return fmt::format("nerode checkpoint {}\nranks {}\njob {:016x}\n{} {}\n", version, ranks, fingerprint,
                       stage, generation) +
           (version > 1 ? fmt::format("source {:016x}\n", source) : "");
  }
};

// Returns nothing if the folder has no manifest. Throws ParseError if it is not one that text() writes.
std::optional<Manifest> read_manifest(Operation& operation, World& world, const CheckpointOptions& options) {
  if (!options.folder) return std::nullopt;
  const std::filesystem::path path = *options.folder / kManifest;
  std::string text;
  if (world.is_root() && std::filesystem::exists(path))
    text = detail::Input::of_file(operation, path).peek(1024);
  world.broadcast(text);
  if (text.empty()) return std::nullopt;
  Manifest found;
  std::string word;
  std::istringstream(text) >> word >> word >> found.version >> word >> found.ranks >> word >> std::hex >>
      found.fingerprint >> std::dec >> found.stage >> found.generation >> word >> std::hex >> found.source;
  if (found.text() != text || found.version > kCheckpointVersion || found.stage > Checkpoint::kRefined) {
    throw ParseError(path.string(), 0,
                     "this checkpoint is damaged, or of a later release; remove it, or name another folder");
  }
  return found;
}

}  // namespace

Checkpoint::Checkpoint(Operation& operation, World& world, CheckpointOptions options,
                       std::uint64_t fingerprint)
    : operation_(operation), world_(world), options_(std::move(options)), fingerprint_(fingerprint) {
  if (options_.folder) make_folder(*options_.folder);
  const std::optional<Manifest> manifest = read_manifest(operation, world, options_);
  if (!manifest) return;
  if (manifest->fingerprint != fingerprint || manifest->ranks != world.size()) {
    throw ParseError(manifest_path().string(), 0,
                     "this checkpoint is of another input, command or number of ranks; run that job again, "
                     "or name another folder");
  }
  found_ = static_cast<Stage>(manifest->stage);
  generation_ = manifest->generation;
}

std::filesystem::path Checkpoint::manifest_path() const { return *options_.folder / kManifest; }

bool Checkpoint::is_of_another_job(Operation& operation, World& world, const CheckpointOptions& options,
                                   std::uint64_t fingerprint) {
  const std::optional<Manifest> manifest = read_manifest(operation, world, options);
  return manifest && manifest->fingerprint != fingerprint;
}

std::string Checkpoint::held_input(Operation& operation, World& world, const CheckpointOptions& options,
                                   std::uint64_t source) {
  const std::optional<Manifest> manifest = read_manifest(operation, world, options);
  if (!world.is_root() || !manifest || source == kNoSource || manifest->source != source) return {};
  detail::Input input = detail::Input::of_file(operation, *options.folder / kHeldInput);
  std::string nrd(input.remaining().value_or(0), '\0');
  nrd.resize(input.read(nrd));
  return nrd;
}

void Checkpoint::hold_input(std::uint64_t source, std::string_view nrd) {
  if (!options_.folder || !world_.is_root() || source == kNoSource) return;
  write_durably(*options_.folder / kHeldInput, [&](Output& output) { output.write(nrd); });
  source_ = source;
}

std::filesystem::path Checkpoint::shard_path(std::uint64_t generation) const {
  return *options_.folder / fmt::format("rank-{}.{}", world_.rank(), generation % 2);
}

void Checkpoint::load(const Contents& contents) {
  detail::Input input = detail::Input::of_file(operation_, shard_path(generation_));
  Archive archive(operation_, &input, nullptr);
  std::array<std::uint64_t, 3> stamp{};
  archive.values(stamp);
  if (stamp != std::array<std::uint64_t, 3>{fingerprint_, generation_, world_.rank()})
    input.fail(0, "this file is not of the checkpoint beside it; remove the folder to start again");
  contents(archive);
  saved_ = Clock::now();
}

void Checkpoint::save_if_due(Stage stage, const Contents& contents) {
  const Clock::time_point start = Clock::now();
  if (!options_.folder ||
      !world_.any(world_.is_root() && (start - saved_) / std::chrono::duration<double>(1) >=
                                          options_.interval.value_or(pause_.count())))
    return;
  write_durably(shard_path(++generation_), [&](Output& output) {
    Archive archive(operation_, nullptr, &output);
    std::array<std::uint64_t, 3> stamp{fingerprint_, generation_, world_.rank()};
    archive.values(stamp);
    contents(archive);
  });
  world_.barrier();
  if (world_.is_root())
    write_durably(manifest_path(), [&](Output& output) {
      output.write(
          Manifest{kCheckpointVersion, world_.size(), fingerprint_, stage, generation_, source_}.text());
    });
  world_.barrier();
  std::error_code ignored;
  std::filesystem::remove(shard_path(generation_ + 1), ignored);
  saved_ = Clock::now();
  constexpr int kWorkForEachSave = 10;  // so saving takes at most a tenth of the time
  pause_ = std::max<std::chrono::duration<double>>(pause_, kWorkForEachSave * (saved_ - start));
}

void Checkpoint::remove() {
  if (!options_.folder) return;
  std::error_code ignored;
  world_.barrier();
  // A manifest that came back without its files would stop the next job.
  if (world_.is_root() && std::filesystem::remove(manifest_path(), ignored))
    detail::sync_name(manifest_path());
  if (world_.is_root()) std::filesystem::remove(*options_.folder / kHeldInput, ignored);
  world_.barrier();
  for (const int generation : {0, 1}) std::filesystem::remove(shard_path(generation), ignored);
}

}  // namespace nerode::distributed
