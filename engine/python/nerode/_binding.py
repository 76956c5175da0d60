"""Makes the module's functions from their compiled bodies.

Each is a plain Python function, so that help() and editors see its true signature, and so that it can be pickled, as
multiprocessing needs. The functions of pybind11 have neither.
"""

from __future__ import annotations

import functools
import inspect
import textwrap
from collections import abc
from typing import Any

_HELP_COLUMN = 17
_HELP_WIDTH = 112


@functools.lru_cache(maxsize=None, typed=True)
def _parameter(name: str, kind: Any, default: object = inspect.Parameter.empty) -> inspect.Parameter:
    return inspect.Parameter(name, kind, default=default)


@functools.cache
def _keyword_help(keyword: str, text: str) -> str:
    return textwrap.fill(text, _HELP_WIDTH, initial_indent=keyword.ljust(_HELP_COLUMN),
                         subsequent_indent=" " * _HELP_COLUMN, break_on_hyphens=False)


def function_for(qualified_name: str, parameters: abc.Iterable[tuple[Any, ...]], doc: str,
                 keywords: list[tuple[str, str]], body: abc.Callable[[object, object], object]) -> object:
    """A function that hands its arguments to `body`. `keywords` has the help on its options."""
    def function(*arguments: object, **named: object) -> object:
        return body(arguments, named)

    function.__module__ = "nerode"
    function.__qualname__ = qualified_name
    function.__name__ = qualified_name.rpartition(".")[2]
    function.__doc__ = "\n".join([inspect.cleandoc(doc), "", *(_keyword_help(*entry) for entry in keywords)]).rstrip()
    setattr(function, "__signature__", inspect.Signature([_parameter(*parameter) for parameter in parameters]))
    return function
