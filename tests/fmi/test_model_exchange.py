import fmpy
import numpy as np
import pytest
from fmpy.fmi1 import FMICallException
from fmpy.fmi2 import FMU2Model
from support import C0, advance, fmu, read

import combifmu
from combifmu.fmi.instance import description_of
from combifmu.fmi.unpacked import unpack_model
from combifmu.models import MODELS

CYCLING = {"T_in": C0 + 40, "m_flow": 0.02}


def co_simulated(seconds, dt):
    with fmu("Boiler", settings=CYCLING) as boiler:
        advance(boiler, seconds, dt)
        return read(boiler, "E_fuel", "T_water")


@pytest.mark.parametrize("solver", ["CVode", "Euler"])
def test_fmpy_steps_it_at_its_time_events(solver, tmp_path):
    (path,) = combifmu.build("Boiler", kind="standalone", out=tmp_path)
    result = fmpy.simulate_fmu(
        path,
        fmi_type="ModelExchange",
        solver=solver,
        step_size=10,
        stop_time=7205,
        start_values=CYCLING | {"period": 120},
    )
    assert [result["E_fuel"][-1], result["T_water"][-1]] == pytest.approx(co_simulated(7200, 120), rel=1e-12)
    assert len(np.unique(result["T_water"])) <= 61


class OpenModelicaWrapper:
    """The calls of the model that importFMU generates, and of its runtime, in their order.

    It sets no input during initialisation, enters event mode while still in it, sets discrete inputs in
    continuous-time mode, and has its event just after the time that the FMU asked for.
    """

    def __init__(self, inputs):
        folder = unpack_model(MODELS["Boiler"], "standalone")
        self.references = {
            variable.name: variable.valueReference for variable in description_of(folder).modelVariables
        }
        self.fmu = FMU2Model(
            guid=description_of(folder).guid, modelIdentifier="Boiler", unzipDirectory=str(folder)
        )
        self.inputs, self.next_event, self.continuous = inputs, 0.0, False
        self.fmu.instantiate()
        self.fmu.setReal([self.references["period"]], [120.0])
        self.fmu.setupExperiment(startTime=0.0)
        self.fmu.enterInitializationMode()
        self.fmu.exitInitializationMode()
        self.evaluate(None)

    def set_inputs(self):
        self.fmu.setReal([self.references[name] for name in self.inputs], list(self.inputs.values()))
        self.fmu.setBoolean([self.references["enable"]], [True])

    def evaluate(self, time):
        if time is not None:
            self.fmu.setTime(time)
        self.set_inputs()
        if self.continuous:
            self.fmu.getDerivatives(None, 0)
        self.fmu.getEventIndicators(None, 0)
        values = self.fmu.getReal([self.references["E_fuel"], self.references["T_water"]])
        if self.continuous:
            assert not any(self.fmu.completedIntegratorStep())
        return values

    def event(self, time):
        self.evaluate(time)
        self.fmu.enterEventMode()
        self.set_inputs()
        *_, defined, self.next_event = self.fmu.newDiscreteStates()
        self.fmu.enterContinuousTimeMode()
        self.continuous = True
        assert defined and self.next_event > time
        return self.evaluate(time)


def test_the_sequence_of_openmodelicas_wrapper():
    wrapper = OpenModelicaWrapper(dict(CYCLING))
    while wrapper.next_event <= 7200:
        held = wrapper.evaluate(wrapper.next_event)
        # The solver overshoots, with a trial value that is out of range, and goes back to find the event.
        wrapper.inputs["m_flow"] = -1.0
        assert wrapper.evaluate(wrapper.next_event + 50) == held
        wrapper.inputs["m_flow"] = CYCLING["m_flow"]
        values = wrapper.event(wrapper.next_event + 1e-8)
    assert values == pytest.approx(co_simulated(7200, 120), rel=1e-9)
    assert wrapper.event(7210) == values  # terminal()
    wrapper.fmu.terminate()
    wrapper.fmu.freeInstance()


def test_a_bad_input_is_refused_when_it_is_sampled(capsys):
    wrapper = OpenModelicaWrapper({"T_in": 55.0})
    wrapper.event(1e-8)
    with pytest.raises(FMICallException):
        wrapper.event(120)
    assert "T_in = 55 is refused" in capsys.readouterr().out
