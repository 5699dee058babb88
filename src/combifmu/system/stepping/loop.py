"""Stepping a system: its plan, bound to the FMUs, for loop.c to carry out."""

import ctypes
import math
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from ctypes import c_int64, c_void_p
from typing import Any, NamedTuple

import numpy as np

from ...errors import SimulationError
from ...fmi.instance import Instance, refusal, without_echo
from ...fmi.sources import is_shipped
from ...models.declaration import ModelSpec
from ..boundary import Series
from ..case import Case
from ..case.components import Signal
from .failures import diverged, moment
from .plan import Action, Operand, Repeat, Step, Transfer, flat, operand, plan_step, reading
from .replay import replay
from .structures import (
    DO_STEP,
    GET,
    ITERATE,
    NO_ROW,
    SERIES_HEADER,
    SET,
    CCall,
    CIteration,
    CLoop,
    CRollback,
    CSeries,
    CWatch,
    library,
)

__all__ = ["SERIES_HEADER", "Loop", "Probe", "Sighting", "replay"]

_SECONDS_PER_BATCH = 0.1  # between two batches, Python moves the progress bar and sees Ctrl-C
_FARTHEST_GUESS = 30.0  # K from the one before


class Probe(NamedTuple):
    """Counts the steps in which ``sign * (value - limit)`` and `weight` are both above zero."""

    value: Operand
    limit: Operand
    sign: int
    weight: Operand = 1.0
    witnesses: tuple[Operand, ...] = ()


class Sighting(NamedTuple):
    """What a probe has counted. Times are seconds since New Year."""

    seconds: float
    integral: float
    worst: float
    worst_at: float
    first_at: float
    means: list[float]
    shares: list[float]


