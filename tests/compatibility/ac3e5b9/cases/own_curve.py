"""A heating curve through a table of points, which follows the outdoor temperature with a lag."""

from dataclasses import dataclass
from enum import IntEnum
from math import cos, exp, pi
from typing import NamedTuple

from combifmu.models import quantities as q
from combifmu.models.declaration import OK, Model, ModelSpec, option, output, parameter, signal, state

POINTS = 4
NOT_RISING = 1


class Shape(IntEnum):
    STRAIGHT = 0
    SMOOTH = 1


class Place(NamedTuple):
    segment: int
    share: float


@dataclass
class TableCurve(Model):
    """Gives the supply temperature for the lagged outdoor temperature."""

    shape: int = option(Shape.STRAIGHT, "Form between two points")
    outdoor: list[float] = parameter((258.15, 268.15, 278.15, 293.15), q.TEMPERATURE, "Outdoors", POINTS)
    supply: list[float] = parameter((333.15, 323.15, 311.15, 298.15), q.TEMPERATURE, "Supply", POINTS)
    lag: float = parameter(10800.0, q.TIME, "Time constant")

    T_outdoor: float = signal(q.celsius(0), q.TEMPERATURE, "Outdoor air", required=True)
    T_supply: float = output(q.TEMPERATURE, "Set point of the supply")

    T_lagged: float = state(0.0)


def place_of(points, value):
    for k in range(POINTS - 1):
        if value < points[k + 1]:
            return Place(k, max((value - points[k]) / (points[k + 1] - points[k]), 0.0))
    return Place(POINTS - 2, 1.0)


def blend(low, high, share=0.5):
    return low + share * (high - low)


def initialize(curve: TableCurve) -> int:
    if curve.outdoor[-1] <= curve.outdoor[0]:
        return NOT_RISING
    curve.T_lagged, curve.T_supply = q.celsius(0), blend(curve.supply[0], curve.supply[-1])
    return OK


def step(curve: TableCurve, dt: float) -> int:
    curve.T_lagged = blend(curve.T_outdoor, curve.T_lagged, exp(-dt / curve.lag))
    k, share = place_of(curve.outdoor, curve.T_lagged)
    if curve.shape == Shape.SMOOTH:
        share = (1 - cos(pi * share)) / 2
    curve.T_supply = blend(curve.supply[k], curve.supply[k + 1], share)
    return OK


SPEC = ModelSpec(TableCurve, initialize, step, failures={NOT_RISING: "the outdoor temperatures must rise"})
