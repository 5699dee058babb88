"""Compile a model with numba into LLVM's code for any platform, and into an object file for this one.

Run as ``python -m combifmu.fmi.lowering MODEL`` in a process of its own, with NUMBA_CPU_NAME=generic,
because numba fixes its target when it is imported. Both go into the working folder. They export
``SYMBOL_initialize`` and ``SYMBOL_step`` in numba's calling convention, and need only the C library.
"""

import gc
import inspect
import re
import sys
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core.errors import NumbaError
from numba.extending import register_jitable

from ..models.declaration import ModelSpec
from .emitting import write_object
from .record import record_type
from .sources import find_model, main_file, source_files, symbol
from .toolchain import THIS_PLATFORM

_OPTIONS = {"error_model": "numpy", "_nrt": False}


def register_functions(spec: ModelSpec) -> None:
    """Let numba call the model's plain functions, which carry no decorator."""
    files = set(source_files(main_file(spec)))
    for module in list(sys.modules.values()):
        if Path(getattr(module, "__file__", None) or "").resolve() in files:
            for function in list(vars(module).values()):
                if inspect.isfunction(function) and function.__module__ == module.__name__:
                    register_jitable(**_OPTIONS)(function)


def lower(function: Any, name: str, *argument_types: Any) -> Any:
    compiled = numba.njit(
        numba.int64(*argument_types), no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS
    )(function)
    result = compiled.overloads[compiled.signatures[0]]
    module = llvm.parse_assembly(result.library.get_llvm_str())
    for item in (*module.functions, *module.global_variables):
        if item.name == result.fndesc.mangled_name:
            item.name = name
        elif not item.is_declaration:
            item.linkage = "internal"
    return module


def main(model: str) -> None:
    spec = find_model(model)
    register_functions(spec)
    record = numba.from_dtype(record_type(spec.variables))
    try:
        module = lower(spec.step, f"{symbol(spec)}_step", record, numba.float64)
        module.link_in(lower(spec.initialize, f"{symbol(spec)}_initialize", record))
    except KeyError as error:  # numba's way of saying that the record has no such field
        lines = enumerate(main_file(spec).read_text(encoding="utf-8", errors="replace").splitlines(), 1)
        name = str(error.args[0])
        place = next((f", line {n}" for n, line in lines if re.search(rf"\.{re.escape(name)}\b", line)), "")
        sys.exit(
            f"{main_file(spec)}{place}: {spec.name} has no variable {name}; declare it, or check its spelling."
        )
    except NumbaError as error:
        sys.exit(f"{error}\nKeep to numbers, fixed lists, `math` and plain functions, or use --kind python.")
    source = re.sub(
        r"(?m)^(define .*?)(i32 @model_\w+_(?:step|initialize)\()", r"define hidden \2", str(module)
    )
    Path("model.ll").write_text(source, encoding="utf-8")
    write_object(source, THIS_PLATFORM)


if __name__ == "__main__":
    gc.disable()  # numba makes millions of objects, and this process ends in seconds
    main(sys.argv[1])
    gc.freeze()  # or they are all looked through on the way out
