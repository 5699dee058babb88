"""Type 869: the shared burner and node, with its own flue gas models."""

from ..declaration import ModelSpec
from ..fired.accounts import BALANCE
from ..fired.node import FAILURES, advance, start
from .flue import flue_exit
from .variables import Boiler

BAD_RESISTANCES = 10


def initialize(boiler: Boiler) -> int:
    if boiler.gas_resistance_share + boiler.metal_resistance_share > 1.0 + 1e-12:
        return BAD_RESISTANCES
    boiler.T_water_boundary = boiler.T_flue_boundary = boiler.T_air_preheated = boiler.T_start
    return start(boiler)


def step(boiler: Boiler, dt: float) -> int:
    return advance(boiler, dt, flue_exit)


SPEC = ModelSpec(
    Boiler,
    initialize,
    step,
    balance=BALANCE,
    failures=FAILURES
    | {BAD_RESISTANCES: "gas_resistance_share and metal_resistance_share exceed 1; lower one"},
    recorded=("T_water", "T_flue", "n_starts"),
)
