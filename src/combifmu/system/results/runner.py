"""Running a case."""

import json
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from ...errors import pick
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
from ..stepping.loop import Loop
from .balance import energies_of, ledger_of
from .output import profile_nodes, shown_signals, time_series
from .report import run_report
from .result import Result
from .watching import Lookout


def values_in_own_units(component: Component) -> dict[str, Any]:
    return {
        name: component.unit(name).from_si(value) if isinstance(value, float) else value
        for name, value in component.values.items()
    }


def _final_outputs(component: Component, instance: Instance) -> dict[str, float]:
    names = [name for name, variable in component.model.by_name.items() if variable.role is Role.OUTPUT]
    return {name: component.unit(name).to_si(value) for name, value in instance.get(names).items()}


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
            name: stack.enter_context(
                Instance(folders[component.model], name, values_in_own_units(component), case.first_time)
            )
            for name, component in case.components.items()
        }
        loop = Loop(case, instances, boundary.series, recorded, lookout.probes, ledger_of(case))

        def note_totals() -> None:
            for name, instance in instances.items():
                totals = instance.get(case.components[name].running_totals)
                warmed_up.update({Signal(name, output): value for output, value in totals.items()})

        with progress_bar(
            case.simulation.days + case.simulation.warm_up, case.name, "day", progress
        ) as advance:
            seconds = loop.run(advance, note_totals)
        outputs = {
            name: _final_outputs(case.components[name], instance) for name, instance in instances.items()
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
