"""Determinizes, minimizes and compares finite automata with millions of states, on all cores.

>>> import nerode
>>> a = nerode.regex("[ab]*a[ab]{10}").minimize()
>>> a.state_count, "ab" in a, a <= nerode.regex("[ab]*")
(2048, False, True)

Automata come from regex(), words(), read(), generate(), explore(), Dfa.from_table() and Nfa.from_moves(). What
can be done with them is in help(nerode.Nfa). See also Transducer and Lexer.

Every long call gives up the GIL, stops on Ctrl-C, and takes these keywords:

threads     at most this many; by default, one for each core
max_memory  in bytes, or such as '4G'; by default, nine tenths of the machine's. Past it, OutOfMemory is raised.
timeout     in seconds. Past it, OutOfTime is raised.
progress    True for a bar on standard error, or a function that gets a Progress ten times a second
statistics  a Statistics, to which the call adds its figures
"""

from nerode._core import *  # noqa: F401, F403
from nerode._core import __version__ as __version__  # noqa: F401
from nerode._errors import *  # noqa: F401, F403
from nerode._records import *  # noqa: F401, F403


def _adopt_classes() -> None:
    """Tracebacks, help() and pickles then name the package, and not the file that a class happens to be in."""
    for value in globals().values():
        if isinstance(value, type) and value.__module__.startswith("nerode._"):
            value.__module__ = __name__


_adopt_classes()
