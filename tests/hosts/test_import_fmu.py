"""Our FMUs through a real OpenModelica's importFMU. fmpy gives the expected values."""

import re

import pandas as pd
import pytest
from hosts import openmodelica
from support import C0, advance, fmu, read

import combifmu
from combifmu.fmi.description import xml_value
from combifmu.models import MODELS
from combifmu.models.declaration import Role


def declaration(model, name, given):
    """An instance of the imported model with every input bound, as omc demands."""
    inputs = {v.name: xml_value(v.start) for v in MODELS[model].exposed if v.role is Role.INPUT}
    bindings = (f"{re.sub(r'[][.]', '_', key)}={value}" for key, value in (inputs | given).items())
    return f"{model}_me_FMU {name}({', '.join(bindings)});"


def simulate(folder, models, text, start, stop):
    """The last row of the model that `text` declares."""
    openmodelica.find("omc")
    script = []
    for model, path in zip(models, combifmu.build(models, kind="standalone", out=folder), strict=True):
        (folder / model).mkdir()
        script.append(f'importFMU("{path.as_posix()}", "{(folder / model).as_posix()}");')
        script.append(f'loadFile("{model}/{model}_me_FMU.mo");')
    (folder / "Trial.mo").write_text(f"model Trial\n{text}\nend Trial;\n")
    script += [
        'loadFile("Trial.mo");',
        f'simulate(Trial, startTime={start}, stopTime={stop}, numberOfIntervals=20, outputFormat="csv");',
    ]
    log = openmodelica.omc(folder, script)
    assert "The simulation finished successfully" in log, log
    return pd.read_csv(folder / "Trial_res.csv").iloc[-1]


@pytest.mark.parametrize("start", [0, 86400])
def test_changed_parameters_take_effect_whenever_it_starts(tmp_path, start):
    given = {"T_in": C0 + 40, "m_flow": 0.02, "C": 2e5, "T_start": C0 + 55}
    last = simulate(
        tmp_path, ["Boiler"], declaration("Boiler", "b", given | {"period": 120}), start, start + 7210
    )
    with fmu("Boiler", settings=given) as boiler:
        advance(boiler, 7200, 120)
        assert [last["b.E_fuel"], last["b.T_water"]] == pytest.approx(
            read(boiler, "E_fuel", "T_water"), rel=1e-7
        )


def test_a_boiler_and_a_store_run_with_a_lag_between_them(tmp_path):
    text = "Real T_return(start=293.15, fixed=true);\n"
    text += declaration("Boiler", "boiler", {"T_in": "T_return", "m_flow": 0.1, "period": 10})
    text += declaration("Tank", "tank", {"port[1].T_in": "boiler.T_out", "port[1].m_flow": 0.1, "period": 10})
    text += "\nequation\nder(T_return) = tank.port_1__T_out - T_return;"
    last = simulate(tmp_path, ["Boiler", "Tank"], text, 0, 7205)
    assert last["boiler.E_water"] > 1e7
    assert last["tank.port_1__E"] == pytest.approx(last["boiler.E_water"], rel=0.01)