class Loop:
    """Steps the initialised `instances` of a case, and samples the `recorded` signals in SI units."""

    def __init__(
        self,
        case: Case,
        instances: Mapping[str, Instance],
        series: Sequence[Series],
        recorded: Sequence[Signal],
        probes: Sequence[Probe] = (),
    ):
        self.case, self.instances = case, instances
        self.slots: dict[Operand, int] = {}
        self.calls: list[ctypes.Structure] = []
        self.actions: list[Action] = []  # one for each call
        self.kept: list[Any] = []  # all that the C side points to

        operands = (o for probe in probes for o in (probe.value, probe.limit, probe.weight, *probe.witnesses))
        watched = [signal for signal in operands if isinstance(signal, Signal)]
        plan = plan_step(case, watched)
        moved = {s for action in flat(plan) if isinstance(action, Transfer) for s in action.signals.values()}
        tables = [self._series(one, {*moved, *watched, *recorded}) for one in series]
        tables = [table for table in tables if table.n_columns]
        for_rows = reading(case, (signal for signal in recorded if signal not in moved))
        for get in (
            action for action in (*flat(plan), *for_rows) if isinstance(action, Transfer) and action.is_get
        ):
            # The loop needs the real outputs of one call side by side.
            self._slots(
                sorted(get.signals.values(), key=lambda s: instances[s.owner].type_of(s.name) != "Real")
            )
        self._bind(plan)
        n_step_calls = len(self.calls)
        self._bind(for_rows)
        self.sums = [np.zeros((len(probe.witnesses), 2)) for probe in probes]
        self.watches = (CWatch * len(probes))(*map(self._watch, probes, self.sums))
        recorded_slots = self._slots(recorded)
        self.signals = np.array([0.0 if isinstance(key, Signal) else key for key in self.slots])

        step = case.simulation.step
        n_steps = max(1, math.ceil(case.duration / step - 1e-6))
        steps_per_row = max(1, round(case.simulation.output_interval / step))
        self.rows = np.zeros((math.ceil(n_steps / steps_per_row) + 1, len(recorded)))
        self.times = case.start + np.minimum(np.arange(len(self.rows)) * steps_per_row * step, case.duration)
        self.state = CLoop(
            start=case.start,
            step=step,
            end=case.start + case.duration,
            n_steps=n_steps,
            steps_per_row=steps_per_row,
            signals=self.signals.ctypes.data,
            series=self._structures(CSeries, tables),
            n_series=len(tables),
            calls=self._structures(CCall, self.calls),
            n_step_calls=n_step_calls,
            n_calls=len(self.calls),
            recorded=recorded_slots,
            n_recorded=len(recorded),
            rows=self.rows.ctypes.data,
            watches=ctypes.addressof(self.watches),
            n_watches=len(probes),
            next_step=-case.warm_up_steps,
        )

    def _array(self, values: Any, dtype: type = np.float64) -> int:
        self.kept.append(np.ascontiguousarray(values, dtype))
        return self.kept[-1].ctypes.data

    def _structures(self, kind: Any, items: Sequence[ctypes.Structure]) -> int:
        self.kept.append((kind * len(items))(*items))
        return ctypes.addressof(self.kept[-1])

    def _slot(self, key: Operand) -> int:
        return self.slots.setdefault(key, len(self.slots))

    def _slots(self, keys: Iterable[Operand]) -> int:
        return self._array([self._slot(key) for key in keys], np.int64)

    def _series(self, series: Series, wanted: set[Signal]) -> ctypes.Structure:
        columns = {signal: values for signal, values in series.columns.items() if signal in wanted}
        first_slot = len(self.slots)
        self._slots(columns)
        values = np.array(list(columns.values())).T
        return CSeries(series.interval, len(values), len(columns), first_slot, self._array(values), NO_ROW)

    def _watch(self, probe: Probe, sums: np.ndarray) -> ctypes.Structure:
        slots = map(self._slot, (probe.value, probe.limit, probe.weight))
        return CWatch(*slots, probe.sign, self._slots(probe.witnesses), sums.ctypes.data, len(sums))

    def _function(self, name: str, function: str) -> c_void_p:
        return ctypes.cast(getattr(self.instances[name].fmu.dll, function), c_void_p)

    def _call(self, action: Transfer | Step, function: str, **fields: Any) -> None:
        component = self.instances[action.component].fmu.component
        self.calls.append(
            CCall(function=self._function(action.component, function), component=component, **fields)
        )
        self.actions.append(action)

    def _bind(self, actions: Iterable[Action]) -> None:
        for action in actions:
            if isinstance(action, Step):
                self._call(action, "fmi2DoStep", kind=DO_STEP, count=action.parts)
            elif isinstance(action, Transfer):
                self._transfer(action)
            else:
                self._repeat(action)

    def _transfer(self, transfer: Transfer) -> None:
        instance = self.instances[transfer.component]
        for kind in ("Real", "Integer", "Boolean"):
            variables = [variable for variable in transfer.signals if instance.type_of(variable) == kind]
            if not variables:
                continue
            units = [self.case.components[transfer.component].unit(variable) for variable in variables]
            in_si = all(unit.factor == 1 and unit.offset == 0 for unit in units)
            self._call(
                transfer,
                ("fmi2Get" if transfer.is_get else "fmi2Set") + kind,
                kind=(GET if transfer.is_get else SET) + (kind != "Real"),
                count=len(variables),
                references=self._array([instance.variables[v].valueReference for v in variables], np.uint32),
                slots=self._slots(transfer.signals[variable] for variable in variables),
                factors=None if in_si else self._array([unit.factor for unit in units]),
                offsets=None if in_si else self._array([unit.offset for unit in units]),
                buffer=self._array(np.zeros(len(variables))),
            )

    def _rollbacks(self, names: Iterable[str]) -> list[ctypes.Structure]:
        rollbacks = []
        for name in names:
            model, fmu = self.case.components[name].model, self.instances[name].fmu
            if isinstance(model, ModelSpec) and is_shipped(model) and not model.is_thermal:
                continue  # our valves remember nothing
            functions = (self._function(name, f"fmi2{verb}FMUstate") for verb in ("Get", "Set", "Free"))
            # pythonfmu makes a new state each time, and would leak the one that it is handed.
            rollbacks.append(
                CRollback(*functions, fmu.component, None, not self.instances[name].needs_python)
            )
        return rollbacks

    def _repeat(self, repeat: Repeat) -> None:
        iteration, inside = repeat.iteration, list(flat(repeat.body))
        written = [
            s
            for action in inside
            if isinstance(action, Transfer) and action.is_get
            for s in action.signals.values()
        ]
        rollbacks = self._rollbacks(action.component for action in inside if isinstance(action, Step))
        quantity = self.case.quantities[iteration.signal.owner][iteration.signal.name]
        structure = CIteration(
            slot=self._slot(iteration.signal),
            flow_slot=self._slot(operand(self.case, *iteration.flow)) if iteration.flow else -1,
            carries_heat=iteration.carries_heat,
            inertia=iteration.inertia,
            # A flow of 1 g/s must be as exact as a temperature difference of 1 K.
            tolerance=repeat.tolerance * (1e-3 if quantity.unit == "kg/s" else 1),
            low=quantity.low,
            high=quantity.high,
            farthest=_FARTHEST_GUESS if quantity.is_temperature else math.inf,
            members=self._structures(CRollback, rollbacks),
            n_members=len(rollbacks),
            written=self._slots(written),
            before=self._array(np.zeros(len(written))),
            n_written=len(written),
        )
        self.calls.append(call := CCall(kind=ITERATE, buffer=self._structures(CIteration, [structure])))
        self.actions.append(repeat)
        first = len(self.calls)
        self._bind(repeat.body)
        call.count = len(self.calls) - first

    def _check(self, status: int) -> None:
        if not status:
            return
        action = self.actions[self.state.failed_call]
        name = action.iteration.signal.owner if isinstance(action, Repeat) else action.component
        reason = refusal(name, f"a call returned the FMI status {status}")
        if isinstance(action, Transfer) and not action.is_get:
            inputs = {target: self.signals[self.slots[signal]] for target, signal in action.signals.items()}
            reason = (
                diverged(self.case, name, inputs, self.state.next_step == -self.case.warm_up_steps) or reason
            )
        seconds = self.case.start + self.state.next_step * self.state.step
        raise SimulationError(f"{self.case.name}, {moment(seconds)}: {reason}")

    def _advance(self, end: int, advance: Callable[[float], object]) -> None:
        state, batch = self.state, 100
        while state.next_step < end:
            count, began = min(batch, end - state.next_step), time.perf_counter()
            self._check(library().loop_advance(ctypes.byref(state), c_int64(state.next_step + count)))
            advance(count * state.step / 86400)
            if time.perf_counter() - began < _SECONDS_PER_BATCH:
                batch *= 2

    def run(self, advance: Callable[[float], object], warmed_up: Callable[[], object] = dict) -> float:
        """Step to the end, telling `advance` the days done, and return the seconds that it took."""
        compiled = library()
        began = time.perf_counter()
        with without_echo():
            try:
                self._check(compiled.loop_begin(ctypes.byref(self.state)))
                if self.state.next_step < 0:
                    self._advance(0, advance)
                    warmed_up()
                self._advance(self.state.n_steps, advance)
            finally:
                compiled.loop_end(ctypes.byref(self.state))
        return time.perf_counter() - began

    @property
    def sightings(self) -> list[Sighting]:
        """One for each probe."""
        return [
            Sighting(
                w.seconds, w.integral, w.worst, w.worst_at, w.first_at, *(sums.T / (w.weights or 1)).tolist()
            )
            for w, sums in zip(self.watches, self.sums, strict=True)
        ]
