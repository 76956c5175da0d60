#include "nerode/message.hpp"

#include <algorithm>
#include <cassert>
#include <ostream>
#include <stdexcept>

#include "nerode/options.hpp"
#include "runtime/text.hpp"

namespace nerode {

Message Message::mentioning(std::string_view name) {
  const std::size_t equals = name.find(" = ");
  const auto option = std::ranges::find(all_options(), name.substr(0, equals), &Option::name);
  if (option == all_options().end()) throw std::logic_error("there is no option " + std::string(name));
  // The choice for Format::att_foma is att-foma.
  std::string value(equals == std::string_view::npos ? "" : name.substr(name.rfind(':') + 1));
  std::ranges::replace(value, '_', '-');
  assert(value.empty() || std::ranges::count(option->choices, value) == 1);
  Message message{std::string(name)};
  message.mentions_.push_back({&*option, value, 0, name.size()});
  return message;
}

std::ostream& operator<<(std::ostream& out, const Message& message) { return out << message.text(); }

std::string Message::spelled(const std::function<std::string(const Mention&)>& spell) const {
  std::string result;
  std::size_t done = 0;
  for (const Mention& mention : mentions_) {
    result.append(text_, done, mention.begin - done).append(spell(mention));
    done = mention.begin + mention.size;
  }
  return result.append(text_, done);
}

Message Message::first_line() const {
  Message line = *this;
  line.text_.resize(std::min(text_.find('\n'), text_.size()));
  std::erase_if(line.mentions_, [&](const Mention& mention) { return mention.begin >= line.text_.size(); });
  return line;
}

Message& Message::operator+=(const Message& more) {
  assert(&more != this);
  for (const Mention& mention : more.mentions_) mentions_.emplace_back(mention).begin += text_.size();
  text_ += more.text_;
  return *this;
}

Message detail::filled_in(std::string_view format, std::initializer_list<Message> values) {
  Message message;
  const Message* value = values.begin();
  for (std::size_t open = 0; (open = format.find('{')) != std::string_view::npos;) {
    const std::string_view name = format.substr(open + 1, format.find('}', open) - open - 1);
    assert(!name.empty() || value != values.end());
    message += std::string(format.substr(0, open));
    message += name.empty() ? *value++ : Message::mentioning(name);
    format.remove_prefix(open + name.size() + 2);
  }
  assert(value == values.end());
  return message + std::string(format);
}

}  // namespace nerode
