"""What progress=True shows, in a terminal or a notebook."""

import sys
import time

from nerode._records import Progress
from nerode._sizes import size_text

_QUIET_SECONDS = 0.3  # a call that is over by then shows nothing
_TRACK = 20
_MARK = "==="


class ProgressBar:
    """No one knows beforehand how many states a call will find, so the mark just goes to and fro."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._steps = 0
        self._width = 0

    def __call__(self, progress: Progress) -> None:
        seconds = time.monotonic() - self._start
        if seconds < _QUIET_SECONDS:
            return
        room = _TRACK - len(_MARK)
        track = (" " * (room - abs(room - self._steps % (2 * room))) + _MARK).ljust(_TRACK)
        self._steps += 1
        states = f"{progress.states:,} states, " if progress.states else ""
        self._show(f"[{track}] {progress.phase}: {states}{size_text(progress.memory_bytes)}, {seconds:.1f} s")

    def close(self) -> None:
        if self._width:
            self._show("", end="\r")

    def _show(self, line: str, end: str = "") -> None:
        if sys.stderr is not None:
            print("\r" + line.ljust(self._width), end=end, file=sys.stderr, flush=True)
        self._width = max(self._width, len(line))


def do_nothing() -> None:
    """A long loop in C++ calls this, so that the interpreter sees to signals and other threads."""
