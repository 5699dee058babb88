"""The SSP in a real OMSimulator."""

import shlex

import pandas as pd
import pytest
from hosts import openmodelica

import combifmu
from combifmu.cli.main import main


@pytest.mark.parametrize("first_day", [1, 190])
def test_the_printed_command_runs_two_days_as_our_runner_does(first_day, tmp_path, monkeypatch, capsys):
    openmodelica.find("OMSimulator")
    monkeypatch.chdir(tmp_path)
    assert main(["export", "ssp", "--days", "2", "--set", f"simulation.first_day={first_day}"]) == 0
    program, *arguments = shlex.split(capsys.readouterr().out.splitlines()[-1])
    done = openmodelica.run(program, [*arguments, "--resultFile=result.csv"], tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    table = pd.read_csv("result.csv", skipinitialspace=True)
    assert list(table["time"].unique()) == list(
        range((first_day - 1) * 86400, (first_day + 1) * 86400 + 1, 600)
    )
    ours = combifmu.run(days=2, step=10, settings={"simulation.first_day": first_day}).outputs
    for component, name in (("boiler", "E_fuel"), ("collector", "E_water")):
        (column,) = (heading for heading in table if heading.endswith(f".{component}.{name}"))
        assert table[column].iloc[-1] == pytest.approx(ours[component][name], rel=0.02)
