"""Solar and biomass heating models as FMUs, and whole systems built from them.

Every command of the command line is one of the functions here.
"""

from importlib import import_module
from typing import Any

from .errors import CombifmuError

__version__ = "0.1.0"

# Imported on first use, so that a command loads only what it needs.
_HOMES = {
    "build": "fmi.build",
    "catalogue": "system.catalogue",
    "convert": "hosts.trnsys.conversion",
    "doctor": "hosts.doctor",
    "export_ssp": "hosts.ssp",
    "export_trnsys": "hosts.trnsys",
    "firetube": "lab.fire_tube",
    "fit": "lab.fit",
    "flue_gas": "lab.flue_gas",
    "init": "system.case_writer",
    "load_case": "system.case",
    "read_log": "lab.logs",
    "read_weather": "system.weather",
    "run": "system.runner",
    "stratification": "lab.stratification",
    "sweep": "system.sweep",
}
__all__ = ["CombifmuError", *_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"combifmu has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
