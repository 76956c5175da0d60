"""Operations, questions and words, against Python's own patterns and sets."""

import itertools
import math
import re
from random import Random

import pytest

import nerode
from support import EXAMPLES, all_words, random_pattern

WORDS = all_words("ab", 6)


def pairs_of_languages(count):
    random = Random(1)
    for _ in range(count):
        patterns = [random_pattern(random), random_pattern(random)]
        yield [(nerode.regex(p, alphabet="ab"), {w for w in WORDS if re.fullmatch(p, w)}) for p in patterns]


def short_words(automaton):
    return set(automaton.words(max_length=6))


def test_operators_agree_with_sets():
    for (a, x), (b, y) in pairs_of_languages(150):
        assert {word for word in WORDS if word in a} == x == short_words(a)
        assert short_words(a | b) == short_words(nerode.union_all([a, b])) == x | y
        assert short_words(a & b) == short_words(nerode.intersection_all(iter([a, b]))) == x & y
        assert short_words(a - b) == x - y
        assert short_words(a ^ b) == x ^ y
        assert short_words(~a) == set(WORDS) - x
        assert short_words(a + b) == {u + v for u in x for v in y if len(u + v) <= 6}
        assert short_words(a.reverse()) == {word[::-1] for word in x}
        assert (a ** 2).equivalent(a + a) and a.plus().equivalent(a + a.star())
        assert short_words(a.remove_epsilon().trim()) == x


def test_methods_are_the_operators():
    a, b = nerode.regex("a+b?"), nerode.regex("a?b+")
    assert [a.union(b), a.intersection(b), a.difference(b), a.symmetric_difference(b), a.concatenate(b), a.power(3),
            a.complement(threads=1)] == [a | b, a & b, a - b, a ^ b, a + b, a ** 3, ~a]
    with pytest.raises(TypeError, match="unsupported operand"):
        a | "b"
    assert a != "a+b?"


def test_each_no_has_its_witness():
    answers = set()
    for (a, x), (b, y) in pairs_of_languages(300):
        excess, difference, common = a.find_excess(b), a.find_difference(b), a.find_common(b)
        assert (a <= b) is (b >= a) is a.issubset(b) is b.issuperset(a) is (excess is None)
        assert x <= y if excess is None else excess in a and excess not in b
        assert a.equivalent(b) is (difference is None) is (a.minimize() == b.minimize())
        assert x == y if difference is None else (difference in a) != (difference in b)
        assert a.isdisjoint(b) is (common is None) is (not a & b) is (nerode.find_common_to_all([a, b]) is None)
        assert not x & y if common is None else common in a and common in b
        assert (a < b) is (b > a) is (excess is None and difference is not None)
        assert a.is_universal() if a.find_rejected() is None else a.find_rejected() not in a
        assert (a - b).is_empty() is ((a - b).find_accepted() is None) is (excess is None)
        if not a.is_finite():
            u, v, w = a.find_pumping()
            assert v and all(u + v * times + w in a for times in range(4))
        answers.add((a <= b, a.equivalent(b), a.isdisjoint(b), a.is_finite()))
    assert all({answer[at] for answer in answers} == {True, False} for at in range(4))


def test_every_algorithm_and_route_gives_one_result():
    nfa = nerode.regex("[ab]*a[ab]{5}")
    expected = nfa.minimize()
    assert isinstance(expected, nerode.Dfa) and not isinstance(nfa, nerode.Dfa) and expected.state_count == 64
    for algorithm in ["parallel-hopcroft", "hopcroft", "moore", "table_filling", "table-filling-naive"]:
        statistics = nerode.Statistics()
        assert nfa.determinize().minimize(algorithm=algorithm, statistics=statistics) == expected
        assert statistics.work > 0 and statistics.seconds > 0
    for strategy in ["forward", "reverse", "simulation", "on-the-fly", "guess", "tails", "reverse+simulation"]:
        statistics = nerode.Statistics()
        assert nfa.minimize(strategy=strategy, statistics=statistics) == expected
        assert [route.strategy for route in statistics.routes if route.won] == [strategy]
    with pytest.raises(AttributeError, match="call minimize"):
        nfa.table()
    assert nfa.minimize(complete=True).is_complete() and not expected.is_complete()
    with pytest.raises(ValueError, match="`algorithm` takes one of 'auto', .*, not 'hopcraft'"):
        nfa.minimize(algorithm="hopcraft")


