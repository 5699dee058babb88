import pytest
from validation import thesis
from validation.thesis import starts, summary

# Outside their tolerance, by the amounts in docs/validation.md.
MISSES = {("tank-in-tank-a", "savings"), ("tank-in-tank-b", "starts")}
STRATEGIES = thesis.ONE_SENSOR + thesis.TWO_SENSORS


def test_the_house_and_the_cold_water_are_calibrated():
    year = summary("external-c7p")
    assert [year["space_heat_kWh"], year["hot_water_kWh"]] == pytest.approx([8480, 3040], rel=0.02)


@pytest.mark.parametrize("figure", ["savings", "yield", "starts"])
@pytest.mark.parametrize("case", thesis.SYSTEMS)
def test_the_published_systems(case, figure, request):
    comparison = thesis.compare(case)[figure]
    if (case, figure) in MISSES:
        request.applymarker(
            pytest.mark.xfail(strict=True, reason=f"a known miss: {comparison.deviation:+.1f}")
        )
    assert comparison.holds, comparison


@pytest.mark.parametrize(("before", "after"), thesis.GAINS)
def test_the_gain_from_one_variant_to_the_next(before, after):
    assert thesis.gain(before, after).holds, thesis.gain(before, after)


def test_the_findings_on_burner_starts():
    assert len(STRATEGIES) == 21
    for strategy in STRATEGIES:
        if strategy[-1] in "bc":
            assert starts(strategy[:-1] + chr(ord(strategy[-1]) - 1)) < starts(strategy)
    assert starts("c2c") / starts("c7p") == pytest.approx(3.5, rel=0.2)
    assert starts("c6p") < starts("c6p-delayed") and starts("c7p") < starts("c7p-delayed")


@pytest.mark.parametrize("strategy", thesis.TWO_SENSORS)
def test_two_sensors_start_less_than_any_one(strategy, request):
    if strategy == "c5c":
        request.applymarker(pytest.mark.xfail(strict=True, reason="a known miss; see docs/validation.md"))
    assert starts(strategy) < min(map(starts, thesis.ONE_SENSOR))


def test_vacuum_tubes_save_about_five_points_more_and_stagnate():
    assert thesis.savings("integrated-b-vacuum-tube") - thesis.savings("integrated-b") == pytest.approx(
        5.0, abs=1.5
    )
    assert summary("integrated-b-vacuum-tube")["stagnation_hours"] > 400


@pytest.mark.parametrize("case", sorted({*thesis.SYSTEMS, *(f"external-{name}" for name in STRATEGIES)}))
def test_the_year_closes_its_balance_and_halving_the_step_changes_little(case):
    usual, halved = summary(case), summary(case, 60)
    assert max(usual["balance_residual"], halved["balance_residual"]) < 1e-6
    assert halved["f_sav_therm"] == pytest.approx(usual["f_sav_therm"], abs=0.003)
    assert halved["burner_starts"] == pytest.approx(usual["burner_starts"], rel=0.05)
