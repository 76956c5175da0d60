// Puts numbered rows in order, a slice at a time: on the root, or on all ranks, which write their parts of
// one file.
#include <fcntl.h>

#include <csignal>
#include <map>
#include <numeric>

#include "automata/columns.hpp"
#include "distributed/mail.hpp"
#include "distributed/phases.hpp"
#include "formats/descriptor.hpp"
#include "formats/formats.hpp"
#include "formats/nrd.hpp"

namespace nerode::distributed {
namespace {

namespace nrd = detail::nrd;

// A record is a number, a label, and then the cells, or the number of edges and the edges.
class RowPost {
 public:
  RowPost(Run& run, World& world, const Numbered& dfa)
      : run_(run), world_(world), dfa_(dfa), dense_(dfa.rows.layout == Layout::dense) {}

  // How many states make a batch. A multiple of 64, so that the words of a bitset have one writer.
  std::uint64_t slice() { return (batch_size(run_) / world_.greatest(dfa_.rows.row_weight()) / 64 + 1) * 64; }

  // Each of the first `ranks` gets `per_rank` states, starting at `first`.
  Buffer<std::uint32_t> send(std::uint64_t first, std::uint64_t per_rank, std::uint32_t ranks) {
    Mail out{Buffer<std::uint32_t>(run_), Buffer<std::uint64_t>::zeros(run_, 1)};
    for (std::uint32_t peer = 0; peer < world_.size(); ++peer) {
      for (;
           next_ < dfa_.numbers.size() && dfa_.numbers[next_] < first + per_rank * std::min(peer + 1, ranks);
           ++next_) {
        out.items.append(std::array{dfa_.numbers[next_], dfa_.rows.label(next_)});
        if (dense_) {
          out.items.append(detail::DenseRows(dfa_.rows).row(next_));
          continue;
        }
        const std::span<const detail::Edge> row = detail::CompressedRows(dfa_.rows).row(next_);
        out.items.push_back(static_cast<std::uint32_t>(row.size()));
        for (const auto [column, target] : row) out.items.append(std::array{column, target});
      }
      out.offsets.push_back(out.items.size());
    }
    return world_.exchange(run_, out).items;
  }

  // The graph of those states. Column c becomes columns[c], or is dropped for kNone.
  Graph graph_of(std::span<const std::uint32_t> records, std::uint64_t first,
                 std::span<const std::uint32_t> columns, Graph blank) const {
    Buffer<const std::uint32_t*> rows(run_, blank.states);
    for (std::size_t at = 0; at < records.size();
         at += dense_ ? 2 + columns.size() : 3 + 2 * std::size_t{records[at + 2]})
      rows[records[at] - first] = &records[at + 1];
    fill_rows(run_, blank, dfa_.rows.row_weight(), [&](std::size_t state, auto emit) {
      const std::uint32_t* row = rows[state] + 1;
      for (std::size_t at = 0; at < (dense_ ? columns.size() : row[0]); ++at) {
        const std::uint32_t column = columns[dense_ ? at : row[1 + 2 * at]];
        const std::uint32_t target = row[dense_ ? at : 2 + 2 * at];
        if (column != kNone && target != kNone) emit(column, target);
      }
    });
    blank.acceptance =
        detail::Acceptance::from(run_, blank.states, true, [&](std::size_t state) { return *rows[state]; });
    return blank;
  }

