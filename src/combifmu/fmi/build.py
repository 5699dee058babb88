"""Building FMUs."""

import io
import os
import uuid
import zipfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

from .. import __version__
from ..errors import InputError, pick
from ..files import write_files
from ..models import MODELS
from ..models.declaration import OK, ModelSpec
from ..presets import preset_names, start_values
from ..presets.values import Value
from ..progress import progress_bar
from .description import Interface, model_description
from .interface import host_variables
from .python_kind import python_digest, python_files
from .reference import html_page
from .sources import compiling_effort, digest, file_digest, find_model
from .standalone_kind import listed_sources, model_code, standalone_digest
from .toolchain import TARGETS, THIS_PLATFORM

KINDS = ("standalone", "python")
_DESCRIBERS = [
    Path(__file__).with_name(name) for name in ("build.py", "description.py", "interface.py", "reference.py")
]
Item = TypeVar("Item")
Made = TypeVar("Made")


def guid_of(spec: ModelSpec, kind: str, starts: Mapping[str, Value]) -> str:
    content = python_digest(spec) if kind == "python" else standalone_digest(spec)
    describers = digest(*map(file_digest, _DESCRIBERS))
    name = f"{spec.name} {content} {describers} {__version__} {sorted(starts.items())}"
    return f"{{{uuid.uuid5(uuid.NAMESPACE_OID, name)}}}"


def fmu_files(
    spec: ModelSpec, kind: str, starts: Mapping[str, Value], platforms: Sequence[str] = (THIS_PLATFORM,)
) -> dict[str, bytes]:
    guid, starts = guid_of(spec, kind, starts), dict(sorted(starts.items()))
    standalone = kind == "standalone"
    if standalone:
        code = model_code(spec, starts, guid)
        files = code.binaries(platforms) | code.sources()
    else:
        files = python_files(spec, starts, guid)
    files["modelDescription.xml"] = model_description(
        Interface(spec.name, spec.summary, host_variables(spec)),
        starts,
        guid,
        standalone,
        sources=listed_sources(files),
    )
    files["documentation/index.html"] = html_page(spec, starts).encode()
    return files


def zip_archive(files: Mapping[str, bytes]) -> bytes:
    """The same bytes for the same files, whenever and wherever they are packed."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in sorted(files):
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, files[name], zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def in_parallel(
    make: Callable[[Item], Made], items: Sequence[Item], label: str, progress: bool
) -> list[Made]:
    """Compilers run as processes of their own, so threads are enough to use every core."""
    made = []
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 8))
    try:
        with progress_bar(len(items), label, "FMU", progress) as advance:
            for result in pool.map(make, items):
                made.append(result)
                advance(1)
    finally:
        pool.shutdown(cancel_futures=True)
    return made


@lru_cache(256)
def _initialised(spec: ModelSpec, values: tuple[tuple[str, Value], ...]) -> tuple[Any, int]:
    variables = spec.create(dict(values))
    return variables, spec.initialize(variables)


def at_start(spec: ModelSpec, values: Mapping[str, Value]) -> Any:
    """The initialised variables, only to be read: all who ask with these values get the same."""
    return _initialised(spec, tuple(values.items()))[0]


def check_parameters(spec: ModelSpec, values: Mapping[str, Value], where: str) -> None:
    """Refuse parameters that contradict each other, before anything is compiled or stepped."""
    _, status = _initialised(spec, tuple(values.items()))
    if status != OK:
        raise InputError(f"{where}: {spec.failures.get(status, f'initialize returned {status}')}")


def chosen_platforms(platforms: Iterable[str], default: Iterable[str] = (THIS_PLATFORM,)) -> list[str]:
    return sorted({pick(platform, TARGETS, "platform") for platform in platforms} or set(default))


def _models_for(preset: str | Path | None, settings: Mapping[str, Any]) -> list[str]:
    if not preset and not settings:
        return list(MODELS)
    owners = [name for name in MODELS if str(preset).lower() in map(str.lower, preset_names(name))]
    if len(owners) != 1:
        raise InputError(
            "a preset or a setting belongs to one model; name it, as in: build Boiler --preset Pel1"
        )
    return owners


def build(
    models: Iterable[str | Path] | str = (),
    *,
    preset: str | Path | None = None,
    settings: Mapping[str, Any] | None = None,
    kind: str | None = None,
    platforms: Iterable[str] = (),
    out: str | Path = "fmus",
    progress: bool = False,
) -> list[Path]:
    """Write ``out/KIND/MODEL.fmu`` for the named models, or for all, and return the paths.

    A model is a shipped name or the path of a Python file. `preset` and `settings` become start values.
    Without a `kind`, both are built. `platforms` applies to the standalone kind, and defaults to this one.
    """
    names = [models] if isinstance(models, str) else [str(model) for model in models]
    specs = [find_model(name) for name in names or _models_for(preset, settings or {})]
    kinds = [pick(kind, KINDS, "kind")] if kind else KINDS
    targets = chosen_platforms(platforms)
    starts = {spec: start_values(spec, preset, settings) for spec in specs}
    for spec, values in starts.items():
        check_parameters(spec, values, spec.name)

    def make(job: tuple[str, ModelSpec]) -> Path:
        kind, spec = job
        path = Path(out, kind, f"{spec.name}.fmu")
        write_files({path: zip_archive(fmu_files(spec, kind, starts[spec], targets))})
        return path

    jobs = [(kind, spec) for kind in kinds for spec in starts]
    ordered = sorted(jobs, key=lambda job: -compiling_effort(job[1]))
    paths = dict(zip(ordered, in_parallel(make, ordered, "Building", progress), strict=True))
    return [paths[job] for job in jobs]
