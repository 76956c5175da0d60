// The options that many commands share.
#include "cli/arguments.hpp"
#include "formats/formats.hpp"

namespace nerode::cli {

Parameters common_options() {
  return {
      {"--threads", "N", "Use N threads; by default, one for each core"},
      {"--max-memory", "SIZE",
       "Stop with status 3 rather than use more, as in 4G; by default, 90% of the machine"},
      {"--timeout", "SECONDS", "Stop with status 3 after this time"},
      {"--alphabet", "SYMBOLS", "The alphabet: characters, as in 01, or names, as in go,stop"},
      {"--json", "", "Print one JSON object; an automaton is then written only with -o"},
      {"-q,--quiet", "", "Show no progress, no summary and no remarks"},
  };
}

Parameters input_options() {
  return {
      Parameter{"--from", "FORMAT",
                "The input's format: " + detail::format_list(false) + "; by default, told from its content"}
          .among(choices::readable_format_names()),
      Parameter{"--syntax", "NAME",
                "The syntax of regular expressions: standard, extended (with & and ~) or textbook"}
          .among(names_of(choices::kSyntaxes)),
      {"--search", "", "A pattern stands for the texts that contain a match, as in grep"},
      {"--untagged", "", "Drop the inputs' tags, such as those of a file of patterns"},
      {"--symbols-from", "FILE", "An OpenFst symbol table, for the names of AT&T text or the labels of .fst"},
      {"--acceptor", "", "Each move of AT&T text has one label, so a fourth field is a weight"},
      {"--epsilon", "NAME", "How AT&T text spells the empty word, where it leaves a doubt"},
      Parameter{
          "--flag-diacritics", "WHAT",
          "obey those of AT&T text and .fst, or keep them as symbols; by default, they are kept only by "
          "info, and on the way back to their tool"}
          .among(names_of(choices::kFlagTreatments)),
      {"--encoding", "NAME", "The input's encoding if it is not UTF-8 or UTF-16, as in ISO-8859-2"},
  };
}

Parameters output_options() {
  return {
      {"-o,--output", "OUT", "Write the result here, and not to standard output"},
      Parameter{"--to", "FORMAT",
                "The output's format: " + detail::format_list(true) + "; by default, told from its extension"}
          .among(choices::writable_format_names()),
      {"--symbols-to", "FILE", "Write an OpenFst symbol table too, and use its labels"},
      {"--lossy", "", "Keep only the language where the output's format cannot hold more"},
  };
}

Parameters transducer_input_options() {
  return {
      Parameter{"--semiring", "NAME", "tropical or log; by default the file's, and tropical for AT&T text"}
          .among(names_of(choices::kSemirings)),
      {"--output-symbols-from", "FILE", "As --symbols-from, for a transducer's output side"},
  };
}

Parameters transducer_output_options() {
  return {{"--output-symbols-to", "FILE", "As --symbols-to, for a transducer's output side"}};
}

Parameter text_output_option() {
  return {"-o,--output", "OUT", "Write to this file, and not to standard output"};
}

Parameter input_operand(std::string name, Parameter::Count count) {
  return {std::move(name), "", "A file, - for standard input, or re:PATTERN", count};
}

}  // namespace nerode::cli
