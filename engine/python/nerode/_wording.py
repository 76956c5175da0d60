"""The library's messages name C++ options, such as Context::max_memory. Here they get Python's names."""

import re

_WHOLE_NAMES = {
    "Context::deadline": "timeout=",
    "LexEncoding::bytes": "LexRules(encoding='bytes')",
    "LexEncoding::utf8": "LexRules(encoding='utf8')",
    "Lookup::apply()": "limit=",
    "LexStyle::dense": "'table'",
    "transducers::project()": "read_transducer().project()",
    "transducers::remove_weights()": "remove_weights()",
}

# The keyword that takes each enum's values.
_KEYWORDS = {"Format": "format", "FlagDiacritics": "flag_diacritics", "LexStyle": "style", "Semiring": "semiring",
             "Syntax": "syntax"}

# Messages quote the user's text too, so a name counts only at the start or after a blank.
_NAME = re.compile(r"(?<!\S)(?:\w+::format = )?(\w+)::(\w+)(\(\))?")


def _in_python(name: re.Match[str]) -> str:
    owner, member = name[1], name[2]
    if name[0] in _WHOLE_NAMES:
        return _WHOLE_NAMES[name[0]]
    if owner in _KEYWORDS:
        return f"{_KEYWORDS[owner]}='{member.replace('_', '-')}'"
    if owner == "Context" or owner.endswith("Options"):
        return f"{member}="
    return f"{member}()" if owner == "nerode" and name[3] else name[0]


def in_python_terms(message: str) -> str:
    return _NAME.sub(_in_python, message)
