"""Running a case."""

import json
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import SimulationError, pick
from ...files import write_files
from ...fmi.build import KINDS
from ...fmi.foreign import ForeignFmu
from ...fmi.instance import Instance
from ...fmi.unpacked import unpack_models
from ...models.declaration import Role
from ...progress import progress_bar
from ..boundary import load_boundary
from ..boundary.weather.frames import WeatherSource, weather_file
from ..boundary.weather.year import DAY
from ..case import Case, load_case, overrides
from ..case.components import Component, Signal
from ..case.layers import DEFAULT_CASE, CaseSource
from ..case.rules import Rule
from ..stepping.csv_rows import quick_csv
from ..stepping.failures import not_finite
from ..stepping.loop import Loop
from ..stepping.rows import Span
from ..stepping.start import initialise_foreign
from ..stepping.structures import library
from .answers import ask
from .balance import energies_of, ledger_of
from .close_ups import close_up, notable_days, warned_days
from .output import profile_nodes, shown_signals, time_series
from .plotted import plotted_signals
from .report import run_report
from .result import Result, Signals
from .rule_instance import RuleInstance
from .watching import Lookout


def _instance(case: Case, component: Component, folders: Mapping[Any, Path]) -> Any:
    if isinstance(component.model, Rule):
        return RuleInstance(component.name, component.model)
    values = component.in_own_units(component.values)
    if isinstance(component.model, ForeignFmu):
        return Instance(
            component.model.folder, component.name, values, case.first_time, case.stop_time, waits=True
        )
    return Instance(folders[component.model], component.name, values, case.first_time)


def _in_si(component: Component, instance: Instance, names: Iterable[str]) -> dict[str, float]:
    return {name: component.unit(name).to_si(value) for name, value in instance.get(names).items()}


def _final_outputs(case: Case, component: Component, instance: Instance) -> dict[str, float]:
    names = [name for name, variable in component.model.by_name.items() if variable.role is Role.OUTPUT]
    outputs = _in_si(component, instance, names)
    counted = {name: outputs[name] for name in component.indicators if name in outputs}
    if isinstance(component.model, ForeignFmu) and (reason := not_finite(case, component.name, counted)):
        raise SimulationError(f"{case.name}, at the end: {reason}")
    return outputs


def simulate(
    case: Case, kind: str = KINDS[0], progress: bool = False, days: Mapping[str, Span] | None = None
) -> Result:
    """The `days` are kept at every step; by default the coldest and the sunniest."""
    kind = pick(kind, KINDS, "kind")
    with ThreadPoolExecutor(1) as pool:  # in a first run, the compiler works while the weather is prepared
        pool.submit(library)
        boundary = load_boundary(case)
    models = [component.model for component in case.components.values()]
    folders = unpack_models(
        [model for model in models if not isinstance(model, Rule | ForeignFmu)], kind, progress
    )
    profiles = [signal for component in case.components.values() for signal in profile_nodes(component)]
    counted = [
        Signal(name, output)
        for name, c in case.components.items()
        for output in (c.indicators.starts, c.indicators.stored)
        if output
    ]
    wanted = [*shown_signals(case), *energies_of(case), *profiles, *counted, *plotted_signals(case)]
    recorded, days = list(dict.fromkeys(wanted)), days or notable_days(case, boundary.series)
    lookout, warmed_up = Lookout(case), dict[Signal, float]()
    with ExitStack() as stack:
        instances = {
            name: stack.enter_context(_instance(case, component, folders))
            for name, component in case.components.items()
        }
        initialise_foreign(case, instances, boundary.series)
        loop = Loop(
            case, instances, boundary.series, recorded, lookout.probes, ledger_of(case), [*days.values()]
        )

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
    series = Signals(zip(recorded, loop.rows.T, strict=True))
    for signal, before in warmed_up.items():
        outputs[signal.owner][signal.name] -= before
        if signal in series:
            series[signal] -= before
    findings = lookout.findings(loop.sightings, outputs)
    close_ups = {
        name: close_up(*sampled, recorded, warmed_up)
        for name, sampled in zip(days, loop.close_ups, strict=True)
    }
    return Result(
        case, kind, boundary.weather, loop.times, series, outputs, seconds, findings, loop.drift, close_ups
    )


def _with_warned_days(result: Result) -> Result:
    """Rows miss a short fault, whose day is known only afterwards. So the case steps again up to there."""
    if not (days := warned_days(result.warnings)):
        return result
    case = result.case
    length = min((max(end for _, end in days.values()) - case.start) / DAY + 1, case.simulation.days)
    shorter = replace(
        case,
        simulation=replace(case.simulation, days=length),
        extra_outputs=[*case.extra_outputs, *result.findings.watched],
    )
    try:
        again = simulate(shorter, result.kind, days=days)
    except SimulationError:
        return result
    # A rule in Python or another tool's FMU may remember the first run.
    rows = len(again.times) - 1
    if not all(
        np.allclose(v[:rows], again.series[s][:rows], equal_nan=True) for s, v in result.series.items()
    ):
        return result
    return replace(result, close_ups=result.close_ups | again.close_ups)


def write_result(result: Result, folder: Path) -> None:
    write_files(
        {
            folder / "timeseries.csv": quick_csv(time_series(result)),
            folder / "report.html": run_report(_with_warned_days(result)),
            folder / "summary.json": json.dumps(result.summary, indent=2) + "\n",
        }
    )


def all_settings(
    settings: Mapping[str, Any] | None,
    weather: "WeatherSource | None",
    hot_water: str | Path | None,
    days: float | str | None,
    step: float | str | None,
) -> dict[str, Any]:
    return overrides(settings, None if weather is None else weather_file(weather), hot_water, days, step)


def _summary_or_fault(case: Case, kind: str, progress: bool) -> dict[str, Any] | str:
    try:
        return simulate(case, kind, progress).summary
    except SimulationError as error:
        return str(error)


def run(
    case: CaseSource = DEFAULT_CASE,
    *,
    weather: "WeatherSource | None" = None,
    hot_water: str | Path | None = None,
    days: float | str | None = None,
    step: float | str | None = None,
    settings: Mapping[str, Any] | None = None,
    solar_savings: bool | None = None,
    kind: str = KINDS[0],
    out: str | Path | None = None,
    progress: bool = False,
) -> Result:
    """Simulate a shipped case, a case file, or a dict with the tables of one.

    `settings` override its keys, as in ``{"store.V": "1000 l"}``; an input may be given a function as its rule.
    `weather` is a file or a DataFrame. With `out`, that folder gets summary.json, timeseries.csv and report.html.
    f_sav_solar and the payback take a second run, without the collectors. A case with [design] or [prices] gets
    that, unless `solar_savings` says otherwise.
    """
    loaded = load_case(case, all_settings(settings, weather, hot_water, days, step))
    question, without = ask(loaded, solar_savings)
    result = simulate(loaded, kind, progress)
    reference = _summary_or_fault(without, kind, progress) if without else None
    result = replace(result, question=question, without_collectors=reference)
    if out is not None:
        write_result(result, Path(out))
    return result
