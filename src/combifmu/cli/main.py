"""The entry point."""

import io
import os
import sys
from argparse import ArgumentParser
from collections.abc import Sequence

from .. import __version__
from ..errors import CombifmuError
from ..toml_text import printable
from . import hosts, laboratory, systems


def main(arguments: Sequence[str] | None = None) -> int:
    parser = ArgumentParser(
        prog="combifmu", description="Solar and biomass heating as FMUs. Start with: combifmu run"
    )
    parser.add_argument("--version", action="version", version=f"combifmu {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for module in (systems, hosts, laboratory):
        module.add_commands(commands)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows code page lacks many letters
    options = parser.parse_args(arguments)
    if "handler" not in options:
        parser.print_help()
        return 0
    try:
        return options.handler(options) or 0
    except CombifmuError as error:
        print("error:", "\n".join(map(printable, str(error).splitlines())), file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Stopped. Earlier results are untouched.", file=sys.stderr)
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains again at exit
        return 1
