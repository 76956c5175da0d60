import json
import re
from random import Random

import pytest

import nerode
from support import EXAMPLES

RULES = {"IF": "if", "NAME": "[a-zé]+", "NUMBER": r"[0-9]+(\.[0-9]+)?", "BLANK": " +"}


def longest_matches(text):
    offset = 0
    while offset < len(text):
        name, end = next(((name, end) for end in range(len(text), offset, -1) for name, pattern in RULES.items()
                          if re.fullmatch(pattern, text[offset:end])), (None, offset + 1))
        yield name, text[offset:end], offset
        offset = end


def test_tokens_are_the_longest_matches_whole_or_in_chunks():
    lexer, random = nerode.Lexer(RULES), Random(1)
    for _ in range(200):
        text = "".join(random.choices("iffé1.2 €😀", k=random.randrange(14)))
        expected = list(longest_matches(text))
        assert [token[:3] for token in lexer.scan(text)] == expected
        scanner, tokens = lexer.scanner(), []
        for chunk in text:
            scanner.feed(chunk)
            tokens += scanner
        scanner.finish()
        assert [token[:3] for token in [*tokens, *scanner]] == expected
    assert list(lexer.scan("é 1".encode()))[2] == ("NUMBER", b"1", 3, 3, 0)


def test_conditions():
    lexer = nerode.Lexer(nerode.LexRules([("QUOTE", '"', "*"), ("WORD", "[a-z]+"), nerode.LexRule(
        "TEXT", '[^"]+', ["STRING"], token=9)], conditions={"STRING": "exclusive"}, ignore_case=True))
    scanner = lexer.scan('A"b c"')
    assert [next(scanner).name, next(scanner).name] == ["WORD", "QUOTE"]
    scanner.set_condition("STRING")
    assert next(scanner) == ("TEXT", "b c", 2, 3, 9)
    assert lexer.automaton("STRING").tag_of(b"b c") == 3


def test_tables_and_code(tmp_path):
    lexer = nerode.Lexer(RULES)
    classes, next_state, accepts, entries = lexer.tables()
    state = entries["INITIAL"][0]
    for byte in b"3.14":
        state = next_state[state, classes[byte]]
    assert accepts[state] == 3 and len(accepts) == lexer.state_count + 1
    lexer.write(tmp_path / "tables.json")
    assert json.loads((tmp_path / "tables.json").read_text()) == json.loads(lexer.to_string("json"))
    assert "mine_" in lexer.to_string(prefix="mine") and "mine_quick" in lexer.matcher_code(prefix="mine")


def test_rule_files_and_their_checks():
    rules = nerode.read_lex_rules(EXAMPLES / "faults.rules")
    assert {finding.kind for finding in nerode.check_lexer(rules)} == {
        "never-wins", "matches-empty", "unmatched-input", "quadratic"}
    [finding] = nerode.check_lexer(nerode.Lexer(rules), "never-wins")
    assert (finding.rule, finding.shadowed_by, finding.example) == (2, (1,), b"if")
    flex = nerode.Lexer(nerode.read_lex_rules(EXAMPLES / "json.l"))
    assert [token.text for token in flex.scan('[1.5,"a"]')] == ["[", "1.5", ",", '"a"', "]"]
    text = (EXAMPLES / "count.l").read_text()
    whole = nerode.parse_flex_file(text)
    assert whole.actions[0].code.text.strip() == "++words;" and [o.name for o in whole.options] == ["main", "utf8"]
    assert whole.rules.rules == nerode.parse_lex_rules(text).rules
    with pytest.raises(nerode.ParseError) as caught:
        nerode.Lexer({"A": "a", "B": "b("})
    assert caught.value.line == 2
