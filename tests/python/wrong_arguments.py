"""Calls everything in the module with wrong arguments: wrong_arguments.py SEED ROUNDS

Each call has sound arguments but for one, and then but for a few at random. It may raise what it likes, unless that
shows a fault of the module's own. Files are written to the current folder.
"""

import inspect
import io
import math
import sys
import warnings
from random import Random

import numpy as np

import nerode
from support import CASES, EXAMPLES


class Hostile:
    def refuse(self, *arguments):
        raise ArithmeticError

    __index__ = __float__ = __iter__ = __len__ = __bool__ = __array__ = __fspath__ = __call__ = __hash__ = refuse
    items = read = write = get = refuse


class Liar:
    def lie(self, *arguments):
        return self

    __index__ = __iter__ = __array__ = __fspath__ = __call__ = items = read = write = get = lie


def builder_of(kind):
    builder = kind("ab")
    builder.add_states(2)
    return builder


NFA = nerode.regex("a*ab?", alphabet="ab")
TRANSDUCER = nerode.parse_transducer("0 1 a a 1\n1\n")
LEXER = nerode.Lexer({"A": "a"})
SELVES = {
    nerode.Nfa: lambda: NFA, nerode.Dfa: NFA.minimize, nerode.Alphabet: lambda: NFA.alphabet,
    nerode.Explanation: NFA.explain, nerode.WordIterator: lambda: NFA.words(max_length=3),
    nerode.Transducer: lambda: TRANSDUCER,
    nerode.DfaBuilder: lambda: builder_of(nerode.DfaBuilder), nerode.NfaBuilder: lambda: builder_of(nerode.NfaBuilder),
    nerode.Lookup: lambda: nerode.Lookup([TRANSDUCER]), nerode.Lexer: lambda: LEXER, nerode.Scanner: LEXER.scanner,
    nerode.TwoWayDfa: lambda: nerode.read_two_way_dfa(EXAMPLES / "third-from-end.2dfa")}

# By the parameter's name, or by that and the start of the function's.
SOUND = {
    "state": 0, "source": 0, "target": 1, "symbol": "a", "name": "a", "position": 0, "memo": {}, "other": NFA,
    "Transducer other": TRANSDUCER, "result": NFA, "automaton": NFA, "automata": [NFA], "ranges": [("a", "b")],
    "table": [[0, 1], [1, -1]], "accepting": [0, 1], "sources": [0], "symbols": [1], "targets": [1], "inputs": [1],
    "outputs": [0], "final_weights": [0, 1], "alphabet": "ab", "count": 2, "initial": 0, "pattern": "a",
    "successors": lambda state: [("a", 0)], "explore accepting": bool, "find_reachable accepting": bool,
    "family": "random", "exponent": 2, "tags": 1, "mapping": {"a": "b"}, "word": "a", "words": ["a"],
    "moves": {(0, "a"): (1, "left")}, "at_left_end": {0: (0, "right")}, "at_right_end": {}, "side": "input",
    "semiring": "log", "sections": [TRANSDUCER], "file": CASES / "six-cycle.mata", "content": "0 1 a\n1\n",
    "paths": [CASES / "six-cycle.mata"], "path": "out.c", "Nfa.write file": "out", "Transducer.write file": "out",
    "write_sections file": "out", "write_symbols symbols": {1: "a"}, "read_lex_rules path": EXAMPLES / "json.l",
    "read_two_way_dfa path": EXAMPLES / "third-from-end.2dfa", "parse_lex_rules content": "A a\n",
    "parse_flex_file content": "%%\na ;\n", "rules": {"A": "a"}, "text": "a", "chunk": "a", "condition": "INITIAL"}


