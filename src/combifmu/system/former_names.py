"""Other paths under which programs import this package's modules."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_HOMES = {
    "case_file": "case.layers",
    "case_writer": "case.writer",
    "catalogue": "case.catalogue",
    "components": "case.components",
    "sections": "case.sections",
    "wiring": "case.wiring",
    "tapping": "boundary.tapping",
    "weather": "boundary.weather",
    "loop": "stepping.loop",
    "output": "results.output",
    "report": "results.report",
    "result": "results.result",
    "runner": "results.runner",
    "sweep": "results.sweep",
}


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        head, dot, rest = name.removeprefix(f"{__package__}.").partition(".")
        if not name.startswith(f"{__package__}.") or head not in _HOMES:
            return None
        return ModuleSpec(name, self, loader_state=f"{__package__}.{_HOMES[head]}{dot}{rest}")

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        sys.modules[module.__name__] = import_module(module.__spec__.loader_state)


def install() -> None:
    sys.meta_path.insert(0, _Forwarder())
