"""model.h: all that the C wrapper knows of a model or a plant."""

import math
from collections.abc import Iterable, Mapping, Sequence

from ..models.declaration import LONGEST_STEP, ROUND_OFF, ModelSpec, Role, Variable
from ..presets.values import Value
from . import messages
from .description import TYPE_NAMES
from .record import offset_of, record_type
from .sources import symbol


def c_string(text: str) -> str:
    plain = (
        chr(byte) if 32 <= byte < 127 and chr(byte) not in '"\\?' else f"\\{byte:03o}"
        for byte in text.encode()
    )
    return '"' + "".join(plain) + '"'


def c_real(value: float) -> str:
    return {math.inf: "INFINITY", -math.inf: "-INFINITY"}.get(value) or float(value).hex()


def _entry(offset: int, variable: Variable) -> str:
    quantity = variable.quantity
    entries = (
        offset,
        TYPE_NAMES[type(variable.start)].upper(),
        f"ROLE_{variable.role.name}",
        *(float(x).hex() for x in (quantity.low, quantity.high, variable.start)),
        c_string(variable.name),
        c_string(quantity.range_text()),
    )
    return "    {" + ", ".join(map(str, entries)) + "},"


def _declared(spec: ModelSpec) -> list[str]:
    name = symbol(spec)
    failures = "".join(f"{{{code}, {c_string(text)}}}, " for code, text in spec.failures.items())
    return [
        f"Initialize {name}_initialize;",
        f"Step {name}_step;",
        f"static const Failure {name}_failures[] = {{{failures}{{0, 0}}}};",
    ]


def record_header(
    guid: str, size: int, placed: Sequence[tuple[int, Variable]], period: str, models: Iterable[ModelSpec]
) -> str:
    """`placed` are the record's variables with their offsets, hidden ones last. `period` names the sample period."""
    lines = [
        f"#define GUID {c_string(guid)}",
        f"#define RECORD_SIZE {size}",
        f"#define N_EXPOSED {sum(variable.role is not Role.STATE for _, variable in placed)}",
        f"#define PERIOD_REFERENCE {[variable.name for _, variable in placed].index(period)}",
        f"#define LONGEST_STEP {LONGEST_STEP!r}",
        f"#define ROUND_OFF {ROUND_OFF!r}",
    ]
    for name, text in vars(messages).items():
        if name.isupper() and isinstance(text, str):
            lines.append(f"#define MESSAGE_{name} {c_string(text.replace('{}', '%s'))}")
    lines += ["static const Variable variables[] = {", *(_entry(*entry) for entry in placed), "};"]
    return "\n".join([*lines, *(line for spec in models for line in _declared(spec)), ""])


def started(variable: Variable, starts: Mapping[str, Value]) -> Variable:
    return variable._replace(start=type(variable.start)(starts.get(variable.name, variable.start)))


def model_header(spec: ModelSpec, starts: Mapping[str, Value], guid: str) -> str:
    hidden = [variable for variable in spec.scalars if variable.role is Role.STATE and variable.start]
    placed = [(offset_of(spec.variables, v), started(v, starts)) for v in (*spec.exposed, *hidden)]
    names = (
        f"#define MODEL_{part.upper()} {symbol(spec)}_{part}\n" for part in ("initialize", "step", "failures")
    )
    return record_header(guid, record_type(spec.variables).itemsize, placed, "period", [spec]) + "".join(
        names
    )
