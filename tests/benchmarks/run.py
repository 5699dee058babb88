"""Measure speed and memory against two peers, and rewrite the table in docs/performance.md.

    python tests/benchmarks/run.py

The peers get virtual environments of their own in the cache. Linux or macOS; about ten minutes.
"""

import json
import os
import platform
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import fmpy

import combifmu
from combifmu.fmi.cache import cache_folder
from combifmu.system.boundary.tapping import generate_tapping
from combifmu.system.boundary.weather.sky import Sky

HERE = Path(__file__).parent
PAGE = HERE.parents[1] / "docs" / "performance.md"
PEERS = {"sam": ["nrel-pysam"], "ochre": ["ochre-nrel==0.9.2", "pyarrow==17.*"]}
STRATEGIES = ["external-c?[abcrp]", "external-c?[rp][ab]"]
ROUNDS = 5


def peer(name, data):
    folder = cache_folder() / "peers" / name
    if not (folder / "ready").exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        subprocess.run([folder / "bin" / "pip", "install", "--quiet", *PEERS[name]], check=True)
        (folder / "ready").touch()
    done = subprocess.run(
        [folder / "bin" / "python", HERE / f"peer_{name}.py", data], stdout=subprocess.PIPE, check=True
    )
    return float(done.stdout.split()[-1])


def command(*arguments, **environment):
    """Wall seconds, peak MB and the printed JSON of one command, with a new output folder."""
    # A small parent, since a child's peak memory starts from its parent's.
    measure = "import resource as r, subprocess, sys; subprocess.run(sys.argv[1:], check=True)\n"
    measure += "print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)"
    with tempfile.TemporaryDirectory() as out:
        began = time.perf_counter()
        full = [
            sys.executable,
            "-c",
            measure,
            sys.executable,
            "-m",
            "combifmu",
            *arguments,
            "--json",
            "--out",
            out,
        ]
        done = subprocess.run(
            full, stdout=subprocess.PIPE, text=True, check=True, env=os.environ | environment
        )
        seconds = time.perf_counter() - began
    printed, _, peak = done.stdout.strip().rpartition("\n")
    return seconds, int(peak) / (2**20 if sys.platform == "darwin" else 2**10), json.loads(printed)


def write_inputs(folder):
    weather = combifmu.read_weather()
    hours = [time.gmtime(3600 * hour) for hour in range(8760)]
    resource = {
        "lat": weather.latitude,
        "lon": weather.longitude,
        "tz": 1,
        "elev": 400,
        "year": [2010] * 8760,
    }
    resource |= {
        "month": [h.tm_mon for h in hours],
        "day": [h.tm_mday for h in hours],
        "hour": [h.tm_hour for h in hours],
    }
    columns = {
        "dn": Sky(weather).dni,
        "df": weather.dhi,
        "gh": weather.ghi,
        "tdry": weather.T - 273.15,
        "wspd": weather.wind,
    }
    (folder / "weather.json").write_text(
        json.dumps(resource | {name: list(values) for name, values in columns.items()})
    )
    (folder / "draws.json").write_text(json.dumps(list(generate_tapping().m_flow[: 2 * 1440] * 60)))
    # OCHRE's tank and draws. A schedule refills ours every other day, since a cold tank would be no work.
    (folder / "tank.toml").write_text(
        """
simulation = { step = 60, output_interval = "24 h" }
schedules.recharge = { interval = "4 h", values = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, "5 kW"] }
[components.tank]
model = "Tank"
T_start = "60 degC"
zone.1.UA = 2
heater = { z = 0, P = "recharge.value" }
port.1 = { z_in = 0, z_out = 1, T_in = "10 degC", m_flow = "tapping.m_flow" }
"""
    )


