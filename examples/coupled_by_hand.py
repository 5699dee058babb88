"""A boiler, a store and a collector, coupled by hand in fmpy for one sunny day."""

import math
import shutil

import fmpy
from fmpy.fmi2 import FMU2Slave

import combifmu

STEP = 60.0


class Unit:
    """An FMU with its real variables by name."""

    def __init__(self, model, **settings):
        (path,) = combifmu.build(model, kind="standalone", out="results/fmus", **settings)
        description = fmpy.read_model_description(str(path))
        self.references = {v.name: v.valueReference for v in description.modelVariables}
        self.folder = fmpy.extract(str(path))
        self.fmu = FMU2Slave(guid=description.guid, modelIdentifier=model, unzipDirectory=self.folder)
        self.fmu.instantiate()
        self.fmu.setupExperiment(startTime=0)
        self.fmu.enterInitializationMode()
        self.fmu.exitInitializationMode()

    def __getitem__(self, name):
        return self.fmu.getReal([self.references[name]])[0]

    def step(self, time, inputs):
        self.fmu.setReal([self.references[name] for name in inputs], list(inputs.values()))
        self.fmu.doStep(time, STEP)

    def close(self):
        self.fmu.terminate()
        self.fmu.freeInstance()
        shutil.rmtree(self.folder, ignore_errors=True)


# The store steps last, so both circuits start from its outlets of the step before.
# `delayed` tells it so; without that, every start of a pump would create or destroy heat.
store = {"V": "800 l", "zone.1.UA": "4 W/K", "T_start": "35 degC"}
store |= {"port.1.z_in": 1, "port.1.z_out": 0.6, "port.1.delayed": True}
store |= {"coil.1.z_in": 0.4, "coil.1.z_out": 0, "coil.1.delayed": True}
store |= {"sensor.1.z_low": 0.7, "sensor.1.z_high": 0.7}
tank, boiler, collector = Unit("Tank", settings=store), Unit("Boiler", preset="Pel2"), Unit("Collector")

for time in range(0, 86400, int(STEP)):
    sun = max(0.0, -900 * math.cos(2 * math.pi * time / 86400))
    solar_flow = 0.08 if collector["T_sensor"] > tank["coil[1].T_out"] + 5 else 0.0
    boiler_flow = 0.1 if tank["sensor[1].T"] < 273.15 + 55 else 0.0
    collector.step(time, {"T_in": tank["coil[1].T_out"], "m_flow": solar_flow, "G_beam": sun})
    boiler.step(time, {"T_in": tank["port[1].T_out"], "m_flow": boiler_flow})
    solar = {"coil[1].T_in": collector["T_out"], "coil[1].m_flow": solar_flow}
    tank.step(time, solar | {"port[1].T_in": boiler["T_out"], "port[1].m_flow": boiler_flow})

given, kept = boiler["E_water"] + collector["E_water"], tank["E_stored"] + tank["E_ambient"]
print(f"Boiler {boiler['E_water'] / 3.6e6:.1f} kWh, collector {collector['E_water'] / 3.6e6:.1f} kWh")
print(f"Share of that which the store does not account for: {abs(1 - kept / given):.0e}")
for unit in (tank, boiler, collector):
    unit.close()
