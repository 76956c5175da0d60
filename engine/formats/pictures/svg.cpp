// Draws a diagram with its states in columns, by their distance from an initial one. Each arrow takes the
// flattest curve that stays clear of the other states, and each label the first place on it that is free.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <complex>
#include <utility>

#include "formats/pictures/diagram.hpp"
#include "io/quoting.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

using Point = std::complex<double>;

constexpr double kLetterWidth = 7.6;

std::string coordinates(Point point) { return fmt::format("{:.1f},{:.1f}", point.real(), point.imag()); }
Point unit(Point point) { return point / std::abs(point); }
// std::abs() would take most of the time of a large picture.
bool is_within(Point one, Point other, double distance) {
  const Point step = one - other;
  return step.real() * step.real() + step.imag() * step.imag() < distance * distance;
}
double text_width(const std::string& text) {
  return kLetterWidth * static_cast<double>(std::ssize(text) - std::ranges::count_if(text, is_trail));
}

class Drawing {
 public:
  explicit Drawing(const Diagram& diagram) : diagram_(diagram), centres_(diagram.size()) {
    for (const DiagramState& state : diagram)
      radius_ = std::max({radius_, text_width(state.name) / 2 + 10, text_width(state.note) / 2 + 12});
    place_states();
  }

  std::string svg() && {
    cover({});
    for (std::uint32_t state = 0; state < centres_.size(); ++state) {
      if (diagram_[state].is_initial) {
        const Point tail = cover(centres_[state] - (radius_ + 30));
        arrow(fmt::format("M{} L", coordinates(tail)), tail, centres_[state] - radius_);
      }
      for (const auto& [target, label] : diagram_[state].arrows)
        target == state ? draw_loop(centres_[state], label) : draw_move(state, target, label);
      draw_state(state);
    }
    const Point size = high_ - low_;
    return fmt::format(
        R"(<svg role="img" viewBox="{} {}" width="{:.0f}" height="{:.0f}" )"
        R"(font-family="sans-serif" font-size="13" text-anchor="middle" style="background: #fff">)"
        "\n{}{}</svg>",
        coordinates(low_), coordinates(size), size.real(), size.imag(), shapes_, texts_);
  }

 private:
  // Unreachable states come in further columns.
  void place_states() {
    std::vector<bool> placed(centres_.size());
    std::vector<std::uint32_t> next;
    const auto enter = [&](std::uint32_t state) {
      if (!placed[state]) next.push_back(state);
      placed[state] = true;
    };
    for (std::uint32_t state = 0; state < placed.size(); ++state) {
      if (diagram_[state].is_initial) enter(state);
    }
    for (double x = 0;; x += 2 * radius_ + 110) {
      if (next.empty()) {
        const auto left = std::find(placed.begin(), placed.end(), false);
        if (left == placed.end()) return;
        enter(static_cast<std::uint32_t>(left - placed.begin()));
      }
      const std::vector<std::uint32_t> column = std::exchange(next, {});
      for (std::size_t row = 0; row < column.size(); ++row) {
        centres_[column[row]] = {
            x, (static_cast<double>(row) - static_cast<double>(column.size() - 1) / 2) * (2 * radius_ + 110)};
        for (const auto& [target, label] : diagram_[column[row]].arrows) enter(target);
      }
    }
  }

  Point cover(Point point, double margin = 12) {
    low_ = {std::min(low_.real(), point.real() - margin), std::min(low_.imag(), point.imag() - margin)};
    high_ = {std::max(high_.real(), point.real() + margin), std::max(high_.imag(), point.imag() + margin)};
    return point;
  }

