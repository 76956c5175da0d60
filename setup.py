"""Has CMake build the Python module for pip. pyproject.toml has the rest.

CMAKE_ARGS gives further arguments for CMake, and CMAKE_BUILD_PARALLEL_LEVEL the number of jobs.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
WORK = "build-wheel"  # since build/ is make's


def build_packages() -> str:
    lines = (ROOT / "scripts/packages.txt").read_text(encoding="utf-8")
    return " ".join(re.findall(r"^build: (.*)", lines, re.MULTILINE))


def version() -> str:
    project = (ROOT / "CMakeLists.txt").read_text(encoding="utf-8")
    return str(re.findall(r"project\(nerode\s+VERSION (\S+)", project)[0])


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        folder = Path(self.build_temp).resolve()
        configure = ["cmake", "-S", str(ROOT), "-B", str(folder), "-DCMAKE_BUILD_TYPE=Release",
                     "-DCMAKE_UNITY_BUILD=ON", "-DNERODE_BUILD_PYTHON=ON", "-DNERODE_BUILD_TESTS=OFF",
                     "-DNERODE_WITH_MPI=OFF", f"-DPython_EXECUTABLE={sys.executable}",
                     *shlex.split(os.environ.get("CMAKE_ARGS", ""))]
        if shutil.which("cmake") is None or subprocess.run(configure).returncode != 0:
            sys.exit("Nerode could not be configured. It needs these packages of Debian, or their equivalents:\n"
                     f"    {build_packages()} python3-dev python3-pybind11")
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
        subprocess.run(["cmake", "--build", folder, "-j", jobs, "--target", "nerode_python"], check=True)
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        for made in (target.name, "_core.pyi"):
            shutil.copy(folder / "python/nerode" / made, target.parent / made)


setup(version=version(), ext_modules=[Extension("nerode._core", sources=[])], cmdclass={"build_ext": BuildWithCMake},
      options={"build": {"build_base": WORK}})
