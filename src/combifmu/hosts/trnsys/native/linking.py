"""A Type's DLL."""

import re
import shutil
import tempfile
from pathlib import Path

from ....fmi.build import in_parallel
from ....fmi.cache import cached
from ....fmi.sources import digest
from ....fmi.standalone_kind import WRAPPER, object_file
from ....fmi.toolchain import compile_c
from ....fmi.zig import run_zig
from .pins import Type
from .writing import TEMPLATES, header

_LOADER = Path(__file__).parents[2] / "loader.h"
_FIXED = (_LOADER, *(TEMPLATES / name for name in ("type.c", "trnsys.h", "unit.h", "binary.h")))
_TOOLS = (Path(__file__), *(WRAPPER[0].parents[1] / name for name in ("toolchain.py", "windows_runtime.c")))


def _write_import_library(folder: Path) -> str:
    """Stands in for the TRNDll64.lib that comes with TRNSYS."""
    names = re.findall(r"(?m)^KERNEL \w+ (\w+)\(", (TEMPLATES / "trnsys.h").read_text())
    (folder / "trnsys.def").write_text("\n".join(["LIBRARY TRNDll64.dll", "EXPORTS", *names, ""]))
    arguments = ["dlltool", "-m", "i386:x86-64", "-d", "trnsys.def", "-l", "trnsys.lib"]
    run_zig(arguments, "listing the functions of TRNSYS", folder)
    return "trnsys.lib"


def linked(type: Type, progress: bool) -> bytes:
    source, name = type.source, f"Type{type.number}.dll"
    files = {path.name: path.read_bytes() for path in (*_FIXED, *(WRAPPER if source.models else ()))}
    files |= {**source.headers, "type.h": header(type)}

    def link(folder: Path) -> None:
        label = "Preparing (slow on first use only)"
        objects = in_parallel(lambda spec: object_file(spec, "win64"), source.models, label, progress)
        with tempfile.TemporaryDirectory(dir=folder, ignore_cleanup_errors=True) as temporary:
            work = Path(temporary)
            for file, content in files.items():
                (work / file).write_bytes(content)
            inputs = [
                "-Wno-c23-extensions",
                "type.c",
                *["fmi2.c"] * bool(objects),
                _write_import_library(work),
            ]
            for index, path in enumerate(objects):
                inputs.append(shutil.copyfile(path, work / f"{index}.o").name)
            compile_c(inputs, name, "win64", work)
            shutil.copyfile(work / name, folder / name)

    key = digest(*files.values(), *(path.read_bytes() for path in _TOOLS))
    return (cached(f"binaries/trnsys-{key}", link) / name).read_bytes()
