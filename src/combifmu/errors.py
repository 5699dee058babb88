"""Errors whose text is meant for the user, so the command line shows them without a traceback."""

import difflib
from collections.abc import Iterable


class CombifmuError(Exception):
    """Base of every error that the package raises on purpose."""


class InputError(CombifmuError, ValueError):
    """A file, name or value cannot be used. The text names the place and the cure."""


class BuildError(CombifmuError):
    """An FMU could not be built."""


class SimulationError(CombifmuError):
    """An FMU refused a call."""


def pick(name: str, known: Iterable[str], what: str, where: str = "") -> str:
    """The known name that `name` means, whatever its letter case; else an error that suggests some."""
    names = list(known)
    if name in names:
        return name
    alike = [candidate for candidate in names if candidate.lower() == name.strip().lower()]
    if len(alike) == 1:
        return alike[0]
    lowered = {candidate.lower(): candidate for candidate in names}
    close = alike or [lowered[match] for match in difflib.get_close_matches(name.lower(), lowered, 3)]
    if close:
        cure = f"did you mean {' or '.join(close)}?"
    elif not names:
        cure = "there are none"
    else:
        cure = f"use one of {', '.join(names[:40])}{', ...' if len(names) > 40 else ''}"
    raise InputError(f"{where + ': ' if where else ''}unknown {what} {name[:80]!r}; {cure}")
