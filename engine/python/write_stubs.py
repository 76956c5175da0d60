"""Writes nerode/_core.pyi, the types of what api/*.cpp declare. The build runs it: write_stubs.py FOLDER_OF_PACKAGE"""

import importlib
import sys
from pathlib import Path

PREAMBLE = '''\
# Made by write_stubs.py. The docstrings are in help().
import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Set
from typing import Any, Literal, SupportsIndex, TypeAlias, TypeVar, final, overload

import numpy as np
from _typeshed import SupportsRead, SupportsWrite
from numpy.typing import ArrayLike, NDArray

from nerode._records import (Arc, ArcArrays, Distinction, Exploration, ExploredPath, Flaw, FlexFile, LexFinding,
                             LexRules, LexTables, Move, MoveArrays, Progress, Pumping, RuleList, StateClass,
                             Statistics, Token, Translation)

__version__: str

_Int: TypeAlias = SupportsIndex
_Count: TypeAlias = SupportsIndex | float
_Size: TypeAlias = int | float | str
_Progress: TypeAlias = bool | Callable[[Progress], object] | None
_Symbol: TypeAlias = str | bytes | SupportsIndex
_Text: TypeAlias = str | bytes | bytearray
_Word: TypeAlias = _Text | Iterable[_Symbol]
_Found: TypeAlias = Any  # a Word, whose type the alphabet decides
_Alphabet: TypeAlias = Alphabet | str | bytes | SupportsIndex | Iterable[_Symbol]
_Accepting: TypeAlias = ArrayLike | Set[int]
_Integers: TypeAlias = NDArray[np.signedinteger[Any]]
_Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]
_Source: TypeAlias = _Path | SupportsRead[str] | SupportsRead[bytes]
_Target: TypeAlias = _Path | SupportsWrite[str] | SupportsWrite[bytes]
_Symbols: TypeAlias = Mapping[int, str] | _Path
_Semiring: TypeAlias = Literal["tropical", "log"]
_Step: TypeAlias = tuple[int, str]
_Same = TypeVar("_Same", bound=Nfa)
_State = TypeVar("_State", bound=Hashable)
_Successors: TypeAlias = Callable[[_State], Iterable[tuple[_Symbol | None, _State]]]
'''


def main(package: Path) -> None:
    sys.path.insert(0, str(package.parent))
    core = importlib.import_module("nerode._core")
    lines = [PREAMBLE, f"__all__ = {core.__all__!r}"]
    for owner, (heading, *members) in core._stubs.items():
        lines += ["", heading]
        lines += [("    " if owner else "") + line for member in members for line in member.splitlines()]
    (package / "_core.pyi").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
