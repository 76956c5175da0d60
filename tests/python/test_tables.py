"""NumPy arrays, in and out."""

import gc
import weakref

import numpy as np
import pytest

import nerode
from support import all_words, moore_classes

ODD_ONES = [[0, 1], [1, 0]]


def test_minimal_tables_agree_with_moores_algorithm():
    random = np.random.default_rng(1)
    for _ in range(200):
        states, symbols = random.integers(1, 12), random.integers(1, 4)
        table, accepting = random.integers(-1, states, (states, symbols)), random.random(states) < 0.4
        dfa = nerode.Dfa.from_table(table, accepting)
        assert (dfa.table() == table).all() and (dfa.accepting() == accepting).all()
        minimal, images = dfa.minimize_with_map()
        classes = moore_classes(table.tolist(), accepting)
        kept = [state for state in range(states) if images[state] >= 0]
        assert all((images[p] == images[q]) == (classes[p] == classes[q]) for p in kept for q in kept)
        assert minimal.state_count == max(len({classes[state] for state in kept} - {classes[-1]}), 1)
        assert nerode.Dfa.from_table(minimal.table(), minimal.accepting()) == minimal == dfa.minimize()


@pytest.mark.parametrize("dtype", ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", ">i4", ">i8"])
def test_any_integers_in_any_order_will_do(dtype):
    table = np.array([[1, 2], [2, 0], [2, 1]], dtype)
    unaligned = np.frombuffer(b"\0" + table.tobytes(), dtype, offset=1).reshape(3, 2)
    strided = np.repeat(table, 2, axis=1)[:, ::2]
    for form in [table, np.asfortranarray(table), strided, unaligned, table.tolist()]:
        assert nerode.Dfa.from_table(form, np.array([0, 0, 1], dtype)).table().tolist() == table.tolist()


def test_columns_are_in_the_order_that_the_caller_lists():
    dfa = nerode.Dfa.from_table([[1, -1], [-1, 0]], {1}, alphabet="ba")
    assert dfa.equivalent(nerode.regex("b(ab)*")) and dfa.table().tolist() == [[-1, 1], [0, -1]]
    nfa = nerode.Nfa.from_moves([0, 1, 1], [0, 1, -1], [1, 2, 2], {2}, states=3, alphabet=["stop", "go"])
    assert list(nfa) == [("stop",), ("stop", "go")]


def test_a_view_is_no_copy_and_cannot_be_written_and_keeps_its_automaton():
    dfa = nerode.generate("random", 300_000).minimize()
    view, copy, alive = dfa.table(), dfa.table().copy(), weakref.ref(dfa)
    assert dfa.layout == "dense" and view.dtype == np.int32 and np.shares_memory(view, dfa.table())
    with pytest.raises(ValueError):
        view[0, 0] = 1
    with pytest.raises(ValueError):
        view.setflags(write=True)
    del dfa
    gc.collect()
    assert alive() is not None and (view == copy).all()
    del view
    assert alive() is None


def test_a_table_is_copied_on_its_way_in():
    table = np.array(ODD_ONES, np.int32)
    dfa = nerode.Dfa.from_table(table, [False, True])
    table[:] = 0
    assert dfa.table().tolist() == ODD_ONES


def test_a_sparse_automaton_has_a_table_too():
    words = all_words("abcdefghijklmnopqrstuvwxyz", 2)[::7] + ["supercalifragilisticexpialidocious" * 40]
    dfa = nerode.words(words)
    assert dfa.layout == "compressed"
    assert set(nerode.Dfa.from_table(dfa.table(), dfa.accepting(), alphabet=dfa.alphabet)) == set(words)
    assert (dfa.table(by_class=True)[:, dfa.symbol_classes()] == dfa.table()).all()


def test_over_unicode_a_table_goes_by_classes():
    dfa = nerode.regex(r"\p{L}*a\p{L}{9}").minimize()
    with pytest.raises(nerode.BudgetError, match=r"table\(by_class=True\)"):
        dfa.table()
    table, classes = dfa.table(by_class=True), dfa.symbol_classes()
    assert table.shape == (1024, 3) and table[0, classes[dfa.alphabet.index("a")]] == dfa.next(0, "a")
    assert nerode.Dfa.from_table(table, dfa.accepting(), alphabet=dfa.alphabet, classes=classes) == dfa


def test_moves_and_tags_go_out_and_in():
    nfa = nerode.regex(["a+", "ab?"], alphabet="ab") + nerode.regex("b*", alphabet="ab").retag(3)
    moves = nfa.to_moves()
    assert len(moves.sources) == nfa.transition_count
    assert nfa.tags().tolist() == [-1 if nfa.tag(s) is None else nfa.tag(s) for s in range(nfa.state_count)]
    assert nerode.Nfa.from_moves(*moves, nfa.accepting(), initial=nfa.initial_states, alphabet=nfa.alphabet,
                                 tags=nfa.tags()) == nfa


@pytest.mark.parametrize("table, accepting, keywords, error, message", [
    ([[0, 1], [2, 0]], [0, 1], {}, nerode.InputError, r"table\[1, 0\] is 2"),
    (np.array([[0, -2]], np.int32), [1], {}, nerode.InputError, r"table\[0, 1\] is -2"),
    ([[2 ** 32]], [1], {}, nerode.InputError, r"table\[0, 0\] is 4294967296"),
    ([[2 ** 32 - 1]], [1], {}, nerode.InputError, r"table\[0, 0\] is 4294967295"),
    (np.array([[0, 2 ** 32 - 1]], np.uint32), [1], {}, nerode.InputError, r"table\[0, 1\] is 4294967295"),
    (np.array([[2 ** 64 - 1]], np.uint64), [1], {}, nerode.InputError, "entry 18446744073709551615"),
    (np.array([[0, 3], [-7, 0]], np.int8).T, [0, 1], {}, nerode.InputError, r"table\[0, 1\] is -7"),
    ([[0.0]], [1], {}, TypeError, "array of integers, not one of float64"),
    (np.ma.masked_equal([[0, 5]], 5), [1], {}, TypeError, "filled"),
    ([0, 1], [0, 1], {}, nerode.InputError, r"shape \(2,\)"),
    (np.zeros((0, 2), int), [], {}, nerode.InputError, "0 rows"),
    (ODD_ONES, [1], {}, nerode.InputError, "each of the 2 states, or the accepting states as a set"),
    (ODD_ONES, [0, 2], {}, nerode.InputError, "other than 0 and 1"),
    (ODD_ONES, {2}, {}, nerode.InputError, "one of the 2 states, not 2"),
    (ODD_ONES, {1}, {"alphabet": "abc"}, nerode.InputError, "3 symbols, but `table` has columns for 2"),
    (ODD_ONES, {1}, {"alphabet": "aa"}, nerode.InputError, "each symbol once"),
    (ODD_ONES, {1}, {"initial": 2}, nerode.InputError, "`initial` is 2"),
    (ODD_ONES, {1}, {"tags": [1]}, nerode.InputError, "`tags` has 1"),
    (ODD_ONES, {1}, {"tags": []}, nerode.InputError, "`tags` has 0"),
    (ODD_ONES, {1}, {"classes": [0, 0]}, nerode.InputError, "no symbol is in class 1"),
])
def test_a_wrong_table_is_named(table, accepting, keywords, error, message):
    with pytest.raises(error, match=message):
        nerode.Dfa.from_table(table, accepting, **keywords)
