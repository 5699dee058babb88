"""Stepping a system: the plan of FMI calls that loop.c carries out."""

import ctypes
import math
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from ctypes import c_double, c_int64, c_void_p
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import SimulationError
from ...fmi.helpers import compiled
from ...fmi.instance import Instance, refusal, without_echo
from ...fmi.toolchain import TARGETS, THIS_PLATFORM
from ..boundary import Series
from ..case import Case
from ..case.components import Signal

SERIES_HEADER = Path(__file__).with_name("series.h")
_SET, _GET, _DO_STEP = 0, 2, 4
_SECONDS_PER_BATCH = 0.1  # between two batches, Python moves the progress bar and sees Ctrl-C


def _structure(**fields: Any) -> type[ctypes.Structure]:
    return type("Structure", (ctypes.Structure,), {"_fields_": list(fields.items())})


_Call = _structure(
    kind=c_int64, function=c_void_p, component=c_void_p, count=c_int64, references=c_void_p, slots=c_void_p,
    factors=c_void_p, offsets=c_void_p, buffer=c_void_p,
)  # fmt: skip
_Series = _structure(
    interval=c_double, n_rows=c_int64, n_columns=c_int64, first_slot=c_int64, values=c_void_p, held=c_int64
)
_Loop = _structure(
    start=c_double, step=c_double, end=c_double, n_steps=c_int64, steps_per_row=c_int64, signals=c_void_p,
    series=c_void_p, n_series=c_int64, calls=c_void_p, n_step_calls=c_int64, n_calls=c_int64, recorded=c_void_p,
    n_recorded=c_int64, rows=c_void_p, next_step=c_int64, failed_call=c_int64,
)  # fmt: skip


@cache
def _library() -> ctypes.CDLL:
    sources = [Path(__file__).with_name("loop.c"), SERIES_HEADER]
    return ctypes.CDLL(str(compiled(sources, "loop" + TARGETS[THIS_PLATFORM].suffix)))


