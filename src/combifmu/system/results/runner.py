"""Running a case."""

import json
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from ...errors import SimulationError, pick
from ...files import write_files
from ...fmi.build import KINDS, in_parallel
from ...fmi.foreign import ForeignFmu
from ...fmi.instance import Instance
from ...fmi.unpacked import unpack_model
from ...models.declaration import Role
from ...progress import progress_bar
from ...tables.writer import to_csv
from ..boundary import load_boundary
from ..case import Case, load_case, overrides
from ..case.components import Component, Signal
from ..case.layers import DEFAULT_CASE
from ..stepping.failures import not_finite
from ..stepping.loop import Loop
from ..stepping.start import initialise_foreign
from .balance import energies_of, ledger_of
from .output import profile_nodes, shown_signals, time_series
from .report import run_report
from .result import Result
from .watching import Lookout


def _instance(case: Case, component: Component, folder: Path) -> Instance:
    values = component.in_own_units(component.values)
    if isinstance(component.model, ForeignFmu):
        return Instance(folder, component.name, values, case.first_time, case.stop_time, waits=True)
    return Instance(folder, component.name, values, case.first_time)


def _in_si(component: Component, instance: Instance, names: Iterable[str]) -> dict[str, float]:
    return {name: component.unit(name).to_si(value) for name, value in instance.get(names).items()}


def _final_outputs(case: Case, component: Component, instance: Instance) -> dict[str, float]:
    names = [name for name, variable in component.model.by_name.items() if variable.role is Role.OUTPUT]
    outputs = _in_si(component, instance, names)
    counted = {name: outputs[name] for name in component.indicators if name in outputs}
    if isinstance(component.model, ForeignFmu) and (reason := not_finite(case, component.name, counted)):
        raise SimulationError(f"{case.name}, at the end: {reason}")
    return outputs


def simulate(case: Case, kind: str = KINDS[0], progress: bool = False) -> Result:
    kind = pick(kind, KINDS, "kind")
    boundary = load_boundary(case)
    models = list(dict.fromkeys(component.model for component in case.components.values()))
    unpacked = in_parallel(
        lambda model: model.folder if isinstance(model, ForeignFmu) else unpack_model(model, kind),
        models,
        "Preparing (slow on first use only)",
        progress,
    )
    folders = dict(zip(models, unpacked, strict=True))
    profiles = [signal for component in case.components.values() for signal in profile_nodes(component)]
    counted = [
        Signal(name, output)
        for name, c in case.components.items()
        for output in (c.indicators.starts, c.indicators.stored)
        if output
    ]
    recorded = list(dict.fromkeys([*shown_signals(case), *energies_of(case), *profiles, *counted]))
    lookout, warmed_up = Lookout(case), dict[Signal, float]()
    with ExitStack() as stack:
        instances = {
            name: stack.enter_context(_instance(case, component, folders[component.model]))
            for name, component in case.components.items()
        }
        initialise_foreign(case, instances, boundary.series)
        loop = Loop(case, instances, boundary.series, recorded, lookout.probes, ledger_of(case))

        def note_totals() -> None:
            for name, instance in instances.items():
                totals = _in_si(case.components[name], instance, case.components[name].running_totals)
                warmed_up.update({Signal(name, output): value for output, value in totals.items()})

        with progress_bar(
            case.simulation.days + case.simulation.warm_up, case.name, "day", progress
        ) as advance:
            seconds = loop.run(advance, note_totals)
        outputs = {
            name: _final_outputs(case, case.components[name], instance)
            for name, instance in instances.items()
        }
    series = dict(zip(recorded, loop.rows.T, strict=True))
    for signal, before in warmed_up.items():
        outputs[signal.owner][signal.name] -= before
        if signal in series:
            series[signal] -= before
    findings = lookout.findings(loop.sightings, outputs)
    return Result(case, kind, boundary.weather, loop.times, series, outputs, seconds, findings, loop.drift)


def write_result(result: Result, folder: Path) -> None:
    write_files(
        {
            folder / "timeseries.csv": to_csv(time_series(result)),
            folder / "report.html": run_report(result),
            folder / "summary.json": json.dumps(result.summary, indent=2) + "\n",
        }
    )


def run(
    case: str | Path = DEFAULT_CASE,
    *,
    weather: str | Path | None = None,
    hot_water: str | Path | None = None,
    days: float | str | None = None,
    step: float | str | None = None,
    settings: Mapping[str, Any] | None = None,
    kind: str = KINDS[0],
    out: str | Path | None = None,
    progress: bool = False,
) -> Result:
    """Simulate a shipped case or a case file.

    `settings` override its keys, as in ``{"store.V": "1000 l"}``. With `out`, that folder gets
    summary.json, timeseries.csv and report.html.
    """
    result = simulate(load_case(case, overrides(settings, weather, hot_water, days, step)), kind, progress)
    if out is not None:
        write_result(result, Path(out))
    return result
