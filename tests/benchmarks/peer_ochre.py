"""Seconds a step of OCHRE's StratifiedWaterModel with 100 nodes. Runs in OCHRE's environment."""

import datetime
import json
import sys
import time
from pathlib import Path

import pandas as pd
from ochre.Models import StratifiedWaterModel

litres_per_minute = json.loads(Path(sys.argv[1]).read_text())
start, minute = datetime.datetime(2021, 1, 1), datetime.timedelta(minutes=1)
schedule = pd.DataFrame(
    {"Water Heating (L/min)": litres_per_minute, "Zone Temperature (C)": 20.0, "Mains Temperature (C)": 10.0},
    index=pd.date_range(start, periods=len(litres_per_minute), freq="min"),
)
tank = {"Tank Volume (L)": 300, "Tank Height (m)": 1.5, "UA (W/K)": 2.0, "Initial Temperature (C)": 60}
model = StratifiedWaterModel(
    water_nodes=100,
    start_time=start,
    time_res=minute,
    duration=minute * len(schedule),
    schedule=schedule,
    verbosity=0,
    save_results=False,
    **tank,
)
began = time.perf_counter()
for _ in litres_per_minute:
    model.update()
seconds = time.perf_counter() - began
assert model.states.mean() < 50
print(seconds / len(litres_per_minute))
