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
    const py::object bytes = py::bytes(block_);
    file_.attr("write")(decoder_ ? decoder_.attr("decode")(bytes, is_last) : bytes);
  });
  block_.clear();
}

}  // namespace nerode::python
