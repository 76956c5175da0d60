"""Amounts of memory as people write them, in powers of 1024."""

from __future__ import annotations

import re

_PREFIXES = ["", "K", "M", "G", "T"]


def bytes_in(text: str) -> int | None:
    """From such as '512M' or '1.5 GB'. None if it is no size."""
    parts = re.fullmatch(r"(\d{1,20}(?:\.\d*)?) ?([KMGT]?)(?:I?B)?", text.upper(), re.ASCII)
    return None if parts is None else int(float(parts[1]) * 1024 ** _PREFIXES.index(parts[2]))


def size_text(count: int) -> str:
    """Such as '1.5 GB'."""
    power = min(max(count.bit_length() - 1, 0) // 10, len(_PREFIXES) - 1)
    return f"{count} B" if power == 0 else f"{count / 1024 ** power:.1f} {_PREFIXES[power]}B"
