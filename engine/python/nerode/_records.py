"""The plain values that calls give and take."""

from __future__ import annotations

import dataclasses
import typing
from collections import abc
from typing import TYPE_CHECKING, Any, Union

# stubtest wants every name without an underscore to be there at run time.
if TYPE_CHECKING:
    import numpy as _np
    from numpy.typing import NDArray as _NDArray

    from nerode import _core

__all__ = ["Word", "Progress", "RouteReport", "Statistics", "Move", "MoveArrays", "Exploration", "ExploredPath",
           "Pumping", "Flaw", "StateClass", "FormulaNode", "Distinction", "Arc", "ArcArrays", "Translation", "LexRule",
           "LexRules", "Token", "LexTables", "LexFinding", "FlexCode", "FlexAction", "FlexOption", "FlexFile"]

# A str over characters, a bytes over bytes, and a tuple of names where some symbol is longer than one character.
Word = Union[str, bytes, tuple[str, ...]]


class Progress(typing.NamedTuple):
    """How many states the phase has found or handled, and the memory that is in use."""

    phase: str
    states: int
    memory_bytes: int


class RouteReport(typing.NamedTuple):
    """How far one route from an NFA to its minimal DFA got."""

    strategy: str
    subsets: int
    seconds: float
    won: bool


@dataclasses.dataclass
class Statistics:
    """The figures of the calls that were given it, added up.

    work            moves visited by refinement, or pairs visited by table filling
    peak_bytes      the most memory that one call held, its inputs included
    seconds         spent in the library
    serial_seconds  the part of that which more threads could not have shared
    routes          of the last minimization of an NFA
    """

    work: int = 0
    peak_bytes: int = 0
    seconds: float = 0.0
    serial_seconds: float = 0.0
    routes: list[RouteReport] = dataclasses.field(default_factory=list)

    def _add(self, more: Statistics) -> None:
        self.work += more.work
        self.peak_bytes = max(self.peak_bytes, more.peak_bytes)
        self.seconds += more.seconds
        self.serial_seconds += more.serial_seconds
        self.routes = more.routes or self.routes


class Move(typing.NamedTuple):
    """The moves to one target on the symbols from `first` to `last`."""

    first: str
    last: str
    target: int


class MoveArrays(typing.NamedTuple):
    """An entry for each move. A symbol is its position in the alphabet, or -1 for ε."""

    sources: _NDArray[_np.signedinteger[Any]]
    symbols: _NDArray[_np.signedinteger[Any]]
    targets: _NDArray[_np.signedinteger[Any]]


class Exploration(typing.NamedTuple):
    """An automaton, and the caller's own state for each of its."""

    automaton: _core.Nfa
    states: list[Any]


class ExploredPath(typing.NamedTuple):
    """A word, and the caller's own states along it."""

    word: Word
    states: list[Any]


class Pumping(typing.NamedTuple):
    """x, then y any number of times, then z is accepted, and y is not empty."""

    x: Word
    y: Word
    z: Word


class Flaw(typing.NamedTuple):
    """Why a result is no minimal DFA for its input.

    The kinds 'language' and 'tag' have a word on which the two differ. 'unreachable', 'dead' and 'equivalent' have
    states of the result. The other kind is 'nondeterministic'.
    """

    kind: str
    word: Word | None
    states: tuple[int, ...]


class StateClass(typing.NamedTuple):
    """Equivalent states, a shortest word that leads to them, and their state in the quotient unless they are dead."""

    states: tuple[int, ...]
    word: Word
    image: int | None


class FormulaNode(typing.NamedTuple):
    """A part of a modal formula, whose operands F and G are earlier nodes.

    and, or, not  of the operands; 'and' of none is true
    accepting     the state accepts with `tag`
    rejecting     the state rejects
    step          a move on `label` leads to a state where F holds
    until         moves on `label` lead to a state where G holds, and F holds all the way there
    forever       moves on `label` can go on for ever through states where F holds
    """

    kind: str
    operands: tuple[int, ...]
    label: str
    tag: int


class Distinction(typing.NamedTuple):
    """What is true of one system and not of the other: of the one that was asked if `is_of_self`.

    It is a trace, or a formula in mCRL2's syntax. The last of the nodes is that formula too.
    """

    is_of_self: bool
    trace: Word | None
    formula: str | None
    nodes: tuple[FormulaNode, ...]