def test_a_wrong_result_has_a_flaw():
    nfa = nerode.regex("a*b|ab", alphabet="ab")
    assert nfa.find_flaw(nfa.minimize()) is None
    assert nfa.find_flaw(nerode.regex("a+b").minimize())[:2] == ("language", "b")
    assert nfa.find_flaw(nerode.Dfa.from_table([[1, 2], [0, 2], [-1, -1]], {2}, alphabet="ab")).kind == "equivalent"


def test_counts_are_exact_integers():
    letters = nerode.regex("[a-z]*")
    assert letters.count() == math.inf
    assert letters.count(5000) == 26 ** 5000  # more digits than int() takes
    assert all(nerode.regex("[0-9]*").count(length) == 10 ** length for length in (2047, 2048, 4096))
    assert nerode.regex("[ab]{0,70}").count() == 2 ** 71 - 1
    assert (letters - letters).count() == 0


def test_words_come_lazily_and_in_order():
    assert list(itertools.islice(nerode.regex("[ab]*"), 70000)) == all_words("ab", 16)[:70000]
    assert list(nerode.regex("a*b?").words(length=2)) == ["aa", "ab"]
    assert list(nerode.regex("a*").words(min_length=2, max_length=3)) == ["aa", "aaa"]
    words = nerode.regex("a|b").words()
    assert [next(words), list(words), list(words)] == ["a", ["b"], []]


def test_samples_are_seeded_and_uniform():
    language = nerode.regex("a|b[ab]")
    draws = language.sample(9000, seed=5)
    assert draws == language.sample(9000, seed=5) != language.sample(9000) != language.sample(9000)
    assert all(2800 < draws.count(word) < 3200 for word in ["a", "ba", "bb"])
    with pytest.raises(nerode.InputError, match="choose a length="):
        language.star().sample()
    with pytest.raises(nerode.InputError, match="no word"):
        language.sample(length=3)


@pytest.mark.parametrize("words", [
    [], [""], ["tea", "", " tea\n", "\0", "tea", "é😀"], [b"", b"\xff\x00", b"ab"], [("go", "on"), (), ("go",), ("a",)]])
def test_words_go_in_and_come_out_as_they_are(words):
    dfa = nerode.words(word for word in words)
    assert set(dfa) == set(words) and dfa.count() == len(set(words)) and dfa == dfa.minimize()
    assert all(word in dfa for word in words)


def test_words_are_no_single_string_and_no_mixture():
    with pytest.raises(TypeError, match="`words` takes a list or another iterable, not str"):
        nerode.words("tea")
    with pytest.raises(TypeError, match="item 1 of `words`"):
        nerode.words(["tea", b"tea"])
    assert list(nerode.words(["é"], alphabet=nerode.Alphabet.of_bytes())) == ["é".encode()]


def test_an_integer_is_the_symbol_of_that_name():
    for dfa in [nerode.words([[10, 2]]), nerode.words([["10", 2]], alphabet=12), nerode.words([[10, 2]]).star()]:
        assert ["10", "2"] in dfa and (10, 2) in dfa and bytes([10, 2]) in dfa and bytearray([10, 2]) in dfa
        assert "102" not in dfa and [1, 0] not in dfa and [12] not in dfa
    assert nerode.words([b"\n\2"], alphabet=12) == nerode.words([[10, 2]], alphabet=12)
    assert nerode.words([[10, 2]]).states_after([10]) == {1}
    assert list(nerode.words([[1, 2]], alphabet=[1, 2, 3]).image({1: [0]})) == ["02"]
    with pytest.raises(nerode.InputError, match="'0'"):
        nerode.words(["a"]).next(0, 0)


