// Reading and writing automata, transducers and symbol tables.
#include "python/api/api.hpp"
#include "python/open_files.hpp"
#include "python/symbols.hpp"

namespace nerode::python {
namespace {

// Returns read(source, options, context) for the argument `file`, which is a path or an open file.
template <class Read>
auto read_file(const Call& call, const Read& read) {
  auto options = call.options<ReadOptions>();
  const Argument file = call["file"];
  std::optional<OpenInput> input;
  if (py::hasattr(file.object(), "read") && input.emplace(file).is_decoded()) options.encoding.clear();
  const Source source = input ? input->source() : Source::of_file(file.path());
  return call.run([&](const Context& context) { return read(source, options, context); });
}

// The same for the argument `content`. A str has been decoded already.
template <class Read>
auto read_content(const Call& call, const Read& read) {
  auto options = call.options<ReadOptions>();
  const Argument content = call["content"];
  if (content.is_str()) options.encoding.clear();
  return call.run([&, source = Source::of_text(content.content())](const Context& context) {
    return read(source, options, context);
  });
}

Language language_in(const Source& source, ReadOptions& options, const Context& context) {
  options.wanted = Wanted::automaton;
  return read(source, options, context).language(context);
}

Transducer transducer_in(const Source& source, const ReadOptions& options, const Context& context) {
  return read_transducer(source, options, context);
}

std::vector<Transducer> sections_in(const Source& source, ReadOptions& options, const Context& context) {
  options.wanted = Wanted::transducers;
  return read(source, options, context).sections(context);
}

void define_readers(const Scope& module) {
  const std::string for_automata = ", *, **ReadOptions-output_symbols-semiring, LIMITS) -> ";
  module.define("read(file: _Source" + for_automata + "Nfa",
                R"(An automaton from a path or an open file, which may be gzipped.

                A file with outputs or weights is for read_transducer(). A symbol table is a dict, or a path.)",
                [](const Call& call) { return language_object(call, read_file(call, language_in)); });
  module.define("parse(content: _Text" + for_automata + "Nfa", "As read(), from a str or a bytes.",
                [](const Call& call) { return language_object(call, read_content(call, language_in)); });
  module.define("read_all(paths: Iterable[_Path]" + for_automata + "list[Nfa]",
                "As read(), for the operands of one job. Those in Mata's @NFA-bits get one alphabet.",
                [](const Call& call) {
                  const auto options = call.options<ReadOptions>();
                  std::vector<std::filesystem::path> paths;
                  call["paths"].for_items([&](const Argument& path) { paths.push_back(path.path()); });
                  return call.invoke(read_nfas, paths, options);
                });

  const std::string for_transducers = ", *, **ReadOptions-flag_diacritics-tagged-minimize_words, LIMITS) -> ";
  module.define("read_transducer(file: _Source" + for_transducers + "Transducer",
                "A transducer from a path or an open file. Any automaton will do too.",
                [](const Call& call) { return read_file(call, transducer_in); });
  module.define("parse_transducer(content: _Text" + for_transducers + "Transducer",
                "As read_transducer(), from a str or a bytes.",
                [](const Call& call) { return read_content(call, transducer_in); });
  module.define("read_sections(file: _Source" + for_transducers + "list[Transducer]",
                "As read_transducer(), for a file that may have several, as lt-print writes them.",
                [](const Call& call) { return read_file(call, sections_in); });
}

// Calls write(path or output, options, context) for the argument `file`.
template <class Write>
void write_to(const Call& call, const Write& write) {
  auto options = call.options<WriteOptions>();
  const Argument file = call["file"];
  if (!py::hasattr(file.object(), "write"))
    return call.run([&, path = file.path()](const Context& context) { write(path, options, context); });
  if (options.format == Format::automatic)
    options.format = format_of_path(name_of_open_file(file)).value_or(Format::automatic);
  OpenOutput output(file);
  if (output.is_for_text() && is_binary(options.format))
    throw InputError("this format is binary; open the file with 'wb'");
  call.run([&](const Context& context) { write(output, options, context); });
}

// value_of(call) gives the automaton or the transducer.
template <class ValueOf>
void define_serialization(const Scope& scope, const std::string& text_format, ValueOf value_of) {
  const auto content = [value_of](const Call& call, const WriteOptions& options) {
    return call.run(
        [&, self = value_of(call)](const Context& context) { return to_string(self, options, context); });
  };
  scope.define("to_string(self, format: str = '" + text_format + "', *, **WriteOptions, LIMITS) -> str",
               "What write() would write, in a format that is text.", [content](const Call& call) {
                 const auto options = call.options<WriteOptions>();
                 if (is_binary(options.format)) throw InputError("this format is binary; use to_bytes()");
                 return content(call, options);
               });
  scope.define(
      "to_bytes(self, format: str = 'nrd', *, **WriteOptions, LIMITS) -> bytes", "What write() would write.",
      [content](const Call& call) { return py::bytes(content(call, call.options<WriteOptions>())); });
}

void write_sections_of(const Call& call, const std::vector<Transducer>& sections) {
  write_to(call, [&](auto& target, const WriteOptions& options, const Context& context) {
    write_sections(sections, target, options, context);
  });
}

void define_writers(const Scope& module) {
  const std::string keywords = "file: _Target, *, **WriteOptions, LIMITS) -> None";
  module["Nfa"].define(
      "write(self, " + keywords,
      R"(Writes it to a path or an open file. After a failure, a path has its old file, whole.

      An open file whose name tells no format gets Mata. A symbol table is a dict, or a path.)",
      [](const Call& call) {
        write_to(call,
                 [&self = call.self()](auto& target, const WriteOptions& options, const Context& context) {
                   write(self, target, options, context);
                 });
      });
  module["Transducer"].define(
      "write(self, " + keywords,
      "As Nfa.write(), in 'att', 'att-foma', 'att-openfst', 'fst', 'nrd', 'json', 'dot' or 'svg'.",
      [](const Call& call) { write_sections_of(call, {call.self<CachedTransducer>().value}); });
  module.define("write_sections(sections: Iterable[Transducer], " + keywords,
                "Writes several transducers to one file. With `lossy` they are united if need be.",
                [](const Call& call) { write_sections_of(call, transducers_in(call["sections"])); });
  define_serialization(module["Nfa"], "mata", [](const Call& call) { return call.self(); });
  define_serialization(module["Transducer"], "auto",
                       [](const Call& call) { return call.self<CachedTransducer>().value; });
}

void define_symbol_tables(const Scope& module) {
  module.define("read_symbols(path: _Path, *, LIMITS) -> dict[int, str]",
                "A symbol table of OpenFst, as a dict from label to name.",
                [](const Call& call) { return call.invoke(read_symbols, call["path"].path()); });
  module.define("write_symbols(symbols: Mapping[int, str], path: _Path) -> None",
                "Writes a dict from label to name as OpenFst's text.", [](const Call& call) {
                  call.run([table = symbol_table_in(call["symbols"]),
                            path = call["path"].path()](const Context&) { write_symbols(table, path); });
                });
  module["Alphabet"].define(
      "symbol_table(self, symbols: Mapping[int, str] | None = None) -> dict[int, str]",
      "That dict from label to name, with further labels for ε and the symbols that it lacks.",
      [](const Call& call) {
        return covering(call.self<Alphabet>(),
                        call["symbols"].optional(symbol_table_in).value_or(SymbolTable()));
      });
}

}  // namespace

void define_files(const Scope& module) {
  define_readers(module);
  define_writers(module);
  define_symbol_tables(module);
}

}  // namespace nerode::python
