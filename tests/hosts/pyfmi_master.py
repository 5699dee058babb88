"""Step several FMUs in PyFMI's Master. This runs in PyFMI's own Python, which does not have combifmu.

It reads `job.json` from the working folder, and writes the final values to `result.json`.
"""

import json
from pathlib import Path

from pyfmi import load_fmu
from pyfmi.master import Master

job = json.loads(Path("job.json").read_text(encoding="utf-8"))
names = {owner for wire in job["wires"] for owner, _ in wire}
models = {name: load_fmu(f"resources/{name}.fmu", kind="CS") for name in sorted(names)}
wires = [
    (models[source], output, models[target], input_) for (source, output), (target, input_) in job["wires"]
]
master = Master(list(models.values()), wires)
options = master.simulate_options()
options.update(step_size=job["step"], filter=dict.fromkeys(models.values(), "E_stored"))
master.simulate(job["start"], job["stop"], options=options)
Path("result.json").write_text(
    json.dumps([float(models[owner].get(name)[0]) for owner, name in job["results"]])
)