def test_over_bytes_an_integer_is_a_byte():
    high = nerode.regex(r"a[\x80-\xff]", alphabet=nerode.Alphabet.of_bytes())
    assert b"a\xff" in high and [97, 255] in high and high.count() == 128 and high.alphabet.index(200) == 200
    mixed = nerode.words(["é"]) | nerode.words([bytearray(b"\xff")])
    assert "é" in mixed and b"\xff" in mixed and "é".encode() not in mixed


def test_patterns_tag_their_words():
    rules = nerode.regex(["if", "[a-z]+", "[0-9]+"]).minimize()
    assert [rules.tag_of(word) for word in ["if", "iffy", "42", "4x"]] == [0, 1, 2, None]
    assert rules.tags_of(["if", "iffy", "42", "4x"]).tolist() == [0, 1, 2, -1]
    assert rules.retag({0: 7, 1: None}).tags_of(["if", "iffy", "42"]).tolist() == [7, -1, 2]
    assert rules.retag(lambda tag: tag + 1).tag_of("42") == 3
    assert rules.is_tagged() and not rules.retag(0).is_tagged()
    assert rules.find_tag_difference(rules.retag({2: 1})) == "0"
    with pytest.raises(nerode.RegexError, match=r"in patterns\[1\]") as caught:
        nerode.regex(["a", "bb(c"])
    assert (caught.value.pattern, caught.value.column) == (1, 3)


def test_patterns_have_their_options_and_come_back():
    assert "xaby" in nerode.regex("ab", search=True)
    assert nerode.regex("a+b", syntax="textbook").equivalent(nerode.regex("a|b"))
    assert nerode.regex("[ab]+&~a*", syntax="extended").find_accepted() == "b"
    for (a, x), _ in pairs_of_languages(30):
        for method in ["elimination", "kleene"]:
            pattern = re.compile(a.to_regex(method=method))
            assert set(filter(pattern.fullmatch, WORDS)) == x


@pytest.mark.parametrize("pattern", ["a{,2}k?", "(?ai)[ék]", "(?ai)é|(?u:k)", r"(?a)\s", r"(?s:a.)\Z", r"\<a\>|[^[]"])
def test_patterns_mean_what_they_do_to_python(pattern):
    automaton = nerode.regex(pattern)
    for word in all_words("akK\u212aéÉ\v\n<>[", 3):
        assert (word in automaton) == bool(re.fullmatch(pattern, word)), word


def test_classes_over_bytes_are_pythons_or_refused():
    alphabet = nerode.Alphabet.of_bytes()
    for pattern in [r"[\s\S]", r"[\W1]", r"[^\D]", r"(?i)[a-k\xe9]"]:
        expected = {bytes([byte]) for byte in range(256) if re.fullmatch(pattern.encode(), bytes([byte]))}
        assert set(nerode.regex(pattern, alphabet=alphabet)) == expected
    with pytest.raises(nerode.RegexError, match="beyond ASCII"):
        nerode.regex("caf[eé]", alphabet=alphabet)


def test_homomorphisms():
    a = nerode.regex("ab?", alphabet="ab")
    assert set(a.image({"a": "xy"})) == {"xy", "xyb"}
    assert set(a.preimage({"one": "ab", "two": "b"})) == {("one",)}
    assert "c" in ~a.with_alphabet("abc") and "c" not in ~a


def test_builders():
    builder = nerode.NfaBuilder("abc")
    start, middle = builder.add_states(2)
    end = builder.add_state(accepting=True)
    builder.add_initial(start)
    builder.add_move(start, ("a", "b"), middle)
    builder.add_move(middle, "c", end)
    builder.add_epsilon_move(middle, end)
    nfa = builder.build()
    assert list(nfa) == ["a", "b", "ac", "bc"] and builder.state_count == 3
    assert (nfa.moves(start), nfa.epsilon_targets(middle), nfa.initial_states) == ([("a", "b", 1)], [2], (0,))

    builder = nerode.DfaBuilder(["go", "stop"])
    builder.add_states(2)
    builder.set_initial(1)
    builder.set_accepting(0, tag=4)
    builder.add_move(1, "stop", 0)
    dfa = builder.build()
    assert (dfa.initial_state, dfa.next(1, "stop"), dfa.next(1, "go")) == (1, 0, None)
    assert (dfa.tag(0), dfa.tag(1), dfa.is_accepting(0), dfa.state_name(0)) == (4, None, True, "q0")


