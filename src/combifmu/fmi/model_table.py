"""model.c: the table of variables, and all else that the C runtime knows of a model or a plant."""

from collections.abc import Iterable, Mapping, Sequence

from ..models.declaration import ModelSpec, Role, Variable
from ..presets.values import Value
from .c_text import c_real, c_string
from .description import TYPE_NAMES
from .record import CELL, offset_of, record_size
from .sources import RUNTIME, symbol


def _entry(offset: int, variable: Variable) -> str:
    quantity = variable.quantity
    entries = (
        offset,
        TYPE_NAMES[type(variable.start)].upper(),
        f"ROLE_{variable.role.name}",
        *map(c_real, (quantity.low, quantity.high, variable.start)),
        c_string(variable.name),
        c_string(quantity.range_text()),
    )
    return "    {" + ", ".join(map(str, entries)) + "},"


def _equations(spec: ModelSpec) -> list[str]:
    name = symbol(spec)
    return [
        f"Initialize LINKED({name}_initialize);",
        f"Step LINKED({name}_step);",
        f"static const Failure {name}_failures[] = {{",
        *(f"    {{{int(code)}, {c_string(text)}}}," for code, text in spec.failures.items()),
        "    {0, NULL}};",
        f"static const Equations {name}_equations = {{",
        f"    LINKED({name}_initialize), LINKED({name}_step), {name}_failures}};",
        "",
    ]


def record_table(
    guid: str,
    size: int,
    placed: Sequence[tuple[int, Variable]],
    period: str,
    models: Iterable[ModelSpec],
    kernel: str,
    equations: str = "NULL",
) -> str:
    """Return the text of model.c.

    `placed` are the record's variables with their offsets, hidden ones last. `period` names the sample period.
    `kernel` is the header that initialises and steps the record.
    """
    n_exposed = sum(variable.role is not Role.STATE for _, variable in placed)
    lines = [
        "/* The variables of this FMU. The position of each is its value reference. */\n",
        '#include <math.h>\n\n#include "runtime.h"\n',
        "static const Variable variables[] = {",
        *(_entry(*entry) for entry in placed),
        "};\n",
        *(line for spec in models for line in _equations(spec)),
        f"#define PERIOD_REFERENCE {[variable.name for _, variable in placed].index(period)}",
        f"#define EQUATIONS {equations}",
        f'#include "{kernel}"\n',
        f"const Model LINKED(model) = {{{c_string(guid)}, {size // CELL}, variables, {len(placed)}, {n_exposed},",
        "                             PERIOD_REFERENCE, initialize_record, step_record, EQUATIONS};\n",
    ]
    return "\n".join(lines)


def started(variable: Variable, starts: Mapping[str, Value]) -> Variable:
    return variable._replace(start=type(variable.start)(starts.get(variable.name, variable.start)))


def model_table(spec: ModelSpec, starts: Mapping[str, Value], guid: str) -> dict[str, bytes]:
    """Return the files that make the runtime an FMU of one model, but for the model's equations."""
    hidden = [variable for variable in spec.scalars if variable.role is Role.STATE and variable.start]
    placed = [(offset_of(spec.variables, v), started(v, starts)) for v in (*spec.exposed, *hidden)]
    size, equations = record_size(spec.variables), f"&{symbol(spec)}_equations"
    text = record_table(guid, size, placed, "period", [spec], "one_model.h", equations)
    return {"model.c": text.encode(), "one_model.h": (RUNTIME / "one_model.h").read_bytes()}