def one_round(folder):
    figures = {"sam": peer("sam", folder / "weather.json"), "ochre": peer("ochre", folder / "draws.json")}
    for name, options in {"year": [], "tenfold": ["--step", "12"]}.items():
        figures[name], figures[f"{name} MB"], summary = command("run", *options)
        figures[f"{name} stepping"] = summary["stepping_seconds"]
    for nodes in (25, 50, 100, 200):
        summary = combifmu.run(folder / "tank.toml", settings={"tank.n_nodes": nodes}).summary
        figures[nodes] = summary["stepping_seconds"] / 525600
    began = time.perf_counter()
    fmpy.simulate_fmu(folder / "plant.fmu", output_interval=3600, output=["boiler.E_fuel"])
    figures["plant"] = time.perf_counter() - began
    for workers in ("1", "2"):
        figures[f"sweep {workers}"] = command("sweep", *STRATEGIES, "--workers", workers)[0]
    return figures


def table(m, cold, plain):
    def row(what, ours, against, ratio, target, met):
        return f"| {what} | {ours} | {against} | {ratio} | {target}{'' if met else ': **missed**'} |"

    def ratio_row(what, ours, label, other, limit):
        return row(
            what,
            f"{m[ours]:.2f} s",
            f"{label} {m[other]:.2f} s",
            f"{m[ours] / m[other]:.2f}",
            f"at most {limit}",
            m[ours] <= limit * m[other],
        )

    sizes = ", ".join(f"{m[nodes] * 1e6:.2f}" for nodes in (25, 50, 100, 200))
    memory = f"{m['year MB']:.0f} MB; {m['tenfold MB']:.0f} MB at 12 s steps"
    return [
        "| What | Ours | Against | Ratio | Target |",
        "| --- | --- | --- | --- | --- |",
        ratio_row("Stepping the default year", "year stepping", "SAM", "sam", 1),
        ratio_row("The whole warm `combifmu run`", "year", "SAM", "sam", 3),
        ratio_row("The year of the plant FMU in fmpy, at hourly steps", "plant", "SAM", "sam", 1),
        ratio_row("Stepping at 12 s", "tenfold stepping", "at 120 s", "year stepping", 11),
        row("Peak memory", memory, "", "", "under 500 MB", max(m["year MB"], m["tenfold MB"]) < 500),
        row(
            "A step of `Tank`, 100 nodes",
            f"{m[100] * 1e6:.2f} µs",
            f"OCHRE {m['ochre'] * 1e6:.0f} µs",
            f"1/{m['ochre'] / m[100]:.0f}",
            "at most 1/50",
            m["ochre"] >= 50 * m[100],
        ),
        row(
            "With 25, 50, 100 and 200 nodes",
            f"{sizes} µs",
            "200 against 25",
            f"{m[200] / m[25]:.1f}",
            "at most 8",
            m[200] <= 8 * m[25],
        ),
        ratio_row("Sweeping the 21 strategies on two workers", "sweep 2", "on one", "sweep 1", 0.65),
        row("The first run, with an empty cache (once)", f"{cold:.0f} s", "", "", "", True),
        ratio_row("The first build of a Boiler for Windows (once)", "win64", "for Linux", "linux64", 1.5),
        row("The year with `--kind python` (once)", f"{plain:.0f} s", "", "", "", True),
        "",
        f"Medians of {ROUNDS} rounds on {os.cpu_count()} cores ({platform.machine()} {platform.system()}), "
        f"Python {platform.python_version()}.",
    ]


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_inputs(folder)
        command("sweep", *STRATEGIES, "--days", "1")  # fills the cache
        combifmu.export_fmu(out=folder / "plant.fmu")
        rounds = [one_round(folder) for _ in range(ROUNDS)]
        cold = command("run", COMBIFMU_CACHE=str(folder / "empty"))[0]
        medians = {key: statistics.median(figures[key] for figures in rounds) for key in rounds[0]}
        for target in ("linux64", "win64"):
            options = ("Boiler", "--kind", "standalone", "--platform", target)
            medians[target] = command("build", *options, COMBIFMU_CACHE=str(folder / target))[0]
    text = "\n".join(table(medians, cold, command("run", "--kind", "python")[0]))
    print(text)
    page = PAGE.read_text(encoding="utf-8")
    PAGE.write_text(
        re.sub(r"(?s)(<!-- measured -->\n).*(<!-- end -->)", lambda m: f"{m[1]}{text}\n{m[2]}", page),
        encoding="utf-8",
    )


if __name__ == "__main__":
    main()
