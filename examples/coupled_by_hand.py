"""A boiler, a store, a collector and a load, coupled by hand in fmpy for a week of March."""

import shutil

import fmpy

import combifmu

STEP, FIRST_DAY = 60, 75


class Unit:
    """An FMU whose real variables are read and set by name."""

    def __init__(self, model, settings, preset=None):
        (path,) = combifmu.build(
            model, preset=preset, settings=settings, kind="standalone", out="results/fmus"
        )
        description, self.folder = fmpy.read_model_description(path), fmpy.extract(path)
        self.references = {variable.name: variable.valueReference for variable in description.modelVariables}
        self.fmu = fmpy.instantiate_fmu(self.folder, description, "CoSimulation")
        self.fmu.setupExperiment(startTime=(FIRST_DAY - 1) * 86400)
        self.fmu.enterInitializationMode()
        self.fmu.exitInitializationMode()

    def __getitem__(self, name):
        return self.fmu.getReal([self.references[name]])[0]

    def __setitem__(self, name, value):
        self.fmu.setReal([self.references[name]], [value])


def circulate(unit, passage, m_flow=None):
    """Pass the fluid from a passage of the store through a unit and back. A load chooses its own flow."""
    if m_flow is not None:
        unit["m_flow"] = m_flow
    store[f"{passage}.m_flow"] = unit["m_flow"]
    for name in ("T", "M", "H"):  # with M and H, no heat is lost although each temperature comes a step late
        unit[f"{name}_in"] = store[f"{passage}.{name}_out"]
        store[f"{passage}.{name}_in"] = unit[f"{name}_out"]


fittings = {"port.1.z_in": 1, "port.1.z_out": 0.5, "port.2.z_in": 0.2, "port.2.z_out": 0.95}
fittings |= {"coil.1.z_in": 0.35, "coil.1.z_out": 0, "coil.1.UA": "800 W/K", "coil.1.cp": 3800}
store = Unit("Tank", {"V": "1000 l", "UA": "4 W/K", "T_start": "45 degC", **fittings})
boiler = Unit("Boiler", {}, preset="Pel2")
collector = Unit("Collector", {"area": "12 m2", "cp": 3800}, preset="flat-plate")
load = Unit("HeatLoad", {"Q_flow_demand": "3 kW", "T_supply": "40 degC", "T_return": "30 degC"})
units = store, boiler, collector, load

for weather in combifmu.plane_inputs(tilt="45 deg", first_day=FIRST_DAY, days=7, step=STEP):
    for name in ("G_beam", "G_diffuse", "theta", "T_amb"):
        collector[name] = weather[name]
    circulate(collector, "coil[1]", 0.08 if collector["T_sensor"] > store["coil[1].T_out"] + 5 else 0.0)
    circulate(boiler, "port[1]", 0.1 if store["sensor[1].T"] < 273.15 + 45 else 0.0)
    circulate(load, "port[2]")
    for unit in units:  # any order will do
        unit.fmu.doStep(weather["time"], STEP)

given = boiler["E_water"] + collector["E_water"]
found = load["E_water"] + store["E_stored"] + store["E_ambient"]
print(f"Boiler {boiler['E_water'] / 3.6e6:.1f} kWh, collector {collector['E_water'] / 3.6e6:.1f} kWh")
print(f"Share of that which is not accounted for: {abs(1 - found / given):.0e}")
for unit in units:
    unit.fmu.freeInstance()
    shutil.rmtree(unit.folder, ignore_errors=True)
