"""The library's C, driven without a Modelica tool."""

import shutil
import subprocess
from pathlib import Path

import pytest
from support import fmu, linux_only, read, tool

from combifmu.fmi.build import guid_of
from combifmu.fmi.cache import cached
from combifmu.fmi.sources import digest
from combifmu.fmi.standalone_kind import standalone_files
from combifmu.fmi.toolchain import compile_c
from combifmu.fmi.zig import run_zig
from combifmu.hosts.modelica.fields import addresses_of
from combifmu.hosts.modelica.library import C_FILES
from combifmu.models import MODELS

BOILER = MODELS["Boiler"]
GUID, ADDRESSES = guid_of(BOILER, "standalone", {}), addresses_of(BOILER.exposed)
SOURCES = (Path(__file__).with_name("modelica_host.c"), *C_FILES)
PARAMETERS = {"C": 2e5, "draught_law": 2, "enable_waits": True}
RESULTS = ("E_fuel", "T_out", "n_starts", "burning")
START = 86400 + 17


def lay_out(folder):
    for path in SOURCES:
        shutil.copyfile(path, folder / path.name)
    (folder / "ModelicaUtilities.h").write_text("void ModelicaFormatError(const char *, ...);\n")


def host(platform):
    program = "host.exe" if platform == "win64" else "host"

    def make(folder):
        lay_out(folder)
        compile_c(["modelica_host.c"], program, platform, folder, shared=False)

    key = digest(*(path.read_bytes() for path in SOURCES))
    return cached(f"tests/modelica-host-{platform}-{key}", make) / program


def binaries(tmp_path, platform):
    for name, content in standalone_files(BOILER, {}, GUID, [platform]).items():
        path = tmp_path / "Mina värmemodeller Ω" / name
        path.parent.mkdir(parents=True)
        path.write_bytes(content)
    return path.parents[1]


def pairs(values):
    return " ".join(f"{ADDRESSES[name]} {float(value)!r}" for name, value in values.items())


def inputs(k):
    return {"T_in": 310.0 + k % 7, "m_flow": 0.1 * (k % 5 > 0), "enable": k < 40}


def opening(parameters=PARAMETERS):
    """OpenModelica 1.25.7 constructs, starts, steps and destroys. A tool may also destroy nothing, and start twice."""
    start = f"i {START} " + " ".join(str(ADDRESSES[name]) for name in RESULTS)
    return ["f", f"n 3 {pairs(parameters)}", start, start]


def step(k, values=None):
    return f"s {START + 60 * k} 60 {pairs(values or inputs(k))}"


def drive(folder, commands, platform="linux64", under=(), guid=GUID, encoding="utf-8", **options):
    text = "\n".join([str(folder), "Boiler", guid, *commands, ""]).encode(encoding)
    done = subprocess.run([*under, host(platform)], input=text, capture_output=True, timeout=300, **options)
    rows = [[float(number) for number in line.split()] for line in done.stdout.splitlines()]
    return done.returncode, rows, done.stderr.decode(errors="replace")


@pytest.fixture(scope="module")
def expected():
    with fmu("Boiler", settings=PARAMETERS) as boiler:
        rows = [read(boiler, *RESULTS)] * 2
        for k in range(1, 61):
            boiler.set(inputs(k))
            boiler.step(60)
            rows.append(read(boiler, *RESULTS))
    assert rows[-1][0] > 1e7
    return rows


@pytest.fixture
def valgrind():
    linux_only()
    return [
        tool("valgrind"),
        "-q",
        "--error-exitcode=9",
        "--leak-check=full",
        "--errors-for-leak-kinds=definite",
    ]


def test_omcs_order_of_calls_gives_what_fmpy_gives_and_valgrind_finds_nothing(tmp_path, expected, valgrind):
    commands = [*opening(), *map(step, range(1, 61)), "f"]
    assert drive(binaries(tmp_path, "linux64"), commands, under=valgrind) == (0, expected, "")


def test_the_same_under_wine(tmp_path, expected, wine):
    folder = f"Z:{binaries(tmp_path, 'win64')}"
    status, rows, message = drive(folder, [*opening(), *map(step, range(1, 61)), "f"], "win64", **wine)
    assert status == 0, message
    assert rows == [pytest.approx(row, rel=1e-12) for row in expected]


def test_windows_takes_a_path_in_its_own_code_page_and_names_a_missing_binary(tmp_path, expected, wine):
    folder = binaries(tmp_path, "win64").rename(tmp_path / "värme")
    assert drive(f"Z:{folder}", opening(), "win64", encoding="cp1252", **wine)[:2] == (0, expected[:2])
    status, _, message = drive(f"Z:{tmp_path}", opening(), "win64", **wine)
    assert status == 3 and "win64/Boiler.dll is missing" in message and "--platform win64" in message


def test_a_repeated_call_changes_nothing_and_one_with_other_inputs_replaces_the_step(
    tmp_path, expected, valgrind
):
    trial = {"T_in": 350.0, "m_flow": 1.0, "enable": False}
    commands = [call for k in range(1, 61) for call in (step(k, trial), step(k), step(k))]
    status, rows, _ = drive(binaries(tmp_path, "linux64"), [*opening(), *commands, "f"], under=valgrind)
    assert status == 0 and rows[3::3] == rows[4::3] == expected[2:] != rows[2::3]


@pytest.mark.parametrize(
    ("commands", "words"),
    [
        (opening({"C": -1}), "a.100%s: C = -1 is refused"),
        (opening({"Q_flow_fuel_min": 1e6}), "Q_flow_fuel_min"),
        ([*opening(), step(1, inputs(1) | {"T_in": 55})], "a.100%s: T_in = 55 is refused"),
        ([*opening(), step(1), step(9)], "cannot continue a simulation"),
    ],
    ids=("parameter", "contradiction", "input", "jump"),
)
def test_a_failure_stops_with_the_models_message_and_leaks_nothing(tmp_path, valgrind, commands, words):
    status, _, message = drive(binaries(tmp_path, "linux64"), commands, under=valgrind)
    assert status == 3 and words in message, message


def test_a_binary_that_is_missing_damaged_or_of_another_export_is_named_with_the_cure(tmp_path):
    linux_only()
    folder = binaries(tmp_path, "linux64")
    messages = [drive(tmp_path, opening())[2], drive(folder, opening(), guid="{other}")[2]]
    (folder / "linux64" / "Boiler.so").write_text("cut short")
    messages.append(drive(folder, opening())[2])
    for message, reason in zip(
        messages, ("is missing", "belongs to another export", "cannot be loaded"), strict=True
    ):
        assert f"linux64/Boiler.so {reason}" in message and "export modelica --platform linux64" in message


@pytest.mark.parametrize("place", ["WINDOWS_FIRST", "WINDOWS_LAST"])
def test_the_c_compiles_without_a_warning_beside_windows_h(tmp_path, place):
    lay_out(tmp_path)
    flags = ["-target", "x86_64-windows-gnu", "-Wall", "-Wextra", "-Werror", f"-D{place}"]
    run_zig(["cc", *flags, "-c", "modelica_host.c", "-o", "host.o"], "compiling", tmp_path)
    assert b"combifmu_modelica_step" in (tmp_path / "host.o").read_bytes()
