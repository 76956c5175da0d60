#include "cli/wording.hpp"

#include <string_view>
#include <utility>

#include "runtime/text.hpp"

namespace nerode::cli {

std::string in_command_terms(std::string message) {
  // A name comes before any that is a part of it.
  constexpr std::pair<std::string_view, std::string_view> kTerms[] = {
      {"Context::max_memory", "--max-memory"},
      {"Context::deadline", "--timeout"},
      {"ReadOptions::format = Format::att_openfst", "--from att-openfst"},
      {"ReadOptions::format = Format::att_foma", "--from att-foma"},
      {"ReadOptions::format = Format::att", "--from att"},
      {"ReadOptions::format", "--from"},
      {"ReadOptions::acceptor", "--acceptor"},
      {"ReadOptions::alphabet", "--alphabet"},
      {"ReadOptions::encoding", "--encoding"},
      {"ReadOptions::epsilon", "--epsilon"},
      {"ReadOptions::output_symbols", "--output-symbols-from"},
      {"ReadOptions::semiring", "--semiring"},
      {"ReadOptions::symbols", "--symbols-from"},
      {"FlagDiacritics::keep", "--flag-diacritics keep"},
      {"FlagDiacritics::obey", "--flag-diacritics obey"},
      {"Options::sequential", "--sequential"},
      {"Options::encode_weights", "--encode-weights"},
      {"Options::delta", "--delta"},
      {"Lookup::apply()", "--limit N"},
      {"Semiring::tropical", "--semiring tropical"},
      {"Semiring::log", "--semiring log"},
      {"transducers::project()", "nerode project --side input|output"},
      {"transducers::remove_weights()", "its --unweighted"},
      {"LexWriteOptions::format", "--to"},
      {"WriteOptions::format = Format::att_foma", "--to att-foma"},
      {"WriteOptions::format", "--to"},
      {"WriteOptions::lossy", "--lossy"},
      {"WriteOptions::symbols", "--symbols-to"},
      {"GenerateOptions::", "--"},
      {"RelationOptions::tau", "--tau"},
      {"RelationOptions::hide", "--hide"},
      {"SampleOptions::length", "--length"},
      {"ToRegexOptions::max_size", "--max-size"},
      {"Syntax::extended", "--syntax extended"},
      {"LexEncoding::bytes", "--bytes"},
      {"LexEncoding::utf8", "--utf8"},
      {"LexStyle::dense", "table"},
      {"LexStyle::compressed", "compressed"},
      {"add it to the given alphabet", "add it to --alphabet"},
      {"nerode::with_alphabet()", "--alphabet"},
      {"nerode::minimize_with_map()", "minimize --map"},
      {"nerode::minimize()", "nerode minimize"},
      {"nerode::remove_epsilon()", "nerode remove-epsilon"},
      {"nerode::retag()", "--untagged"},
      {"nerode::image()", "nerode map"},
  };
  // Messages quote the user's text too. So each name is one that no file or pattern is likely to have, and
  // counts only at the start or after a blank.
  message.insert(0, 1, ' ');
  for (const auto& [name, flag] : kTerms)
    detail::replace_all(message, std::string(" ").append(name), std::string(" ").append(flag));
  return message.substr(1);
}

}  // namespace nerode::cli
