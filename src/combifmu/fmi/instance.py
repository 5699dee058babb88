"""A co-simulation FMU loaded through fmpy, with variables by name and errors in the FMU's own words."""

import ctypes
import io
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, suppress
from functools import cache
from pathlib import Path
from types import TracebackType
from typing import Any, Self

from fmpy import calloc, fmi2, free, read_model_description
from fmpy.fmi1 import FMICallException

from ..errors import SimulationError
from ..presets.values import Value

_ACCESSORS = {"Real": "Real", "Integer": "Integer", "Enumeration": "Integer", "Boolean": "Boolean"}
_log: list[str] = []


@cache
def description_of(folder: Path) -> Any:
    return read_model_description(str(folder), validate=False)


@cache
def _callbacks() -> Any:
    """One set for all instances. fmpy's formatting proxy is left alone, as it holds a single logger."""

    def keep(environment: int, name: bytes, status: int, category: bytes, message: bytes) -> None:
        if status > fmi2.fmi2Warning and len(_log) < 20:
            _log.append((message or b"").decode(errors="replace").replace("%%", "%"))

    callbacks = fmi2.fmi2CallbackFunctions()
    callbacks.logger = fmi2.fmi2CallbackLoggerTYPE(keep)
    callbacks.allocateMemory = fmi2.fmi2CallbackAllocateMemoryTYPE(calloc)
    callbacks.freeMemory = fmi2.fmi2CallbackFreeMemoryTYPE(free)
    return callbacks


def refusal(name: str, fallback: str) -> str:
    """Why the instance `name` has just failed a call."""
    message = _log[0] if _log else fallback
    _log.clear()
    return message if message.startswith(f"{name}: ") else f"{name}: {message}"


@contextmanager
def without_echo() -> Iterator[None]:
    """Python FMUs also print their errors, for hosts that log nothing. Here that would show them twice."""
    with redirect_stderr(io.StringIO()):
        yield


class Instance:
    """Use as a context manager. `values` are set before initialisation."""

    def __init__(
        self, folder: Path, name: str, values: Mapping[str, Value] | None = None, start: float = 0.0
    ):
        description = description_of(folder)
        self.name, self.time = name, start
        self.needs_python = description.coSimulation.needsExecutionTool
        self.variables = {variable.name: variable for variable in description.modelVariables}
        try:
            self.fmu = fmi2.FMU2Slave(
                guid=description.guid,
                modelIdentifier=description.coSimulation.modelIdentifier,
                unzipDirectory=str(folder),
                instanceName=name,
            )
            self.fmu.instantiate(callbacks=_callbacks(), loggingOn=True)
        except Exception as error:  # fmpy raises nothing narrower
            raise SimulationError(refusal(name, f"the FMU does not load: {error}")) from None
        inputs = {
            key: value for key, value in (values or {}).items() if self.variables[key].causality == "input"
        }
        try:
            with self._explained():
                self.fmu.setupExperiment(startTime=start)
                self.set({key: value for key, value in (values or {}).items() if key not in inputs})
                self.fmu.enterInitializationMode()
                self.set(inputs)
                self.fmu.exitInitializationMode()
        except SimulationError:
            self.fmu.freeInstance()
            raise

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            with without_echo():
                yield
        except FMICallException as error:
            raise SimulationError(refusal(self.name, str(error))) from None

    @property
    def record(self) -> int:
        """The address of a standalone FMU's variables."""
        return ctypes.CFUNCTYPE(ctypes.c_void_p, ctypes.c_void_p)(("combifmuRecord", self.fmu.dll))(
            self.fmu.component
        )

    def type_of(self, name: str) -> str:
        return _ACCESSORS[self.variables[name].type]

    def set(self, values: Mapping[str, Value]) -> None:
        with self._explained():
            for name, value in values.items():
                getattr(self.fmu, "set" + self.type_of(name))([self.variables[name].valueReference], [value])

    def get(self, names: Iterable[str]) -> dict[str, Any]:
        with self._explained():
            return {
                name: getattr(self.fmu, "get" + self.type_of(name))([self.variables[name].valueReference])[0]
                for name in names
            }

    def step(self, dt: float) -> None:
        with self._explained():
            self.fmu.doStep(self.time, dt)
        self.time += dt

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        if error is None:
            with suppress(SimulationError), self._explained():
                self.fmu.terminate()
        self.fmu.freeInstance()
