import math

import pytest

import nerode
from support import EXAMPLES


def outputs(transducer, word):
    return [(found.output, found.weight) for found in transducer.apply(word)]


def test_a_morphology_goes_both_ways():
    lexicon, spelling = (nerode.read_transducer(EXAMPLES / name) for name in ["plural.att", "spelling.att"])
    plurals = (lexicon @ spelling).remove_epsilon().minimize()
    assert [outputs(plurals, word) for word in ["fox+Pl", ["c", "a", "t", "+Pl"], "dog"]] == [
        [("foxes", 0)], [("cats", 0)], []]
    assert plurals.invert().apply("foxes")[0].symbols == ("f", "o", "x", "+Pl")
    assert {"".join(word) for word in plurals.project("output").to_automaton()} == {"cat", "cats", "fox", "foxes"}
    assert lexicon.compose(spelling, threads=1) == lexicon @ spelling


def test_weights_are_summed_in_their_semiring():
    twice = nerode.parse_transducer("0 1 a x 1\n0 2 a x 2\n1\n2\n")
    assert outputs(twice.determinize(), "a") == [("x", 1)]
    assert twice.in_semiring("log").apply("a")[0].weight == pytest.approx(-math.log(math.exp(-1) + math.exp(-2)))
    assert outputs(twice.remove_weights(), "a") == [("x", 0)]
    with pytest.raises(nerode.InputError, match="outputs or weights"):
        twice.to_automaton()


def test_arrays_go_in_and_out():
    names = {0: "<eps>", 1: "a", 2: "b"}
    made = nerode.Transducer.from_arcs([1, 0], [2, 1], [0, 2], [1, 1], [math.inf, 0.25], [1, 0.5], semiring="log",
                                       input_symbols=names, output_symbols=names)
    assert outputs(made, "abb") == [("b", 2.75)]
    assert (made.state_count, made.arc_count, made.initial_state, made.final_weight(0)) == (2, 2, 0, math.inf)
    assert made.arcs(0) == [nerode.Arc(input=1, output=2, weight=0.5, target=1)]
    assert nerode.Transducer.from_arcs(*made.to_arcs(), semiring=made.semiring, input_symbols=made.input_symbols(),
                                       output_symbols=made.output_symbols()) == made
    with pytest.raises(nerode.InputError, match=r"final_weights\[0\] is too large"):
        nerode.Transducer.from_arcs([], [], [], [], [1e39])


def test_a_refusal_has_its_witness():
    with pytest.raises(nerode.NotFunctionalError, match="sequential=") as caught:
        nerode.parse_transducer("0 1 a x\n0 1 a y\n1\n").determinize(sequential=True)
    assert (caught.value.input, sorted(caught.value.outputs)) == (("a",), [("x",), ("y",)])
    with pytest.raises(nerode.DriftError) as caught:
        nerode.parse_transducer("0 1 a a\n0 2 a a\n1 1 b b 1\n2 2 b b 2\n1 3 c c\n2 3 d d\n3\n").determinize()
    assert set(caught.value.cycle) == {"b"} and not caught.value.in_outputs


def test_sections(tmp_path):
    sections = [nerode.parse_transducer("0\t1\ta\tx\n1\n"), nerode.Transducer.from_automaton(nerode.words(["a"]))]
    nerode.write_sections(sections, tmp_path / "two.att")
    assert {found.output for found in nerode.Lookup(nerode.read_sections(tmp_path / "two.att")).apply("a")} == {
        "x", "a"}
    with pytest.raises(nerode.ParseError, match="2 sections"):
        nerode.read_transducer(tmp_path / "two.att")
    sections[0].write(tmp_path / "one.fst")
    assert outputs(nerode.read_transducer(tmp_path / "one.fst"), "a") == [("x", 0)]


def test_outputs_that_are_cut_short_get_a_remark():
    endless = nerode.parse_transducer("0 0 <eps> x\n0\n")
    assert [found.output for found in endless.apply("", limit=3)] == ["", "x", "xx"]
    with pytest.warns(nerode.Remark, match="limit="):
        assert len(endless.apply("")) == 100


def test_an_arc_that_reads_nothing_hides_no_second_output():
    with pytest.raises(nerode.NotFunctionalError) as caught:
        nerode.parse_transducer("0 1 <eps> x\n0 2 a y\n1 2 a <eps>\n2\n").minimize(sequential=True)
    assert (caught.value.input, sorted(caught.value.outputs)) == (("a",), [("x",), ("y",)])


def test_delta_rounds_encoded_weights():
    close = nerode.parse_transducer("0 1 a a\n0 2 b b\n1 3 c c 1.01\n2 3 c c 0.99\n3\n")
    assert [close.minimize(encode_weights=True, delta=delta).state_count for delta in (None, 0.25)] == [4, 3]


def test_a_str_is_cut_by_the_alphabet():
    letters = nerode.parse_transducer("0\t0\ta\tch\n0\t0\tb\tsh\n0\n", format="att-foma")
    assert [outputs(letters, word) for word in ["ab", "a,b", "a b"]] == [[("chsh", 0)], [], []]
    named = nerode.words([["go", "stop"], ["stop"]])
    assert "stop" in named and "go,stop" in named and "go" not in named
    assert list(named.image({"go": "stop"})) == [("stop",), ("stop", "stop")]
    with pytest.raises(nerode.InputError, match="a list of names"):
        named.image({"go": "halt"})
    with pytest.raises(nerode.InputError, match=r"\['a', 'b'\] or \['ab'\]"):
        nerode.words([["ab"], ["a"], ["b"]]).accepts("ab")
    mixed = nerode.words([["é", b"\xff"], ["é"]])
    assert "é" in mixed and ["é", b"\xff"] in mixed and "é".encode() not in mixed


def test_tags_count_where_both_have_them():
    one, other = nerode.regex("a").retag(1), nerode.regex("a").retag(2)
    assert one.find_difference(other) == "a" and not one.equivalent(other) and not one <= other
    assert one.equivalent(other.retag(0))
