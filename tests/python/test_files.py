"""Every format, and what goes wrong with files."""

import csv
import gzip
import io
import os
import re
import subprocess
import tempfile
from pathlib import Path

import pytest

import nerode
from support import CASES, ROOT

FORMATS = ["mata", "nrd", "ba", "att", "att-foma", "att-openfst", "fst", "jff", "json", "csv", "tsv", "grammar"]
CORPUS = os.environ.get("NERODE_CORPUS")


def answers_in(folder):
    with open(folder / "expected.tsv", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def test_the_small_cases_have_their_answers():
    rows = answers_in(CASES)
    assert len(rows) > 10
    for row in rows:
        assert nerode.read(CASES / row["file"]).minimize().state_count == int(row["minimal"]), row["file"]


@pytest.mark.skipif(not CORPUS, reason="there is no corpus")
def test_real_inputs_have_their_answers():
    folder = Path(CORPUS) / "arithmetic"
    for row in answers_in(folder):
        assert nerode.read(folder / row["file"]).minimize().state_count == int(row["minimal"]), row["file"]
    folder = Path(CORPUS) / "inclusion"
    for row in answers_in(folder)[::4]:
        left, right = nerode.read_all([folder / row["left"], folder / row["right"]])
        assert (left <= right) == (row["included"] == "yes"), row["left"]


@pytest.mark.parametrize("format", FORMATS)
def test_what_is_written_reads_back(format, tmp_path):
    dfa = nerode.regex("(12|3)*3", alphabet="123").minimize()
    dfa.write(tmp_path / "file", format=format)
    content = (tmp_path / "file").read_bytes()
    assert content == dfa.to_bytes(format)
    with open(tmp_path / "open", "wb") as file:
        dfa.write(file, format=format)
    for back in [nerode.read(str(tmp_path / "open")), nerode.parse(content), nerode.read(io.BytesIO(content)),
                 nerode.parse(gzip.compress(content))]:
        assert back.minimize() == dfa


def test_it_writes_what_the_command_does(tmp_path):
    subprocess.run([os.environ.get("NERODE_COMMAND", ROOT / "build/nerode"), "generate", "random-nfa", "--states", "40",
                    "--seed", "7", "-o", tmp_path / "theirs.mata"], check=True)
    assert nerode.generate("random-nfa", 40, seed=7).to_string() == (tmp_path / "theirs.mata").read_text()


def test_text_files_and_their_options(tmp_path):
    path = tmp_path / "żółw.words"
    path.write_text("żółw\nżal\n", encoding="iso-8859-2")
    assert nerode.read(path, encoding="ISO-8859-2", minimize_words=True) == nerode.words(["żal", "żółw"])
    with open(path, encoding="iso-8859-2") as file:
        assert set(nerode.read(file, encoding="ISO-8859-2")) == {"żal", "żółw"}
    with pytest.raises(nerode.ParseError, match="with encoding=, such as"):
        nerode.read(path)
    assert nerode.parse("a\nb+\n", format="re").tag_of("bb") == 1
    assert list(nerode.parse("żal\n", format="words", encoding="ISO-8859-2")) == ["żal"]
    for text in [tempfile.NamedTemporaryFile("w+", dir=tmp_path), io.StringIO()]:
        nerode.words(["a"]).write(text, format="ba")
        text.seek(0)
        assert list(nerode.read(text)) == ["a"]
    with pytest.raises(nerode.InputError, match="binary"):
        nerode.words(["a"]).write(text, format="nrd")


def test_symbol_tables(tmp_path):
    table = nerode.Alphabet(["go", "on"]).symbol_table({5: "on"})
    assert table[5] == "on" and 0 in table and "go" in table.values()
    nerode.write_symbols(table, tmp_path / "table")
    assert nerode.read_symbols(tmp_path / "table") == table
    for symbols in [table, tmp_path / "table"]:
        assert list(nerode.parse("0 1 5 5\n1\n", format="att-openfst", symbols=symbols)) == [("on",)]


def test_errors_have_their_file_and_line(tmp_path):
    path = tmp_path / "bad.mata"
    path.write_text("@NFA-explicit\n%Initial p\np a\n")
    with pytest.raises(nerode.ParseError, match=re.escape(f"{path}:3: ")) as caught:
        nerode.read(path)
    assert (caught.value.file, caught.value.line) == (str(path), 3) and isinstance(caught.value, ValueError)
    with pytest.raises(FileNotFoundError) as caught:
        nerode.read(tmp_path / "none.mata")
    assert caught.value.filename == str(tmp_path / "none.mata")
    with pytest.raises(FileNotFoundError):
        nerode.words([]).write(tmp_path / "none/a.mata")
    with pytest.raises(nerode.FormatError, match="lossy="):
        nerode.regex(["a", "b"], alphabet="ab").write(tmp_path / "tagged.ba")
    assert not (tmp_path / "tagged.ba").exists()
    with pytest.raises(nerode.ParseError, match=r"read_transducer\(\)"):
        nerode.parse("0 1 a b\n1\n")


def test_a_remark_is_a_warning_from_the_callers_line():
    with pytest.warns(nerode.Remark) as caught:
        nerode.parse("@NFA\n%Initial p\np a p\n")
    assert [warning.filename for warning in caught] == [__file__]


def test_a_message_spells_an_option_and_its_value_as_python_does():
    with pytest.raises(nerode.ParseError, match="format='att-openfst' or format='att-foma'$"):
        nerode.parse("0\t1\t0\t0\n1\n")
    with pytest.raises(nerode.ParseError, match=r"read_transducer\(\)\.project\(\)"):
        nerode.parse("0\t1\ta\tb\n1\n")


def test_an_open_file_is_read_and_written_in_blocks():
    class Recorded(io.StringIO):
        sizes = []

        def read(self, size=-1):
            self.sizes.append(size)
            return super().read(size)

        def write(self, text):
            count = super().write(text)
            self.sizes.append(count)
            return count

    automaton = nerode.generate("random", 100_000, alphabet="äß€")
    file = Recorded()
    automaton.write(file, format="mata")
    assert file.getvalue() == automaton.to_string()
    file.seek(0)
    assert nerode.read(file).equivalent(automaton)
    assert 0 <= min(file.sizes) and max(file.sizes) < len(file.getvalue()) / 2


def test_what_an_open_file_raises_midway_reaches_the_caller():
    class Failing(io.BytesIO):
        def read(self, size=-1):
            if self.tell() != 0:
                raise ConnectionError("gone")
            return super().read(size)

    with pytest.raises(ConnectionError):
        nerode.read(Failing(nerode.regex("a", alphabet="a").to_bytes("mata")))


def test_a_files_name_is_never_reworded(tmp_path):
    path = tmp_path / "old Context::deadline.mata"
    path.write_bytes(b"caf\xe9\n")
    with pytest.raises(nerode.ParseError, match="old Context::deadline.mata:1: .* encoding="):
        nerode.read(path)


def test_an_unbuffered_file_gets_all_of_it_or_an_error():
    class Narrow(io.RawIOBase):
        def __init__(self, room):
            self.room, self.taken = room, b""

        def write(self, data):
            part = bytes(data[:min(1000, self.room - len(self.taken))])
            self.taken += part
            return len(part) or None

    automaton = nerode.generate("random", 5000)
    file = Narrow(10 ** 9)
    automaton.write(file, format="nrd")
    assert file.taken == automaton.to_bytes()
    with pytest.raises(nerode.SystemFailure):
        automaton.write(Narrow(2500), format="nrd")
