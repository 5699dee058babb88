"""The binaries of a standalone FMU: the compiled model, linked with the one C wrapper."""

import shutil
import sys
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.metadata import version
from pathlib import Path

from ..models.declaration import LONGEST_STEP, ROUND_OFF, ModelSpec, Role
from ..presets.values import Value
from . import messages
from .cache import cached
from .description import TYPE_NAMES
from .record import offset_of, record_type
from .sources import digest, is_shipped, main_file, source_digest
from .toolchain import TARGETS, compile_c, run_tool

_HERE = Path(__file__).parent
_C_FILES = sorted((_HERE / "wrapper").iterdir())


def _c_string(text: str) -> str:
    plain = (
        chr(byte) if 32 <= byte < 127 and chr(byte) not in '"\\?' else f"\\{byte:03o}"
        for byte in text.encode()
    )
    return '"' + "".join(plain) + '"'


def model_header(spec: ModelSpec, starts: Mapping[str, Value], guid: str) -> str:
    """model.h: all that the wrapper knows of this model."""
    lines = [
        f"#define GUID {_c_string(guid)}",
        f"#define RECORD_SIZE {record_type(spec.variables).itemsize}",
        f"#define N_EXPOSED {len(spec.exposed)}",
        f"#define PERIOD_REFERENCE {list(spec.by_name).index('period')}",
        f"#define LONGEST_STEP {LONGEST_STEP!r}",
        f"#define ROUND_OFF {ROUND_OFF!r}",
    ]
    for name, text in vars(messages).items():
        if name.isupper() and isinstance(text, str):
            lines.append(f"#define MESSAGE_{name} {_c_string(text.replace('{}', '%s'))}")
    hidden = [variable for variable in spec.scalars if variable.role is Role.STATE and variable.start]
    lines.append("static const Variable variables[] = {")
    for variable in (*spec.exposed, *hidden):
        quantity = variable.quantity
        entries = (
            offset_of(spec.variables, variable),
            TYPE_NAMES[type(variable.start)].upper(),
            f"ROLE_{variable.role.name}",
            *(
                float(x).hex()
                for x in (quantity.low, quantity.high, starts.get(variable.name, variable.start))
            ),
            _c_string(variable.name),
            _c_string(quantity.range_text()),
        )
        lines.append("    {" + ", ".join(map(str, entries)) + "},")
    lines += ["};", "static const Failure failures[] = {"]
    lines += [f"    {{{code}, {_c_string(text)}}}," for code, text in spec.failures.items()]
    return "\n".join([*lines, "    {0, 0},", "};", ""])


@cache
def _compiler_digest() -> str:
    scripts = (_HERE / name for name in ("lowering.py", "record.py", "toolchain.py"))
    return digest(version("numba"), str(TARGETS), *(path.read_bytes() for path in scripts))


def standalone_digest(spec: ModelSpec) -> str:
    glue = (*_C_FILES, Path(__file__), _HERE / "messages.py")
    return digest(source_digest(spec), _compiler_digest(), *(path.read_bytes() for path in glue))


def _objects(spec: ModelSpec) -> Path:
    model = spec.name if is_shipped(spec) else str(main_file(spec))
    command = [sys.executable, "-m", "combifmu.fmi.lowering", model]
    environment = {
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_CPU_FEATURES": "",
        "NUMBA_DISABLE_JIT": "0",
        "PYTHONHASHSEED": "0",
    }
    return cached(
        f"objects/{spec.name}-{digest(source_digest(spec), _compiler_digest())}",
        lambda folder: run_tool(command, f"compiling {spec.name} with numba", folder, environment),
    )


def standalone_files(
    spec: ModelSpec, starts: Mapping[str, Value], guid: str, platforms: Sequence[str]
) -> dict[str, bytes]:
    files = {}
    for platform in platforms:
        binary = spec.name + TARGETS[platform].suffix

        def link(folder: Path, platform: str = platform, binary: str = binary) -> None:
            shutil.copyfile(_objects(spec) / f"{platform}.o", folder / "model.o")
            for path in _C_FILES:
                shutil.copyfile(path, folder / path.name)
            (folder / "model.h").write_text(model_header(spec, starts, guid))
            compile_c(["fmi2.c", "model.o"], binary, platform, folder)

        linked = cached(f"binaries/{spec.name}-{platform}-{digest(guid)}", link)
        files[f"binaries/{platform}/{binary}"] = (linked / binary).read_bytes()
    return files