def wrong_values():
    endless_list = []
    endless_list.append(endless_list)
    numbers = [0, 1, -1, 3, 2 ** 31, 2 ** 32 - 1, 2 ** 32, 2 ** 63, 2 ** 64 - 1, 2 ** 64, -2 ** 63, 10 ** 5000]
    texts = ["", "a", "\0", "\ud800", "\udcff", "x" * 5000, "(", "auto", "dot", "svg", "words", b"", b"\xff"]
    containers = [
        bytearray(b"a"), (), [], {}, set(), {5}, [None], [""], ["a", "a"], [[]], [(0, 2 ** 21)], [("z", "a")],
        ("b", "a"), [math.nan, -math.inf], {"": ""}, {"a": None}, {0: "a"}, {2 ** 40: "a"}, {1: "\udcff"},
        {(9, "a"): (2 ** 31, "left")}, endless_list, *([n] for n in numbers), *([[n, n]] * 2 for n in numbers)]
    arrays = [
        np.array(1), np.zeros((0, 0), int), np.zeros((2, 0), int), np.zeros((2, 2, 2), int), np.array([object()]),
        np.array(["a"]), np.full(2, 7, np.uint8).view(bool), np.zeros(2, "M8[s]"), np.zeros(2, [("a", int)]),
        np.zeros((2, 2), int).T[::-1]]
    others = [
        None, True, ..., 0.5, 1e300, math.inf, math.nan, 1j, io.BytesIO(b"\x89NRD"), io.StringIO(), Hostile(), Liar(),
        lambda *arguments: None, lambda *arguments: [(0, [])], lambda *arguments: -1, object(), nerode.Nfa]
    ours = [
        nerode.Statistics(None), nerode.LexRules(None), nerode.LexRules([]), nerode.NfaBuilder("").build(),
        nerode.LexRules({"": ""}, {"": "exclusive"}), [nerode.LexRule("a", "a", ["none"], may_reject=True)],
        nerode.words([]), nerode.words([b"\xff"]), nerode.Transducer.from_arcs([], [], [], [], [], initial=None),
        *(make() for make in SELVES.values())]
    return numbers + texts + containers + arrays + others + ours


def functions():
    for name in nerode._core.__all__:
        member = getattr(nerode, name)
        if not isinstance(member, type):
            yield None, member
            continue
        for value in vars(member).values():
            function = value.fget if isinstance(value, property) else getattr(value, "__func__", value)
            if inspect.isfunction(function):
                yield member, function


def sound_arguments(owner, function):
    arguments = {}
    for name, parameter in inspect.signature(function).parameters.items():
        keys = [key for key in SOUND if key.endswith(" " + name) and function.__qualname__.startswith(key.split()[0])]
        if parameter.default is not parameter.empty:
            arguments[name] = {"max_memory": 1 << 26, "timeout": 0.1}.get(name, parameter.default)
        elif name in ("self", "machine", "cls"):
            arguments[name] = SELVES[owner]()
        else:
            arguments[name] = SOUND[keys[0] if keys else name]
    return arguments


def call(function, arguments):
    """Returns whether it went well."""
    kinds = {name: parameter.kind for name, parameter in inspect.signature(function).parameters.items()}
    keywords = {name: value for name, value in arguments.items() if kinds[name] == inspect.Parameter.KEYWORD_ONLY}
    try:
        result = function(*(value for name, value in arguments.items() if name not in keywords), **keywords)
        if type(result) in SELVES:
            repr(result)
    except (RuntimeError, SystemError) as error:  # pybind11's for a C++ exception that no one meant
        if not isinstance(error, RecursionError):
            raise
    except Exception:
        return False
    return True


def main(seed, rounds):
    warnings.simplefilter("ignore")
    random, wrong, sound = Random(seed), wrong_values(), 0
    for owner, function in functions():
        print(function.__qualname__, flush=True)
        without_deadline = {name: None if name == "timeout" else value
                            for name, value in sound_arguments(owner, function).items()}
        sound += call(function, without_deadline)
        names = list(sound_arguments(owner, function))
        changes = [{name: value} for name in names for value in wrong]
        # With other limits than the sound ones, a second change could make a call that takes long.
        names = [name for name in names if name not in ("max_memory", "timeout")]
        changes += [{name: random.choice(wrong) for name in random.choices(names, k=2)} for _ in range(rounds) if names]
        for change in changes:
            if function.__name__ != "__pow__" or "exponent" not in change:
                call(function, {**sound_arguments(owner, function), **change})
    print(sound, "of", len(list(functions())), "went well with sound arguments")


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
