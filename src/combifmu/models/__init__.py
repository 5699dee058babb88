"""The models. They know nothing of FMI, and import only the standard library."""

from . import (
    boiler,
    building,
    collector,
    fire_tube,
    fresh_water,
    heat_exchanger,
    heat_load,
    hot_water,
    pipe,
    plane,
    pump,
    stove,
    tank,
    valves,
)
from .controls import heating, moving_average, pid, solar, thermostat, timer
from .declaration import ModelSpec

MODELS: dict[str, ModelSpec] = {
    spec.name: spec
    for spec in (
        boiler.SPEC,
        stove.SPEC,
        fire_tube.SPEC,
        tank.SPEC,
        collector.SPEC,
        building.SPEC,
        hot_water.SPEC,
        pipe.SPEC,
        pump.SPEC,
        valves.MIXING_VALVE,
        valves.DIVERTING_VALVE,
        valves.JUNCTION,
        solar.SPEC,
        heating.SPEC,
        thermostat.SPEC,
        pid.SPEC,
        timer.SPEC,
        moving_average.SPEC,
        heat_exchanger.SPEC,
        fresh_water.SPEC,
        heat_load.SPEC,
        plane.SPEC,
    )
}
