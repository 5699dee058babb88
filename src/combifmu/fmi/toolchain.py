"""The target platforms, and the C compiler from PyPI that builds for all of them."""

import importlib.util
import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ..errors import BuildError, InputError
from ..files import write_files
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
_SIZES = "sizes.json"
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


def _is_truncated(cache: Path) -> bool:
    """The compiler trusts its cache, and hangs on a library in it that has been cut short."""
    try:
        sizes = json.loads((cache / _SIZES).read_bytes())
        return any((cache / name).stat().st_size < size for name, size in sizes.items())
    except (OSError, ValueError, AttributeError):
        return (cache / _SIZES).exists()


def _note_sizes(cache: Path) -> None:
    with suppress(OSError, InputError):  # another process may be at work in it
        files = (
            path
            for path in cache.glob("o/*/*")
            if path.suffix in (".a", ".lib", ".o", ".obj") or ".so" in path.suffixes
        )
        sizes = {path.relative_to(cache).as_posix(): path.stat().st_size for path in files}
        write_files({cache / _SIZES: json.dumps(sizes)})


def compile_c(inputs: Sequence[str], output: str, target: str, folder: Path, shared: bool = True) -> None:
    """Compile and link files that lie in `folder`, against the FMI 2.0 headers that fmpy ships."""
    command = [sys.executable, "-m", "ziglang", "cc", "-target", TARGETS[target].zig, "-mcpu=baseline"]
    command += ["-std=c11", "-O2", "-s", "-g0", "-Wall", "-ffp-contract=off", "-fvisibility=hidden"]
    command += ["-I", str(package_folder("fmpy") / "c-code"), *(["-shared", "-fPIC"] if shared else [])]
    command += [*inputs, "-o", output, "-lm"]

    def compile_with(cache: str) -> None:
        places = {"ZIG_GLOBAL_CACHE_DIR": cache, "ZIG_LOCAL_CACHE_DIR": cache}
        run_tool(command, f"compiling {output}", folder, places)

    if chosen := os.environ.get("ZIG_GLOBAL_CACHE_DIR"):
        return compile_with(chosen)
    cache = cache_folder() / "zig"
    if _is_truncated(cache):
        shutil.rmtree(cache, ignore_errors=True)
    try:
        compile_with(str(cache))
    except BuildError:
        # If the compiler succeeds without its cache, that is damaged in some other way.
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as fresh:
            compile_with(fresh)
        shutil.rmtree(cache, ignore_errors=True)
    else:
        _note_sizes(cache)
