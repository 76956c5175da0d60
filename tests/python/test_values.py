"""Pickles, copies, and what a prompt and a notebook show."""

import copy
import pickle
import xml.etree.ElementTree
from pathlib import Path

import pytest

import nerode
from support import CASES, EXAMPLES


def values():
    """stored/values-v1.pickle has these, as the first release with the module wrote them."""
    return {"nfa": nerode.read(CASES / "epsilon-cycle.mata"), "dfa": nerode.regex(["é", r"\d+"]).minimize(),
            "nothing": nerode.NfaBuilder("").build(), "bytes": nerode.words([b"\xff"]),
            "alphabet": nerode.Alphabet.of_bytes() | nerode.Alphabet(["go", "é"]),
            "transducer": nerode.read_transducer(EXAMPLES / "spelling.att"),
            "numbers": nerode.Transducer.from_arcs([0], [7], [0], [0], [0.5], [1.5], semiring="log"),
            "lexer": nerode.Lexer(nerode.parse_lex_rules((EXAMPLES / "json.l").read_bytes())),
            "lookup": nerode.Lookup([nerode.read_transducer(EXAMPLES / "plural.att")]),
            "two-way": nerode.read_two_way_dfa(EXAMPLES / "third-from-end.2dfa"),
            "explanation": nerode.read(CASES / "two-initial.mata").explain(),
            "statistics": nerode.Statistics(work=3, routes=[nerode.RouteReport("forward", 1, 0.5, True)])}


def content_of(value):
    if isinstance(value, nerode.Nfa):
        return type(value), value, hash(value), [value.state_name(state) for state in range(value.state_count)]
    if isinstance(value, nerode.Lexer):
        return value.to_string("json")
    if isinstance(value, nerode.Lookup):
        return value.apply("cat+Pl")
    if isinstance(value, nerode.TwoWayDfa):
        return value.to_dfa()
    return str(value) if isinstance(value, nerode.Explanation) else value


@pytest.mark.parametrize("name", values())
def test_values_pickle_and_copy(name):
    value = values()[name]
    stored = pickle.loads((Path(__file__).parent / "stored/values-v1.pickle").read_bytes())[name]
    pickled = [pickle.loads(pickle.dumps(value, protocol)) for protocol in range(pickle.HIGHEST_PROTOCOL + 1)]
    for other in [stored, copy.copy(value), copy.deepcopy(value), *pickled]:
        assert content_of(other) == content_of(value)


def test_errors_and_functions_pickle():
    with pytest.raises(nerode.RegexError) as caught:
        nerode.regex("a(")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (type(error), str(error), error.column) == (nerode.RegexError, str(caught.value), 2)
    for function in [nerode.regex, nerode.Dfa.minimize, nerode.Dfa.from_table]:
        assert pickle.loads(pickle.dumps(function)) is function


def test_what_changes_does_not_pickle():
    for value in [nerode.NfaBuilder("a"), nerode.regex("a").words(), nerode.Lexer({"A": "a"}).scanner()]:
        for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
            with pytest.raises(TypeError, match="cannot pickle"):
                pickle.dumps(value, protocol)


def test_a_small_one_is_drawn_and_a_large_one_summarized():
    for small, label in [(nerode.regex("<|<&"), "&"), (nerode.parse_transducer("0 1 a x 2\n1\n"), "a:x/2")]:
        assert label in xml.etree.ElementTree.fromstring(small._repr_svg_()).itertext()
        assert small._repr_html_() == small._repr_svg_()
    large = nerode.generate("chain", 5000)
    for value in [large, nerode.Transducer.from_automaton(large)]:
        assert value._repr_svg_() is None and "<td>5,000</td>" in value._repr_html_()
    assert repr(large) == "<Dfa of 5,000 states over Alphabet('0')>"


def test_an_explanation_is_its_page():
    explanation = nerode.read(CASES / "eight-states.mata").explain()
    name = explanation.dfa.state_name
    assert [name(state) for state in explanation.unreachable] == ["qD"] and len(explanation.reachable) == 7
    assert {name(p) + name(q) for (p, q), word in explanation.pairs.items() if word is None} == {"qAqE", "qBqH"}
    assert len(explanation.classes) == explanation.quotient.state_count == 5
    assert explanation._repr_html_().count("<svg") == 2 and "The quotient has 5 states" in str(explanation)