 private:
  Run& run_;
  World& world_;
  const Numbered& dfa_;
  bool dense_;
  std::size_t next_ = 0;
};

// The columns that are equal on every rank, numbered by their first.
std::vector<std::uint32_t> common_classes(Run& run, World& world, const Graph& rows) {
  const std::vector<std::uint32_t> leaders = equal_columns(run, rows);
  std::vector<std::uint32_t> classes(rows.columns);
  for (std::uint32_t peer = 0; peer < world.size(); ++peer) {
    std::vector<std::uint32_t> theirs =
        peer == world.rank() ? leaders : std::vector<std::uint32_t>(rows.columns, kNone);
    world.lower(theirs);
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> numbers;
    for (std::size_t column = 0; column < classes.size(); ++column)
      classes[column] = numbers.try_emplace({classes[column], theirs[column]}, numbers.size()).first->second;
  }
  return classes;
}

std::atomic<const char*> unfinished_file = nullptr;

// mpirun ends the other ranks with this signal when one has died.
extern "C" void remove_unfinished_file(int signal) {
  if (const char* name = unfinished_file.load()) unlink(name);
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

// All ranks must be able to open the file, so unlike other outputs it has a name while it is written.
class SharedFile {
 public:
  SharedFile(World& world, const std::filesystem::path& path)
      : world_(world),
        name_(path.string()),
        target_(std::filesystem::weakly_canonical(path)),
        temporary_(target_.parent_path() / ("." + target_.filename().string() + ".part")) {
    if (world.is_root()) unlink(temporary_.c_str());
    if (world.is_root()) reopen(O_CREAT | O_EXCL);
  }
  SharedFile(const SharedFile&) = delete;
  SharedFile& operator=(const SharedFile&) = delete;
  ~SharedFile() {
    unfinished_file = nullptr;
    // Another rank might come here so late that the file is already the next job's.
    if (world_.is_root()) unlink(temporary_.c_str());
  }

  int descriptor() const { return file_.get(); }

  // Afterwards each rank sees what all have written, even on a network's file system.
  void synchronize() {
    unfinished_file = temporary_.c_str();
    for (const int signal : {SIGTERM, SIGINT}) std::signal(signal, remove_unfinished_file);
    if (file_.get() >= 0) check(close(file_.release()));
    world_.barrier();
    reopen(0);
  }

  template <class Items>
  void write(std::uint64_t offset, const Items& items) {
    for (std::span<const std::byte> bytes = std::as_bytes(std::span(items)); !bytes.empty();) {
      const ssize_t count = pwrite(file_.get(), bytes.data(), bytes.size(), static_cast<off_t>(offset));
      if (count < 0 && errno == EINTR) continue;
      check(count);
      bytes = bytes.subspan(count);
      offset += count;
    }
  }

  void commit() {
    check(close(file_.release()));
    world_.barrier();
    std::error_code absent;
    const std::filesystem::file_status old = std::filesystem::status(target_, absent);
    if (world_.is_root() && !absent) std::filesystem::permissions(temporary_, old.permissions(), absent);
    if (world_.is_root()) check(rename(temporary_.c_str(), target_.c_str()));
    world_.barrier();
  }

 private:
  void check(ssize_t result) const {
    if (result < 0)
      detail::throw_file_error(name_,
                               world_.is_root() ? "cannot write it" : "cannot write it from every rank");
  }
  void reopen(int flags) {
    file_ = detail::Descriptor(open(temporary_.c_str(), O_RDWR | O_CLOEXEC | flags, 0666));
    check(file_.get());
  }

  World& world_;
  std::string name_;
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  detail::Descriptor file_;
};

void write_rows(Run& run, World& world, const Numbered& dfa, std::span<const std::uint32_t> columns,
                const nrd::Header& header, SharedFile& file) {
  const nrd::Starts starts = header.starts();
  const Layout layout = (header.flags & nrd::kDense) != 0 ? Layout::dense : Layout::compressed;
  RowPost post(run, world, dfa);
  const std::uint64_t slice = post.slice();
  for (std::uint64_t done = 0, edges = 0; done < dfa.states; run.reached(done += slice * world.size())) {
    const std::uint64_t first = std::min(done + slice * world.rank(), dfa.states);
    Graph piece = post.graph_of(post.send(done, slice, world.size()), first, columns,
                                blank_dfa(run, std::min(slice, dfa.states - first),
                                          static_cast<std::uint32_t>(header.columns), layout));
    file.write(starts[nrd::kAccepting] + first / 8, piece.acceptance.accepting.words());
    file.write(starts[nrd::kTags] + first * sizeof(Tag),
               piece.acceptance.tags);  // where none is written, the file reads as 0
    file.write(starts[nrd::kCells] + first * header.columns * sizeof(std::uint32_t), piece.cells);
    if (layout == Layout::dense) continue;
    std::vector<std::uint64_t> before = world.gather(piece.edges.size());
    const std::uint64_t total = kernels::accumulate_in_place(before);
    const std::uint64_t base = std::exchange(edges, edges + total) + before[world.rank()];
    for (std::uint64_t& offset : piece.offsets) offset += base;
    file.write(starts[nrd::kOffsets] + (first + 1) * sizeof(std::uint64_t),
               std::span(piece.offsets).subspan(1));
    file.write(starts[nrd::kEdges] + base * sizeof(detail::Edge), piece.edges);
  }
}

}  // namespace

detail::SharedGraph gather_on_root(Run& run, World& world, const Numbered& dfa) {
  run.begin_phase("gather");
  const auto words = static_cast<double>(world.sum(dfa.rows.bytes() + 20 * dfa.numbers.size()));
  if (world.is_root())
    run.require(2 * words, "writing the result from one rank, as every format but .nrd is,");
  RowPost post(run, world, dfa);
  const std::uint64_t slice = post.slice();
  Buffer<std::uint32_t> records(run);
  for (std::uint64_t first = 0; first < dfa.states; first += slice)
    records.append(post.send(first, slice, 1));
  if (!world.is_root()) return nullptr;
  std::vector<std::uint32_t> columns(dfa.rows.columns);
  std::iota(columns.begin(), columns.end(), 0);
  Graph graph =
      post.graph_of(records, 0, columns, blank_dfa(run, dfa.states, dfa.rows.columns, dfa.rows.layout));
  graph.initial[0] = dfa.initial;
  return share(std::move(graph));
}

void write_in_shards(Run& run, World& world, const Numbered& dfa, const detail::Machine& like,
                     const std::filesystem::path& path) {
  run.begin_phase("write");
  std::vector<std::uint32_t> columns = common_classes(run, world, dfa.rows);
  const detail::SharedColumns merged = share(like.columns->merged(columns));
  std::uint32_t fresh = 0;
  for (std::uint32_t& column : columns) column = column == fresh ? fresh++ : kNone;
  const std::uint64_t edges = world.sum(with_rows(dfa.rows, [&](auto rows) {
    return kernels::sum_chunks(run, run.split(dfa.rows.states, dfa.rows.row_weight()), [&](Chunk chunk) {
      std::uint64_t count = 0;
      for (std::size_t state = chunk.begin; state < chunk.end; ++state)
        rows.for_edges(
            state, [&](std::uint32_t column, std::uint32_t) { count += columns[column] != kNone ? 1 : 0; });
      return count;
    });
  }));
  const Layout layout = detail::smaller_layout(dfa.states, merged->columns(), edges);
  const nrd::Frame frame(run, {like.alphabet, merged, nullptr},
                         {.states = dfa.states,
                          .initial = 1,
                          .edges = edges,
                          .layout = layout,
                          .tagged = world.any(dfa.rows.acceptance.tagged())});
  const nrd::Starts starts = frame.header.starts();

  SharedFile file(world, path);
  file.synchronize();
  if (world.is_root()) {
    for (const auto& [array, bytes] : frame.arrays()) file.write(starts[array], bytes);
    file.write(starts[nrd::kInitial], std::array{dfa.initial});
  }
  write_rows(run, world, dfa, columns, frame.header, file);
  file.synchronize();
  const std::uint64_t checksum = world.sum(
      nrd::checksum_share(run, file.descriptor(), path.string(), frame.header, world.rank(), world.size()));
  if (world.is_root()) file.write(starts[nrd::kChecksum], std::array{checksum});
  file.commit();
}

}  // namespace nerode::distributed
