"""The docs' examples, the notebook and the type stubs are true."""

import doctest
import inspect
import re
import shutil
import subprocess
import sys

import pytest

import nerode
from support import EXAMPLES, ROOT


def test_sessions_show_what_python_prints(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    pages = {path.name: "\n".join(re.findall(r"```pycon\n(.*?)```", path.read_text("utf-8"), re.DOTALL))
             for path in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]}
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    for name, text in {**pages, "nerode": nerode.__doc__}.items():
        runner.run(doctest.DocTestParser().get_doctest(text, {}, name, name, 0))
    assert runner.failures == 0 and runner.tries > 30


def test_the_manual_names_everything():
    page = (ROOT / "docs/python.md").read_text("utf-8")
    owners = [nerode, nerode.Nfa, nerode.Dfa, nerode.Transducer, nerode.Lexer]
    names = {name for owner in owners for name, value in vars(owner).items()
             if name[0] != "_" and (inspect.isfunction(value) or isinstance(value, (property, staticmethod)))}
    assert len(names) > 100 and [name for name in names if not re.search(rf"\b{name}\b", page)] == []


def test_the_stubs_match_the_module(tmp_path):
    pytest.importorskip("mypy")
    outcome = subprocess.run([sys.executable, "-B", "-m", "mypy.stubtest", "nerode"], cwd=tmp_path, text=True,
                             capture_output=True)
    assert outcome.returncode == 0, outcome.stdout + outcome.stderr


def test_the_notebook_runs(tmp_path, monkeypatch):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    from jupyter_client.manager import KernelManager
    for variable in ["IPYTHONDIR", "JUPYTER_RUNTIME_DIR", "MPLCONFIGDIR"]:
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.chdir(tmp_path)
    notebook = nbformat.read(ROOT / "docs/guides/study.ipynb", as_version=4)
    kernel = KernelManager(transport="ipc")
    kernel.kernel_spec.argv[0] = sys.executable
    try:
        nbclient.execute(notebook, km=kernel, timeout=600, startup_timeout=300)
    finally:
        kernel.shutdown_kernel(now=True)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert {"image/png", "image/svg+xml", "text/html"} <= {kind for out in outputs for kind in out.get("data", {})}
    assert [output for output in outputs if output.get("name") == "stderr" and "Warning" in output.text] == []