class Loop:
    """Steps the initialised `instances` of a case, and samples the `recorded` signals in SI units."""

    def __init__(
        self,
        case: Case,
        instances: Mapping[str, Instance],
        series: Sequence[Series],
        recorded: Sequence[Signal],
    ):
        self.case, self.instances = case, instances
        self.slots: dict[Signal, int] = {}
        self.calls: list[ctypes.Structure] = []
        self.callers: list[str] = []
        self.kept: list[Any] = []  # all that the C side points to

        connected = [
            c.source for component in case.components.values() for c in component.connections.values()
        ]
        tables = [self._series(one, {*connected, *recorded}) for one in series]
        for signal in (*connected, *recorded):
            self.slots.setdefault(signal, len(self.slots))
        for stage in case.wiring.stages:
            for name in stage:
                self._transfer(
                    _SET, name, {target: c.source for target, c in case.components[name].connections.items()}
                )
            for name in stage:
                parts = round(
                    case.simulation.step / (case.components[name].fixed_step or case.simulation.step)
                )
                self._call(name, "fmi2DoStep", kind=_DO_STEP, count=parts)
                self._read(name, connected)
        n_step_calls = len(self.calls)
        for name in case.components:
            self._read(name, [signal for signal in recorded if signal not in connected])

        step = case.simulation.step
        n_steps = max(1, math.ceil(case.duration / step - 1e-6))
        steps_per_row = max(1, round(case.simulation.output_interval / step))
        self.rows = np.zeros((math.ceil(n_steps / steps_per_row) + 1, len(recorded)))
        self.times = case.start + np.minimum(np.arange(len(self.rows)) * steps_per_row * step, case.duration)
        tables = [table for table in tables if table.n_columns]
        self.state = _Loop(
            start=case.start,
            step=step,
            end=case.start + case.duration,
            n_steps=n_steps,
            steps_per_row=steps_per_row,
            signals=self._array(np.zeros(len(self.slots))),
            series=self._structures(_Series, tables),
            n_series=len(tables),
            calls=self._structures(_Call, self.calls),
            n_step_calls=n_step_calls,
            n_calls=len(self.calls),
            recorded=self._array([self.slots[signal] for signal in recorded], np.int64),
            n_recorded=len(recorded),
            rows=self.rows.ctypes.data,
        )

    def _array(self, values: Any, dtype: type = np.float64) -> int:
        self.kept.append(np.ascontiguousarray(values, dtype))
        return self.kept[-1].ctypes.data

    def _structures(self, kind: Any, items: Sequence[ctypes.Structure]) -> int:
        self.kept.append((kind * len(items))(*items))
        return ctypes.addressof(self.kept[-1])

    def _series(self, series: Series, wanted: set[Signal]) -> ctypes.Structure:
        columns = {signal: values for signal, values in series.columns.items() if signal in wanted}
        first_slot = len(self.slots)
        self.slots |= {signal: first_slot + index for index, signal in enumerate(columns)}
        values = np.array(list(columns.values())).T
        return _Series(series.interval, len(values), len(columns), first_slot, self._array(values), -1)

    def _call(self, name: str, function: str, **fields: Any) -> None:
        fmu = self.instances[name].fmu
        self.calls.append(
            _Call(
                function=ctypes.cast(getattr(fmu.dll, function), c_void_p), component=fmu.component, **fields
            )
        )
        self.callers.append(name)

    def _transfer(self, direction: int, name: str, signals: Mapping[str, Signal]) -> None:
        instance = self.instances[name]
        for kind in ("Real", "Integer", "Boolean"):
            variables = [variable for variable in signals if instance.type_of(variable) == kind]
            if not variables:
                continue
            units = [self.case.components[name].unit(variable) for variable in variables]
            in_si = all(unit.factor == 1 and unit.offset == 0 for unit in units)
            self._call(
                name,
                ("fmi2Set" if direction == _SET else "fmi2Get") + kind,
                kind=direction + (kind != "Real"),
                count=len(variables),
                references=self._array([instance.variables[v].valueReference for v in variables], np.uint32),
                slots=self._array([self.slots[signals[variable]] for variable in variables], np.int64),
                factors=None if in_si else self._array([unit.factor for unit in units]),
                offsets=None if in_si else self._array([unit.offset for unit in units]),
                buffer=self._array(np.zeros(len(variables))),
            )

    def _read(self, name: str, signals: Iterable[Signal]) -> None:
        self._transfer(_GET, name, {signal.name: signal for signal in signals if signal.owner == name})

    def _check(self, status: int) -> None:
        if status:
            seconds = self.case.start + self.state.next_step * self.state.step
            reason = refusal(self.callers[self.state.failed_call], f"a call returned the FMI status {status}")
            clock = f"{int(seconds % 86400 // 3600):02}:{int(seconds % 3600 // 60):02}"
            raise SimulationError(f"{self.case.name}, day {int(seconds // 86400) + 1} at {clock}: {reason}")

    def run(self, advance: Callable[[float], object]) -> float:
        """Step to the end, telling `advance` the days done, and return the seconds that it took."""
        library, state, batch = _library(), self.state, 100
        began = time.perf_counter()
        with without_echo():
            self._check(library.loop_begin(ctypes.byref(state)))
            while state.next_step < state.n_steps:
                count, batch_began = min(batch, state.n_steps - state.next_step), time.perf_counter()
                self._check(library.loop_advance(ctypes.byref(state), c_int64(state.next_step + count)))
                advance(count * state.step / 86400)
                if time.perf_counter() - batch_began < _SECONDS_PER_BATCH:
                    batch *= 2
        return time.perf_counter() - began


def replay(
    instance: Instance, inputs: Mapping[str, Any], steps: np.ndarray, outputs: Sequence[str]
) -> dict[str, np.ndarray]:
    """Take `steps` with one row of the real `inputs` held over each, and return `outputs` after each."""
    times = instance.time + np.cumsum(steps) - steps
    table = np.zeros((len(steps), 2 + len(inputs) + len(outputs)))
    for column, values in enumerate((times, steps, *inputs.values())):
        table[:, column] = values
    fmu = instance.fmu
    kept: list[Any] = []

    def call(function: Any, kind: int, names: Sequence[str], first_slot: int) -> ctypes.Structure:
        references = np.array([instance.variables[name].valueReference for name in names], np.uint32)
        kept.extend([references, first_slot + np.arange(len(names), dtype=np.int64), np.zeros(len(names))])
        references, slots, buffer = (array.ctypes.data for array in kept[-3:])
        count = 1 if kind == _DO_STEP else len(names)
        return _Call(
            kind, ctypes.cast(function, c_void_p), fmu.component, count, references, slots, None, None, buffer
        )

    calls = (_Call * 3)(
        call(fmu.dll.fmi2SetReal, _SET, list(inputs), 2),
        call(fmu.dll.fmi2DoStep, _DO_STEP, [], 0),
        call(fmu.dll.fmi2GetReal, _GET, outputs, 2 + len(inputs)),
    )
    if status := _library().loop_replay(calls, c_void_p(table.ctypes.data), *map(c_int64, table.shape)):
        raise SimulationError(refusal(instance.name, f"a call returned the FMI status {status}"))
    instance.time += float(steps.sum())
    return dict(zip(outputs, table.T[2 + len(inputs) :], strict=True))
