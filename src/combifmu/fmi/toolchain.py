"""The target platforms, and the C compiler from PyPI that builds for all of them."""

import importlib.util
import os
import platform
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ..errors import BuildError
from .cache import cache_folder


class Target(NamedTuple):
    zig: str
    llvm: str
    suffix: str


# FMI 2.0 has one folder name for macOS; an Intel Mac builds for itself, every other machine for Apple silicon.
_MAC_CPU = "x86_64" if sys.platform == "darwin" and platform.machine() == "x86_64" else "aarch64"
_LINUX_CPU = "aarch64" if sys.platform == "linux" and platform.machine() == "aarch64" else "x86_64"
TARGETS = {
    "linux64": Target(f"{_LINUX_CPU}-linux-gnu.2.17", f"{_LINUX_CPU}-unknown-linux-gnu", ".so"),
    "win64": Target("x86_64-windows-gnu", "x86_64-w64-windows-gnu", ".dll"),
    "darwin64": Target(f"{_MAC_CPU}-macos.11.0", f"{_MAC_CPU}-apple-macosx11.0.0", ".dylib"),
}
THIS_PLATFORM = {"win32": "win64", "darwin": "darwin64"}.get(sys.platform, "linux64")


def package_folder(name: str) -> Path:
    """Where a package is installed, found without the cost of importing it."""
    found = importlib.util.find_spec(name)
    if found is None or found.origin is None:
        raise BuildError(f"the package {name} is missing; install it with pip")
    return Path(found.origin).parent


def run_tool(command: Sequence[str], what: str, folder: Path, environment: dict[str, str]) -> None:
    done = subprocess.run(
        command, cwd=folder, env=os.environ | environment, capture_output=True, text=True, errors="replace"
    )
    if done.returncode != 0:
        raise BuildError(f"{what} failed:\n{done.stderr.strip()[-3000:]}")


def compile_c(inputs: Sequence[str], output: str, target: str, folder: Path, shared: bool = True) -> None:
    """Compile and link files that lie in `folder`, against the FMI 2.0 headers that fmpy ships."""
    command = [sys.executable, "-m", "ziglang", "cc", "-target", TARGETS[target].zig, "-mcpu=baseline"]
    command += ["-std=c11", "-O2", "-s", "-g0", "-Wall", "-ffp-contract=off", "-fvisibility=hidden"]
    command += ["-I", str(package_folder("fmpy") / "c-code"), *(["-shared", "-fPIC"] if shared else [])]
    zig_cache = os.environ.get("ZIG_GLOBAL_CACHE_DIR") or str(cache_folder() / "zig")
    environment = {"ZIG_GLOBAL_CACHE_DIR": zig_cache, "ZIG_LOCAL_CACHE_DIR": zig_cache}
    run_tool([*command, *inputs, "-o", output, "-lm"], f"compiling {output}", folder, environment)