  void write(Point centre, const std::string& text, bool on_plate) {
    const double width = text_width(text) + 4;
    cover(centre, width / 2 + 8);
    if (on_plate) {
      labels_.push_back(centre);
      texts_ += fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="15" fill="#fff"/>)",
                            centre.real() - width / 2, centre.imag() - 8, width);
    }
    texts_ += fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\">{}</text>\n", centre.real(), centre.imag() + 4.5,
                          markup_escaped(text));
  }

  // Ends a path at `tip`, with a head that points away from `behind`.
  void arrow(const std::string& path, Point behind, Point tip) {
    const Point back = unit(behind - tip);
    shapes_ += fmt::format(
        "<path d=\"{}{}\" fill=\"none\" stroke=\"#444\"/><polygon points=\"{} {} {}\" fill=\"#444\"/>\n",
        path, coordinates(tip), coordinates(tip), coordinates(tip + back * Point(10, 3.5)),
        coordinates(tip + back * Point(10, -3.5)));
  }

  void draw_state(std::uint32_t state) {
    const DiagramState& own = diagram_[state];
    const Point centre = cover(centres_[state], radius_ + 6);
    for (int ring = 0; ring <= (own.accepts ? 1 : 0); ++ring) {
      shapes_ +=
          fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"{:.1f}\" fill=\"{}\" stroke=\"#222\"/>\n",
                      centre.real(), centre.imag(), radius_ - 4 * ring, own.colour);
    }
    const Point half_a_line(0, own.note.empty() ? 0 : 7);
    write(centre - half_a_line, own.name, false);
    if (!own.note.empty()) write(centre + half_a_line, own.note, false);
  }

  void draw_loop(Point centre, const std::string& label) {
    const double up = centre.imag() > 0 ? 1 : -1;
    const Point left = unit({-0.4, up});
    const Point right = unit({0.4, up});
    const Point behind = centre + right * (radius_ + 46);
    arrow(fmt::format("M{} C{} {} ", coordinates(centre + left * radius_),
                      coordinates(centre + left * (radius_ + 46)), coordinates(behind)),
          behind, centre + right * radius_);
    write(centre + Point(0, up * (radius_ + 32)), label, true);
  }

  void draw_move(std::uint32_t source, std::uint32_t target, const std::string& label) {
    const Point from = centres_[source];
    const Point to = centres_[target];
    Point control;
    const auto along = [&](double share) {
      return (1 - share) * (1 - share) * from + 2 * share * (1 - share) * control + share * share * to;
    };
    const auto is_clear = [&] {
      for (int step = 1; step < 32; ++step) {
        const auto hits = [&, point = along(step / 32.0)](Point centre) {
          return is_within(point, centre, radius_ + 14) && centre != from && centre != to;
        };
        if (std::ranges::any_of(centres_, hits)) return false;
      }
      return true;
    };
    // Every arrow bends a little to its left, so that two opposite ones part.
    for (const double bend : {25, 70, -70, 120, -120, 180, -180, 260}) {
      control = (from + to) / 2.0 + unit(to - from) * Point(0, -bend);
      if (is_clear()) break;
    }
    arrow(fmt::format("M{} Q{} ", coordinates(from + unit(control - from) * radius_), coordinates(control)),
          control, to + unit(control - to) * radius_);
    for (const double share : {0.25, 0.5, 0.75}) cover(along(share), 24);
    Point place;
    for (const double share : {0.38, 0.55, 0.28, 0.68, 0.46}) {
      place = along(share);
      if (std::ranges::none_of(labels_, [&](Point other) { return is_within(other, place, 20); })) break;
    }
    write(place, label, true);
  }

  const Diagram& diagram_;
  std::vector<Point> centres_;
  std::vector<Point> labels_;
  double radius_ = 20;
  Point low_;
  Point high_;
  std::string shapes_;
  std::string texts_;
};

}  // namespace

std::string markup_escaped(std::string_view text) {
  std::string result = without_noncharacters(escaped(text));
  for (const auto& [sign, entity] : {std::pair("&", "&amp;"), {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}})
    replace_all(result, sign, entity);
  return result;
}

std::string draw_svg(const Diagram& diagram) { return Drawing(diagram).svg(); }

}  // namespace nerode::detail
