"""Families of patterns, each at three sizes. The middle one is usual. Several come from other tools' bug reports.

A pattern is in the part of the extended syntax that brics shares, and its dot takes any character.
"""

import itertools
import random
import string
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Family:
    name: str
    sizes: tuple[int, int, int]
    pattern: Callable[[int], str]
    # For Nerode, where it has a shorter way to say the same that the peers lack.
    own: Callable[[int], str] | None = None


def words(count: int, letters: str = string.ascii_lowercase, shortest: int = 5, longest: int = 9) -> list[str]:
    draws = random.Random(count)
    return ["".join(draws.choices(letters, k=draws.randint(shortest, longest))) for _ in range(count)]


def letters(count: int) -> str:
    return words(1, shortest=count, longest=count)[0]


def any_of(options: list[str]) -> str:
    return "(" + "|".join(options) + ")"


def all_of(conditions: list[str]) -> str:
    return "&".join(f"({condition})" for condition in conditions)


def letter_class(end: int) -> str:
    """All letters below a code point, as ranges."""
    runs = itertools.groupby(range(0x41, end), lambda code: unicodedata.category(chr(code)).startswith("L"))
    ranges = (list(codes) for is_letter, codes in runs if is_letter)
    return "[" + "".join(f"{chr(codes[0])}-{chr(codes[-1])}" for codes in ranges) + "]"


def password(length: int) -> list[str]:
    return [".*[A-Z].*[A-Z].*", ".*[a-z].*[a-z].*", ".*[0-9].*[0-9].*", ".*[!%=].*", "~(.*pass.*)", f".{{8,{length}}}"]


def password_by_look_ahead(length: int) -> str:
    return f"(?=(.*[A-Z]){{2}})(?=(.*[a-z]){{2}})(?=(.*[0-9]){{2}})(?=.*[!%=])(?!.*pass).{{8,{length}}}"


def globs(count: int) -> str:
    shapes = [r"{0}/.*", r"(.*/)?{0}\.txt", r"{0}/[^/]*\.c", r"[^/]*/{0}/.*", r".*\.{0}"]
    return any_of([shapes[at % len(shapes)].format(word) for at, word in enumerate(words(count))])


def within_edits(word: str, edits: int) -> str:
    """Each way to delete, replace or insert at that many places, written out."""
    options = []
    for places in itertools.combinations_with_replacement(range(2 * len(word) + 1), edits):
        # The even places lie between letters.
        options.append("".join(".?" * places.count(place) if place % 2 == 0 else
                               ".?" if place in places else word[place // 2] for place in range(2 * len(word) + 1)))
    return any_of(options)


def host_name(labels: int) -> str:
    label = r"[a-zA-Z0-9]([a-zA-Z0-9\-]{0,61}[a-zA-Z0-9])?"
    return rf"{label}(\.{label}){{0,{labels - 1}}}"


def versions(count: int) -> str:
    number = "(0|[1-9][0-9]*)"
    part = r"(0|[1-9][0-9]*|[0-9]*[a-zA-Z\-][0-9a-zA-Z\-]*)"
    one = rf"{number}\.{number}\.{number}(\-{part}(\.{part})*)?(\+[0-9a-zA-Z\-]+(\.[0-9a-zA-Z\-]+)*)?"
    return f"{one}(,{one}){{0,{count - 1}}}"


def addresses(count: int) -> str:
    byte = "(25[0-5]|2[0-4][0-9]|[01]?[0-9][0-9]?)"
    return rf"({byte}(\.{byte}){{3}};){{1,{count}}}"


CHINESE = "".join(chr(0x4e00 + at) for at in range(500))
NOT_WORD = "[^0-9A-Za-z_]"

FAMILIES = [
    Family("password, by &", (16, 64, 640), lambda n: all_of(password(n))),
    Family("password, by look-ahead", (16, 64, 640), lambda n: all_of(password(n)), password_by_look_ahead),
    Family("has each of n letters", (4, 8, 16), lambda n: all_of([f".*{one}.*" for one in string.ascii_lowercase[:n]])),
    Family("has none of n words", (10, 100, 1000), lambda n: all_of([f"~(.*{word}.*)" for word in words(n)])),
    Family("has one of n words", (300, 3000, 30_000), lambda n: f".*{any_of(words(n))}.*"),
    Family("the same, as whole words", (100, 1000, 10_000),
           lambda n: f"(.*{NOT_WORD})?{any_of(words(n))}({NOT_WORD}.*)?", lambda n: rf".*\b{any_of(words(n))}\b.*"),
    Family("the same, in either case", (100, 1000, 10_000),
           lambda n: ".*" + any_of(["".join(f"[{one}{one.upper()}]" for one in word) for word in words(n)]) + ".*"),
    Family("the same, in Chinese", (30, 300, 3000), lambda n: f".*{any_of(words(n, CHINESE, 2, 4))}.*"),
    Family("n words", (1000, 10_000, 100_000), lambda n: any_of(words(n))),
    Family("n domains", (100, 1000, 10_000), lambda n: any_of([rf".*\.{word}\.com/.*" for word in words(n)])),
    Family("n globs", (20, 200, 2000), globs),
    Family("literal within .*", (1000, 10_000, 100_000), lambda n: f".*{letters(n)}.*"),
    Family("periodic literal within .*", (1000, 10_000, 100_000), lambda n: f".*{'ab' * (n // 2)}c.*"),
    Family("(a?){n}", (2000, 20_000, 200_000), lambda n: f"(a?){{{n}}}"),
    Family("(a?){n}a{n}", (100, 1000, 10_000), lambda n: f"(a?){{{n}}}a{{{n}}}"),
    Family("n optional letters", (100, 1000, 10_000), lambda n: "".join(one + "?" for one in letters(n))),
    Family("[a-z]{1,n}", (100, 1000, 10_000), lambda n: f"[a-z]{{1,{n}}}"),
    Family("([a-z]+_?){1,n}", (20, 200, 2000), lambda n: f"([a-z]+_?){{1,{n}}}"),
    Family("(.{5,}){n,}", (4, 42, 420), lambda n: f"(.{{5,}}){{{n},}}"),
    Family("overflow rule", (10, 100, 1000), lambda n: f".*USER_[^;]{{{n}}}.*"),
    Family("text after a word", (30, 300, 3000), lambda n: f"[^;]*coder[^;]{{0,{n}}}"),
    Family("two words close together", (10, 100, 1000), lambda n: f".*select.{{0,{n}}}from.*"),
    Family("n header lines", (3, 31, 310), lambda n: f"[^;]*HTTP[^;]*;([^;]+:_+[^;]+;){{{n},}}"),
    Family("n rules of three words", (2, 4, 7),
           lambda n: any_of([".*" + ".*".join(words(3 * n, shortest=20, longest=20)[at::n]) for at in range(n)])),
    Family("nth letter from the end", (8, 12, 16), lambda n: f"[ab]*a[ab]{{{n}}}"),
    Family("Unicode letters {1,n}", (10, 100, 1000), lambda n: f"{letter_class(0x3000)}{{1,{n}}}"),
    Family("host name of n labels", (1, 10, 100), host_name),
    Family("n semantic versions", (1, 10, 100), versions),
    Family("n IPv4 addresses", (1, 10, 100), addresses),
    Family("one edit from n letters", (10, 30, 300), lambda n: within_edits(letters(n), 1)),
    Family("two edits from n letters", (5, 10, 30), lambda n: within_edits(letters(n), 2)),
]
