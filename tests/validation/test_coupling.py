import pytest
from validation import coupling

from combifmu.system.case.layers import case_names


@pytest.mark.parametrize("system", coupling.SYSTEMS)
def test_a_year_is_sound_and_hangs_on_neither_the_step_nor_the_nodes(system):
    assert coupling.year(system)["warnings"] == coupling.year(system)["notes"] == []
    assert abs(coupling.off_by_step(system, "burner_starts")) <= 0.05
    assert abs(coupling.off_by_step(system, "fuel_net_kWh")) <= 0.005
    assert system not in case_names() or coupling.spread_by_nodes(system) <= 0.05