class Arc(typing.NamedTuple):
    """An arc of a transducer. Label 0 is ε."""

    input: int
    output: int
    weight: float
    target: int


class ArcArrays(typing.NamedTuple):
    """An entry for each arc, but in `final_weights` for each state."""

    sources: _NDArray[_np.int32]
    inputs: _NDArray[_np.int32]
    outputs: _NDArray[_np.int32]
    targets: _NDArray[_np.int32]
    final_weights: _NDArray[_np.float32]
    weights: _NDArray[_np.float32]


class Translation(typing.NamedTuple):
    """An output as text and as symbols, and the weight of all the paths that give it."""

    output: str
    weight: float
    symbols: tuple[str, ...]


class LexRule(typing.NamedTuple):
    """One rule of a lexer.

    conditions  where it holds: by default in INITIAL and the inclusive ones, and with '*' in all
    token       an id of your own, which several rules may share
    line        for messages; by default, the rule's number
    may_reject  its action may hand the match on, as flex's REJECT does
    """

    name: str
    pattern: str
    conditions: abc.Iterable[str] = ()
    token: int = 0
    line: int = 0
    may_reject: bool = False


RuleList = Union[abc.Mapping[str, str],
                 abc.Iterable[Union[LexRule, tuple[str, str], tuple[str, str, abc.Iterable[str]]]]]


@dataclasses.dataclass
class LexRules:
    """The rules of a lexer, and how to read them.

    rules        a dict of names and patterns, or a list of such pairs or of LexRule
    conditions   'inclusive' or 'exclusive' for each start condition besides INITIAL
    definitions  flex's named patterns
    syntax       'standard' or 'extended', as in regex(); or 'flex', 'posix-lex' or 'att-lex'
    encoding     'utf8', where patterns are of characters; or 'bytes'
    file         for messages
    """

    rules: RuleList
    conditions: dict[str, str] = dataclasses.field(default_factory=dict)
    definitions: dict[str, str] = dataclasses.field(default_factory=dict)
    syntax: str = "standard"
    encoding: str = "utf8"
    ignore_case: bool = False
    file: str = "<rules>"


class Token(typing.NamedTuple):
    """A piece of a text, at an offset in characters for a str and in bytes otherwise.

    Where no rule matches, the name is None, the rule is 0, and the piece is one character or byte.
    """

    name: str | None
    text: Any
    offset: int
    rule: int
    token: int


class LexTables(typing.NamedTuple):
    """A lexer's DFA, which goes from a state to next[state, classes[byte]]. State 0 is dead.

    accepts  for each state, a rule or 0
    entries  for each condition, the state to begin in, and the one to begin in at the start of a line
    """

    classes: _NDArray[_np.uint8]
    next: _NDArray[_np.signedinteger[Any]]
    accepts: _NDArray[_np.signedinteger[Any]]
    entries: dict[str, tuple[int, int]]


class LexFinding(typing.NamedTuple):
    """A probable mistake in a lexer's rules, with a shortest example in `condition`.

    Quadratic scanning is shown by `example`, then `repeated` many times, then `ending`.
    """

    kind: str
    message: str
    rule: int
    line: int
    condition: str
    shadowed_by: tuple[int, ...]
    example: bytes
    repeated: bytes
    ending: bytes


class FlexCode(typing.NamedTuple):
    """Whole lines of a flex file's code, and where they begin."""

    text: str
    file: str
    line: int


class FlexAction(typing.NamedTuple):
    """A rule's code, whether that is |, and the code that stands before the next rule."""

    code: FlexCode
    is_that_of_next: bool
    after: list[FlexCode]


class FlexOption(typing.NamedTuple):
    """One word of a %option line. noyywrap has the name 'yywrap', and is not on."""

    name: str
    on: bool
    value: str | None
    line: int


class FlexFile(typing.NamedTuple):
    """A flex file, with an action for each rule.

    top           the %top blocks
    declarations  the other code before the first %%
    prologue      the code before the first rule
    epilogue      all that follows the second %%
    """

    rules: LexRules
    actions: list[FlexAction]
    options: list[FlexOption]
    top: list[FlexCode]
    declarations: list[FlexCode]
    prologue: list[FlexCode]
    epilogue: FlexCode
    mentions_yymore: bool
