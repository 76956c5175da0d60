"""No argument, however wrong, crashes the interpreter."""

import subprocess
import sys
from pathlib import Path

import pytest

import nerode


def test_every_function_survives_every_wrong_argument(tmp_path):
    command = [sys.executable, "-B", "-X", "faulthandler", Path(__file__).with_name("wrong_arguments.py"), "1", "50"]
    outcome = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    last_line = outcome.stdout.splitlines()[-1]
    assert outcome.returncode == 0, (last_line, outcome.stderr)
    sound, _, functions = last_line.split()[:3]
    assert int(sound) > 0.9 * int(functions) > 150


def test_no_object_is_without_its_value():
    with pytest.raises(TypeError, match="Dfa has no constructor"):
        nerode.Dfa()
    for kind in [nerode.Nfa, nerode.Alphabet]:
        with pytest.raises(TypeError):
            len(nerode.Nfa.__base__.__new__(kind))
    with pytest.raises(TypeError):
        nerode.regex("[ab]*a[ab]").__class__ = nerode.Dfa
    with pytest.raises(TypeError, match="`self` takes a Dfa"):
        nerode.Dfa.table(nerode.regex("[ab]*a[ab]"))
