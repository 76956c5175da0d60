#include "formats/line_parser.hpp"

namespace nerode::detail {

void LineParser::add(ScannedLines& scanned) {
  if (scanned.arcs.empty() && scanned.accepting.empty()) return;
  before_adding_scanned();
  collector_.draft.arcs.append(scanned.arcs);
  details_.append(scanned.details);
  collector_.draft.accepting.append(scanned.accepting);
  reader_.line += scanned.arcs.size() + scanned.accepting.size();
  scanned.clear();
}

void LineParser::parse_piece(std::string_view piece, ScannedLines& scanned) {
  while (!piece.empty()) {
    if (mode() != 0) {
      piece.remove_prefix(scan(piece.data(), piece.data() + piece.size(), scanned) - piece.data());
      add(scanned);
    }
    if (!piece.empty()) parse(reader_.take_line(piece));
  }
}

void LineParser::parse_all() {
  constexpr std::size_t kBytesForEachUnit = 8;  // of work: scanning goes a word at a time
  const std::size_t piece_size = kBytesForEachUnit * operation_.grain();
  std::vector<ScannedLines> scans;
  for (std::string_view block = reader_.next_block(); !block.empty(); block = reader_.next_block()) {
    std::vector<std::string_view> pieces = pieces_of(block, piece_size);
    while (scans.size() < pieces.size()) scans.emplace_back(operation_);

    const int scanned_mode = mode();
    operation_.for_tasks(scanned_mode == 0 ? 0 : pieces.size(), [&](std::size_t index) {
      scans[index].stop =
          scan(pieces[index].data(), pieces[index].data() + pieces[index].size(), scans[index]);
    });
    for (std::size_t index = 0; index < pieces.size(); ++index) {
      ScannedLines& scanned = scans[index];
      if (scanned_mode != 0 && mode() == scanned_mode) {
        add(scanned);
        pieces[index].remove_prefix(scanned.stop - pieces[index].data());
      }
      scanned.clear();
      parse_piece(pieces[index], scanned);
    }
  }
}

}  // namespace nerode::detail
