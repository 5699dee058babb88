"""A fit's result: its summary, its preset file and its report."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np

from ...models.declaration import Variable
from ...presets.writer import in_display_unit, preset_text, written
from ...report import Block, charts, page
from ...report.svg import COLOURS, HALF_WIDTH, WIDTH
from .job import Job
from .regression import CONFIDENCE, Compared

FORMAT = 1
POOR_RMSE = {"K": 3.0, "W/m2": 60.0}


def _grouped(compared: Sequence[Compared]) -> dict[tuple[str, str], list[Compared]]:
    groups: dict[tuple[str, str], list[Compared]] = {}
    for c in compared:
        if len(c.errors):
            groups.setdefault((c.file, c.group or c.label), []).append(c)
    return groups


def _errors(compared: Sequence[Compared]) -> list[dict[str, Any]]:
    rows = []
    for (file, label), members in _grouped(compared).items():
        errors, unit = np.concatenate([c.errors for c in members]), members[0].unit
        figures = {
            "points": len(errors),
            "rmse": float(np.sqrt(np.mean(errors**2))),
            "bias": float(errors.mean()),
        }
        rows.append({"quantity": label, "file": file, "unit": "K" if unit == "degC" else unit, **figures})
    return rows


def summarise(job: Job, files: Sequence[str], predicted: Sequence[Compared]) -> dict[str, Any]:
    by_name, errors = job.spec.by_name, _errors(job.compared)
    poor = [
        e
        for e in errors
        if e["file"] and e["rmse"] > POOR_RMSE.get(e["unit"], np.inf) and e["quantity"] != "T_flue"
    ]
    warnings = [
        f"{e['file']}: the model misses {e['quantity']} by {e['rmse']:.1f} {e['unit']}; check the columns."
        for e in poor
    ]
    fitted = {
        name: {
            "value": job[name],
            "low": e.value - e.half_width,
            "high": e.value + e.half_width,
            "unit": by_name[name].quantity.unit,
        }
        for name in by_name
        if (e := job.estimates.get(name))
    }
    return {
        "format": FORMAT,
        "model": job.spec.name,
        "files": list(files),
        "confidence": CONFIDENCE,
        "parameters": fitted,
        "undetermined": {name: job[name] for name in by_name if name in job.undetermined},
        "errors": errors,
        "validation": _errors(predicted),
        "notes": warnings + job.notes,
    }


def _rounded(value: float, digits: int, decimals: int = 12) -> str:
    return np.format_float_positional(round(value, decimals) + 0.0, digits, fractional=False, trim="-")


def _interval(variable: Variable, entry: dict[str, Any]) -> str:
    return "+- " + _rounded(in_display_unit(variable, (entry["high"] - entry["low"]) / 2, True)[0], 2)


def fitted_preset(job: Job, summary: dict[str, Any]) -> str:
    comments = {
        name: _interval(job.spec.by_name[name], entry) for name, entry in summary["parameters"].items()
    }
    comments |= dict.fromkeys(job.undetermined, "not determined by the data")
    return preset_text(
        job.spec, "Fitted to " + ", ".join(summary["files"]), job.values | summary["undetermined"], comments
    )


def parameter_table(job: Job, summary: dict[str, Any]) -> list[list[str]]:
    by_name = job.spec.by_name
    rows = [
        [n, str(written(by_name[n], e["value"], 4)), _interval(by_name[n], e)]
        for n, e in summary["parameters"].items()
    ]
    rows += [
        [n, str(written(by_name[n], value, 4)), "not determined"]
        for n, value in summary["undetermined"].items()
    ]
    return [["Parameter", "Value", f"{100 * CONFIDENCE:.0f} % interval"], *rows]


def error_table(summary: dict[str, Any]) -> list[list[str]]:
    return [["Quantity", "File", "Points", "RMSE", "Bias", "Unit"]] + [
        [
            e["quantity"] + tag,
            e["file"],
            str(e["points"]),
            _rounded(e["rmse"], 3, 3),
            _rounded(e["bias"], 2, 3),
            e["unit"],
        ]
        for key, tag in (("errors", ""), ("validation", ", predicted"))
        for e in summary[key]
    ]


def _chart(title: str, members: Sequence[Compared]) -> Block:
    first, curves = members[0], []
    for c, colour in zip(members, cycle(COLOURS)):
        names = (c.label, "") if len(members) > 1 else ("Measured", "Model")
        modelled = np.where(np.isfinite(c.measured), c.modelled, np.nan)
        curves.append(charts.Curve(names[0], c.x, c.measured, True, colour))
        curves.append(
            charts.Curve(names[1], c.x, modelled, not c.is_series, colour if len(members) > 1 else "#000000")
        )
    chart = charts.curves(curves, first.x_label, first.unit, WIDTH if first.is_series else HALF_WIDTH)
    return Block(
        title,
        "Dots are measured, and lines are the model." if first.is_series else "",
        chart,
        wide=first.is_series,
    )


def fit_report(job: Job, summary: dict[str, Any], predicted: Sequence[Compared]) -> str:
    caution = "Intervals cover the scatter, not a sensor's bias."
    caution += " An undetermined value is assumed, or rests on one that is."
    blocks = [
        Block("Parameters", caution, table=parameter_table(job, summary)),
        Block("Errors", table=error_table(summary)),
    ]
    for compared, tag in ((job.compared, ""), (predicted, ", predicted")):
        groups = sorted(_grouped(compared).items(), key=lambda item: item[1][0].is_series)
        blocks += [
            _chart((f"{file}: " if file else "") + label + tag, members) for (file, label), members in groups
        ]
    return page(f"Fitted {job.spec.name}", ", ".join(summary["files"]), blocks, notes=summary["notes"])
