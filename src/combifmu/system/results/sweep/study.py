"""Many runs side by side."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ....errors import CombifmuError, InputError, pick
from ....files import write_files
from ....fmi.build import KINDS
from ....progress import progress_bar
from ...case import load_case, overrides
from ...case.layers import DEFAULT_CASE
from .comparison import comparison_csv, comparison_report
from .portable import Packer
from .variants import list_variants, read_variants

FORMAT = 1


def _finished(path: Path) -> dict[str, Any] | None:
    try:
        summary = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
    return summary if isinstance(summary, dict) and "balance_residual" in summary else None


def sweep(
    cases: Iterable[str | Path] | str | Path = DEFAULT_CASE,
    *,
    vary: Mapping[str, Sequence[Any] | str] | None = None,
    table: str | Path | Sequence[Mapping[str, Any]] = (),
    weather: str | Path | None = None,
    hot_water: str | Path | None = None,
    days: float | str | None = None,
    step: float | str | None = None,
    settings: Mapping[str, Any] | None = None,
    kind: str = KINDS[0],
    out: str | Path = "results/sweep",
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> list[dict[str, Any]]:
    """Run every case with every row of `table` at every point of the grid `vary`.

    Returns a row for each variant: its `name`, `case`, `settings` and `error`, with its summary's keys if it
    ran. `out` gets sweep.csv, sweep.json and report.html. Variants already finished there are not run again.
    Local workers are processes, so call this under ``if __name__ == "__main__":``.
    """
    if workers is not None and workers < 1:
        raise InputError(f"workers = {workers}; give 1 or more")
    variants = list_variants(
        [cases] if isinstance(cases, str | Path) else cases,
        vary or {},
        read_variants(Path(table)) if isinstance(table, str | Path) else table,
    )
    common, kind = overrides(settings, weather, hot_water, days, step), pick(kind, KINDS, "kind")
    packer, folder = Packer(), Path(out) / "variants"
    keys, waiting = [], {}
    outcomes: dict[str, dict[str, Any] | str] = {}
    for index, variant in enumerate(variants):
        try:
            portable = packer.pack(load_case(variant.case, common | variant.settings), kind)
        except CombifmuError as error:
            keys.append(str(index))
            outcomes[keys[-1]] = str(error)
            continue
        keys.append(portable.key)
        if summary := _finished(folder / f"{keys[-1]}.json"):
            outcomes[keys[-1]] = summary
        else:
            waiting[keys[-1]] = portable
    if not waiting and all(isinstance(outcome, str) for outcome in outcomes.values()):
        raise InputError(outcomes[keys[0]])

    if waiting:
        from .cluster import run_all  # Dask takes a second to import

        with progress_bar(len(waiting), "Sweep", "variant", progress) as advance:
            for key, outcome in run_all(waiting, packer.files, scheduler, workers):
                outcomes[key] = outcome
                if isinstance(outcome, dict):
                    write_files({folder / f"{key}.json": json.dumps(outcome)})
                advance(1)

    rows = []
    for variant, outcome in zip(variants, map(outcomes.__getitem__, keys), strict=True):
        summary, error_text = (outcome, None) if isinstance(outcome, dict) else ({}, outcome)
        rows.append(
            {
                "warnings": [],
                **summary,
                "name": variant.name,
                "case": Path(variant.case).stem,
                "settings": variant.settings,
                "error": error_text,
            }
        )
    write_files(
        {
            Path(out, "sweep.csv"): comparison_csv(rows),
            Path(out, "sweep.json"): json.dumps({"format": FORMAT, "variants": rows}, indent=2, default=str)
            + "\n",
            Path(out, "report.html"): comparison_report(rows),
        }
    )
    return rows
