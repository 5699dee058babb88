"""Simulate an FMU in PyFMI. This runs in PyFMI's own Python, which does not have combifmu.

It reads `job.json` from the working folder, and writes the outputs' final values to `result.json`.
"""

import json
from pathlib import Path

import numpy as np
from pyfmi import load_fmu


def simulate(fmu, mode, start, stop, step, outputs, values=None, series=None):
    """Run with PyFMI's own master or solver. `series` holds inputs as columns, with `time` first."""
    model = load_fmu(fmu, kind=mode, log_level=2, log_file_name="fmu.log")
    for name, value in (values or {}).items():
        model.set(name, value)
    inputs = (list(series)[1:], np.column_stack(list(series.values()))) if series else ()
    options = {"ncp": round((stop - start) / step), "result_handling": "binary", "filter": outputs}
    result = model.simulate(start, stop, input=inputs, options=options)
    return {name: float(result.final(name)) for name in outputs}


if __name__ == "__main__":
    job = json.loads(Path("job.json").read_text(encoding="utf-8"))
    Path("result.json").write_text(json.dumps(simulate(**job)), encoding="utf-8")
