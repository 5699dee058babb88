"""A case's weather, planes, tapping and schedules, compiled into one FMU."""

import shutil
import uuid
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...fmi.cache import cached
from ...fmi.description import Interface, model_description
from ...fmi.sources import digest
from ...fmi.toolchain import TARGETS, compile_c, placed
from ...models.declaration import Declaration, Role, Variable
from ...models.quantities import FLAG
from ...system.boundary import load_boundary
from ...system.case import Case
from ...system.case.components import Signal
from ...system.stepping.structures import SERIES_HEADER

NAME = "Boundary"
_SOURCES = (Path(__file__).with_name("boundary.c"), SERIES_HEADER)


def boundary_files(
    case: Case, wanted: set[Signal], step: float, platforms: Sequence[str]
) -> dict[str, bytes]:
    """The FMU's files. Its outputs are the `wanted` signals, under their names in the case."""
    variables: list[Variable] = []
    tables, data = [], b""
    for interval, columns in load_boundary(case).series:
        if signals := [signal for signal in columns if signal in wanted]:
            values = np.column_stack([columns[signal] for signal in signals]).astype("<f8")
            shape = f"{float(interval)!r}, {len(values)}, {len(signals)}, {len(variables)}"
            tables.append(f"{{{shape}, (const double *)(data + {len(data)}), NO_ROW}}")
            data += values.tobytes()
            for signal in signals:
                quantity = case.quantities[signal.owner][signal.name]
                start, text = (
                    (False, "On for half of the step") if quantity == FLAG else (0.0, "Mean over the step")
                )
                variables.append(
                    Variable(str(signal), (), start, Declaration(Role.OUTPUT, start, quantity, text))
                )
    key = digest(
        data, repr((TARGETS, tables, step, [v.name for v in variables])), *map(Path.read_bytes, _SOURCES)
    )
    guid = f"{{{uuid.uuid5(uuid.NAMESPACE_OID, key)}}}"
    header = f'#define GUID "{guid}"\n#define FIRST_STEP {step!r}\n#define N_OUTPUTS {len(variables)}\n'
    header += '_Alignas(double) static const unsigned char data[] = {\n#embed "data.bin"\n};\n'
    header += f"static const Series tables[] = {{{', '.join(tables)}}};\n"

    interface = Interface(NAME, "Weather and loads. Time counts in seconds from New Year.", variables)
    files = {
        "modelDescription.xml": model_description(interface, {}, guid, standalone=True, model_exchange=False)
    }
    for platform in platforms:
        binary = NAME + TARGETS[platform].suffix

        def make(folder: Path, platform: str = platform, binary: str = binary) -> None:
            for path in _SOURCES:
                shutil.copyfile(path, folder / path.name)
            (folder / "tables.h").write_text(header)
            (folder / "data.bin").write_bytes(data)
            compile_c(["-Wno-c23-extensions", "boundary.c"], binary, platform, folder)
            (folder / "data.bin").unlink()

        files |= placed(
            NAME, platform, (cached(f"binaries/{NAME}-{platform}-{key}", make) / binary).read_bytes()
        )
    return files
