"""Finding a model, and the source files that it consists of."""

import ast
import hashlib
import importlib.util
import inspect
import sys
import threading
from functools import cache
from pathlib import Path

from ..errors import InputError, pick
from ..files import read_bytes
from ..models import MODELS
from ..models.declaration import ModelSpec

PACKAGE = Path(__file__).resolve().parents[1]
_PARSING = threading.Lock()  # ast.parse is not thread-safe in Python 3.11


def digest(*parts: bytes | str) -> str:
    hashed = hashlib.sha256()
    for part in parts:
        hashed.update(hashlib.sha256(part.encode() if isinstance(part, str) else part).digest())
    return hashed.hexdigest()[:16]


def find_model(name: str, folder: Path = Path(), where: str = "") -> ModelSpec:
    """A shipped model by its name, or the `SPEC` of the user's own Python file."""
    if not name.endswith(".py"):
        return MODELS[pick(name, MODELS, "model", where)]
    path = (folder / name).resolve()
    module_name = f"combifmu_user_{digest(str(path), read_bytes(path, 1))}"
    if module_name not in sys.modules:
        loading = importlib.util.spec_from_file_location(module_name, path)
        assert loading is not None and loading.loader is not None
        module = sys.modules[module_name] = importlib.util.module_from_spec(loading)
        try:
            loading.loader.exec_module(module)
        except Exception as error:
            del sys.modules[module_name]
            raise InputError(f"{path}: running the file raised {error!r}; mend it") from None
    spec = getattr(sys.modules[module_name], "SPEC", None)
    if not isinstance(spec, ModelSpec):
        raise InputError(f"{path}: there is no model; end the file with SPEC = ModelSpec(...)")
    return spec


def is_shipped(spec: ModelSpec) -> bool:
    return MODELS.get(spec.name) is spec


def main_file(spec: ModelSpec) -> Path:
    return Path(inspect.getfile(spec.step)).resolve()


@cache
def _imported_files(path: Path) -> tuple[Path, ...]:
    found = []
    with _PARSING:
        tree = ast.parse(path.read_bytes())
    for node in tree.body:
        if not isinstance(node, ast.ImportFrom):
            continue
        parts = node.module.split(".") if node.module else []
        if node.level:
            base = path.parents[node.level - 1].joinpath(*parts)
        elif parts[0] == "combifmu":
            base = PACKAGE.joinpath(*parts[1:])
        else:
            continue
        candidates = [base / f"{alias.name}.py" for alias in node.names]
        if not any(candidate.is_file() for candidate in candidates):
            candidates = [base.with_suffix(".py"), base / "__init__.py"]
        found += [candidate for candidate in candidates if candidate.is_file()]
    return tuple(found)


def source_files(*roots: Path) -> list[Path]:
    """The `roots` and every file of this package that they import, directly or not."""
    files = list(roots)
    for path in files:
        files += [imported for imported in dict.fromkeys(_imported_files(path)) if imported not in files]
    return files


def symbol(spec: ModelSpec) -> str:
    """What the names in a model's object file begin with, so that several can be linked into one plant."""
    return f"model_{source_digest(spec)}"


def source_digest(spec: ModelSpec) -> str:
    return digest(spec.name, *(path.read_bytes() for path in source_files(main_file(spec))))
