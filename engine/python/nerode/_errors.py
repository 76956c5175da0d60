"""The exceptions. An argument of the wrong type is a TypeError, and a path that leads nowhere an OSError."""

from __future__ import annotations

__all__ = ["Error", "InputError", "ParseError", "RegexError", "FormatError", "NotFunctionalError", "DriftError",
           "BudgetError", "OutOfMemory", "OutOfTime", "SystemFailure", "Remark"]


class Error(Exception):
    """Every failure that Nerode itself detects."""


class InputError(Error, ValueError):
    """An argument or an input is wrong."""


class ParseError(InputError):
    """A file or a text is malformed. `line` is None where the fault is that of the whole file."""

    file: str
    line: int | None


class RegexError(InputError):
    """A pattern is malformed. `column` counts characters from 1, and `pattern` is its index in a list."""

    column: int
    pattern: int


class FormatError(InputError):
    """The output format cannot hold the automaton. Nothing was written."""


class NotFunctionalError(InputError):
    """A transducer cannot be made sequential, since `input` has both `outputs`."""

    input: tuple[str, ...]
    outputs: tuple[tuple[str, ...], tuple[str, ...]]


class DriftError(InputError):
    """Determinization would never end: `word` reaches both `states`, which drift apart on each `cycle`.

    What drifts is their outputs if `in_outputs`, and otherwise their weights.
    """

    word: tuple[str, ...]
    cycle: tuple[str, ...]
    states: tuple[int, int]
    in_outputs: bool


class BudgetError(Error):
    """The call passed one of its limits, or its result would be too large."""


class OutOfMemory(BudgetError, MemoryError):
    """The call needs more than `max_memory`."""


class OutOfTime(BudgetError, TimeoutError):
    """The call took longer than `timeout`."""


class SystemFailure(Error, OSError):
    """The system failed: a full disk, a closed pipe, a read error."""


class Remark(UserWarning):
    """An input is probably a mistake, tools read it differently, or a format's tool will misread what is written."""
