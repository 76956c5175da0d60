"""Amounts of memory as people read them, in powers of 1024."""

_PREFIXES = ["", "K", "M", "G", "T"]


def size_text(count: int) -> str:
    """Such as '1.5 GB'."""
    power = min(max(count.bit_length() - 1, 0) // 10, len(_PREFIXES) - 1)
    return f"{count} B" if power == 0 else f"{count / 1024 ** power:.1f} {_PREFIXES[power]}B"
