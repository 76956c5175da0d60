#include "python/open_files.hpp"

#include "python/threads.hpp"

namespace nerode::python {
namespace {

constexpr std::size_t kBlockSize = 1 << 20;

}  // namespace

std::string name_of_open_file(const Argument& file) {
  const Argument name(py::getattr(file.object(), "name", py::none()), "name");
  return name.is_str() ? name.text() : "<file>";
}

OpenInput::OpenInput(const Argument& file) : file_(file) {
  stream_.exceptions(std::ios::badbit);  // so that it passes on what read() raises
  read_block();
}

void OpenInput::read_block() {
  const Argument block(file_.object().attr("read")(kBlockSize), "file.read()");
  is_decoded_ = block.is_str();
  block_ = block.content();
  setg(block_.data(), block_.data(), block_.data() + block_.size());
}

OpenInput::int_type OpenInput::underflow() {
  if (!block_.empty()) with_gil([this] { read_block(); });
  return block_.empty() ? traits_type::eof() : traits_type::to_int_type(block_[0]);
}

// Many text files are no io.TextIOBase, such as those of tempfile, so this tries the file with bytes.
OpenOutput::OpenOutput(const Argument& file) : file_(file.object()) {
  try {
    file_.attr("write")(py::bytes());
  } catch (const py::error_already_set& error) {
    if (!error.matches(PyExc_TypeError)) throw;
    decoder_ = py::module_::import("codecs").attr("getincrementaldecoder")("utf-8")("surrogateescape");
  }
}

void OpenOutput::write(std::string_view bytes) {
  for (std::size_t at = 0; at < bytes.size(); at += kBlockSize) {
    if (block_.append(bytes.substr(at, kBlockSize)).size() >= kBlockSize) hand_over(/*is_last=*/false);
  }
}

void OpenOutput::hand_over(bool is_last) {
  with_gil([&] {
    if (decoder_) {
      file_.attr("write")(decoder_.attr("decode")(py::bytes(block_), is_last));
      return;
    }
    // An unbuffered file, such as a socket's, may take only a part, or if it does not block, nothing.
    const bool is_raw = py::isinstance(file_, py::module_::import("io").attr("RawIOBase"));
    for (std::string_view rest = block_; !rest.empty();) {
      const py::object count = file_.attr("write")(py::bytes(rest));
      if (is_raw && !py::bool_(count))
        throw SystemError("the file takes no more for now; give one that blocks");
      rest.remove_prefix(is_raw ? Argument(count, "file.write()").count_up_to(rest.size()) : rest.size());
    }
  });
  block_.clear();
}

}  // namespace nerode::python
