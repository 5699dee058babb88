"""The commands for laboratory methods."""

from argparse import Namespace
from pathlib import Path
from typing import Any

import combifmu

from .common import add_command, add_pairs, aligned, pairs, show, with_unit


def firetube(options: Namespace) -> None:
    """Rate a fire-tube boiler from its geometry, or size its tubes for a duty.

    combifmu firetube --duty 578 --o2 6.5
    combifmu firetube --duty 400 --chimney 180 --set tubes.1.n=18 --set tubes.2.n=16
    """
    from ..lab.fire_tube import headline, section_table

    rating = combifmu.firetube(
        preset=options.preset,
        settings=pairs(options.set, "--set"),
        fuel_power=with_unit(options.fuel_power, "kW"),
        duty=with_unit(options.duty, "kW"),
        chimney=with_unit(options.chimney, "degC"),
        oxygen=with_unit(options.o2, "%"),
        T_water=with_unit(options.t_water, "degC"),
        out=options.out,
    )
    report = f"Report: {Path(options.out, 'report.html')}"
    show(options, rating, "\n\n".join([aligned(headline(rating)), aligned(section_table(rating)), report]))


def add_commands(commands: Any) -> None:
    parser = add_command(commands, "firetube", firetube)
    parser.add_argument(
        "--preset", metavar="FILE", help="a FireTubeBoiler preset (default: Couto's 580 kW boiler)"
    )
    add_pairs(parser, "--set", "NAME=VALUE", "a variable of FireTubeBoiler")
    parser.add_argument("--fuel-power", metavar="kW", help="gross fuel power (default: the highest)")
    parser.add_argument("--duty", metavar="kW", help="heat to the water, instead of a fuel power")
    parser.add_argument(
        "--chimney", metavar="degC", help="with --duty: size the tubes for this flue gas temperature"
    )
    parser.add_argument(
        "--o2", metavar="PERCENT", help="oxygen in the dry flue gas, instead of the air ratio"
    )
    parser.add_argument("--t-water", default="80", metavar="degC", help="water temperature (default: 80)")
    parser.add_argument("--out", default="results/firetube", metavar="DIR", help="default: results/firetube")