def test_exploring_states_of_ones_own():
    def successors(rest):
        return [(bit, (2 * rest + bit) % 7) for bit in (0, 1)]

    multiples, states = nerode.explore("01", 0, successors, lambda rest: rest == 0)
    assert sorted(states) == list(range(7)) and states[multiples.next(multiples.next(0, "1"), "1")] == 3
    assert all((word in multiples) == (int(word or "0", 2) % 7 == 0) for word in all_words("01", 7))
    tagged, _ = nerode.explore("01", 0, successors, lambda rest: True, tag=lambda rest: rest)
    assert tagged.tag_of("1100") == 5
    assert nerode.find_reachable("dx", 1, lambda n: [("d", 2 * n), ("x", n + 1)], lambda n: n == 9) == (
        "dddx", [1, 2, 4, 8, 9])
    assert nerode.find_reachable("01", 0, successors, lambda rest: False) is None
    with pytest.raises(ZeroDivisionError):
        nerode.explore("a", 1, lambda n: [(None, 1 // n - 1)], bool)


def test_two_way_dfas():
    read = nerode.read_two_way_dfa(EXAMPLES / "third-from-end.2dfa")
    assert [read.run(word) for word in ["abb", "bab"]] == ["accepts", "rejects"]
    assert read.to_dfa().equivalent(nerode.regex("[ab]*a[ab]{2}"))
    made = nerode.TwoWayDfa("ab", {(0, "a"): (1, "right"), (0, "b"): (0, "left")}, {0: (0, "right")}, {}, {1})
    assert [made.run(word) for word in ["a", "", "b"]] == ["accepts", "rejects", "loops"]


def test_alphabets():
    alphabet = nerode.Alphabet(["go", "b", 10, "a"])
    assert list(alphabet) == ["a", "b", "10", "go"] and alphabet[-1] == "go" and alphabet.index(10) == 2
    assert "go" in alphabet and "g" not in alphabet
    assert alphabet == nerode.Alphabet.from_ranges([("a", "b")], ["go", "10"]) == nerode.Alphabet("ba") | alphabet
    with pytest.raises(IndexError):
        alphabet[4]


def all_letters(count):
    return "&".join(f".*{letter}.*" for letter in "abcdefghijklmnopqrstuvwxyz"[:count])


def test_questions_about_a_list_of_conditions_build_no_product():
    pangrams = nerode.regex(all_letters(26), syntax="extended", max_memory="60M")
    assert not pangrams.is_empty(max_memory="60M") and pangrams
    assert set(pangrams.find_accepted()) >= set("abcdefghijklmnopqrstuvwxyz")
    assert "the quick brown fox jumps over the lazy dog" in pangrams and "fox" not in pangrams
    assert pangrams.isdisjoint(nerode.regex("[^a]*")) and not pangrams.equivalent(nerode.regex(".*"))
    assert pangrams == pangrams and len(nerode.find_common_to_all([pangrams, nerode.regex("[a-z]*")])) >= 26
    assert "not built" in repr(pangrams) and "not built" in pangrams._repr_html_() and pangrams._repr_svg_() is None
    with pytest.raises(nerode.OutOfMemory, match="60.0 MB"):  # the limit of the pattern's own call still holds
        pangrams.state_count


def test_an_automaton_that_was_put_off_is_built_when_it_is_needed():
    later = nerode.parse(all_letters(12), format="re", syntax="extended", max_memory="300K")
    assert "not built" in repr(later)
    assert later.minimize(max_memory="1G").state_count == 2 ** 12
    assert isinstance(later, nerode.Dfa) and later.initial_state == 0
    assert isinstance(nerode.regex(all_letters(12), syntax="extended"), nerode.Dfa)
