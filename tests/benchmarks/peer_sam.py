"""Seconds that NREL SAM's default solar water heater takes for a year at 120 s. Runs in SAM's environment."""

import json
import sys
import time
from pathlib import Path

from PySAM import Swh

PARTS = 30
hourly = json.loads(Path(sys.argv[1]).read_text())
model = Swh.default("SolarWaterHeatingNone")
weather = {
    name: [v for v in value for _ in range(PARTS)] if isinstance(value, list) else value
    for name, value in hourly.items()
}
model.SolarResource.solar_resource_data = weather | {"minute": list(range(1, 60, 2)) * 8760}
began = time.perf_counter()
model.execute()
seconds = time.perf_counter() - began
assert len(model.Outputs.T_tank) == 8760 * PARTS and model.Outputs.annual_energy > 0
print(seconds)
