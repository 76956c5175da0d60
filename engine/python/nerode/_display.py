"""How the module's objects look at a prompt and in a notebook, which draws a small one and summarizes a large one."""

from __future__ import annotations

import html
from typing import TYPE_CHECKING

from nerode._errors import FormatError
from nerode._sizes import size_text

if TYPE_CHECKING:
    from nerode import _core

_MOST_STATES_DRAWN = 32
_MOST_SYMBOLS_LISTED = 40
_MOST_RANGES_LISTED = 6


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def picture(machine: _core.Nfa | _core.Transducer) -> str | None:
    """It is offered as HTML too, since some versions of nbconvert strip the shapes from a bare SVG."""
    if not getattr(machine, "_is_built", True):
        return None
    try:
        return machine.to_string("svg") if machine.state_count <= _MOST_STATES_DRAWN else None
    except FormatError:  # it has too many moves
        return None


def _summary(machine: _core.Nfa | _core.Transducer, rows: dict[str, str]) -> str:
    rows = {"States": f"{machine.state_count:,}", **rows, "Memory": size_text(machine.memory_bytes)}
    cells = "".join(f"<tr><th>{name}</th><td>{html.escape(value)}</td></tr>" for name, value in rows.items())
    return f'<table><thead><tr><th colspan="2">{type(machine).__name__}</th></tr></thead>{cells}</table>'


def alphabet_text(alphabet: _core.Alphabet) -> str:
    names = alphabet.long_names
    if len(alphabet) <= _MOST_SYMBOLS_LISTED:
        return f"Alphabet({list(alphabet) if names else ''.join(alphabet)!r})"
    for maker in (alphabet.unicode, alphabet.of_bytes):
        if alphabet == maker():
            return f"Alphabet.{maker.__name__}()"
    if not names and len(alphabet.ranges) <= _MOST_RANGES_LISTED:
        return f"Alphabet.from_ranges({alphabet.ranges})"
    return f"<Alphabet of {len(alphabet):,} symbols, from {alphabet[0]!r} to {alphabet[-1]!r}>"


def automaton_text(self: _core.Nfa) -> str:
    if not self._is_built:
        return f"<Nfa over {self.alphabet!r}, not built yet>"
    return f"<{type(self).__name__} of {_counted(self.state_count, 'state')} over {self.alphabet!r}>"


def automaton_html(self: _core.Nfa) -> str:
    if not self._is_built:
        return html.escape(repr(self))
    return picture(self) or _summary(self, {"Accepting": f"{self.accepting().sum():,}",
                                            "Transitions": f"{self.transition_count:,}",
                                            "Alphabet": repr(self.alphabet)})


def transducer_text(self: _core.Transducer) -> str:
    sizes = f"{_counted(self.state_count, 'state')} and {_counted(self.arc_count, 'arc')}"
    return f"<Transducer of {sizes}, {self.semiring}>"


def transducer_html(self: _core.Transducer) -> str:
    return picture(self) or _summary(self, {"Arcs": f"{self.arc_count:,}", "Semiring": self.semiring})


def lexer_text(lexer: _core.Lexer) -> str:
    return f"<Lexer of {_counted(len(list(lexer.rules.rules)), 'rule')} and {_counted(lexer.state_count, 'state')}>"
