"""Calls modules as Type 3157 does, with nothing but the standard library.

The deck has two boilers. Each step is iterated
from wild guesses. It prints the outputs of both after each step.
"""

import importlib
import json
import sys

sys.path.insert(0, sys.argv[1])
STEP = 0.1
modules = {name: importlib.import_module(name) for name in ("first", "second")}
TRNData = {
    name: {"inputs": [40.0, 0.0, 1.0], "outputs": [0.0] * 4, "time": 24.0, "simulation time step": STEP}
    for name in modules
}


def call(function):
    for module in modules.values():
        getattr(module, function)(TRNData)


call("Initialization")
call("StartTime")
call("EndOfTimeStep")
for step in range(1, 31):
    for data in TRNData.values():
        data |= {"time": 24 + step * STEP, "current time step number": step}
    for guess in ([90.0, 5000.0, 0.0], [-300.0, -5.0, 1.0], [50.0, float(sys.argv[2]), 1.0]):
        for data in TRNData.values():
            data["inputs"][:] = guess
        call("Iteration")
    call("EndOfTimeStep")
    print(json.dumps([data["outputs"] for data in TRNData.values()]))
call("LastCallOfSimulation")
