import numpy as np
import pytest
from support import data

from combifmu.errors import InputError
from combifmu.system.boundary.tapping import generate_tapping, read_tapping


def litres_per_day(profile):
    return profile.m_flow.sum() * profile.interval / 365


@pytest.mark.parametrize("minutes", [1, 6])
def test_dhwcalc_files_hold_200_litres_a_day(minutes):
    profile = read_tapping(data(f"hot-water/200L_{minutes}min_4cat_sf_nods_max1200.txt"))
    assert (profile.interval, litres_per_day(profile)) == pytest.approx((60 * minutes, 200), rel=2e-3)


def test_the_generator_is_seeded_and_keeps_the_volume():
    assert (generate_tapping(0.2, 1).m_flow == generate_tapping(0.2, 1).m_flow).all()
    assert (generate_tapping(0.2, 1).m_flow != generate_tapping(0.2, 2).m_flow).any()
    assert litres_per_day(generate_tapping(0.35, 3)) == pytest.approx(350)


def test_the_generator_resembles_dhwcalc_in_time_of_day_and_in_flow():
    real, ours = (
        read_tapping(data("hot-water/200L_1min_4cat_sf_nods_max1200.txt")).m_flow,
        generate_tapping().m_flow,
    )

    def shares(flow):
        by_hour = np.add.reduceat(flow.reshape(365, 24, 60).sum((0, 2)), [0, 6, 9, 12, 14, 18, 22])
        by_flow = np.histogram(flow * 3600, [0, 200, 400, 600, 1e4], weights=flow)[0]
        return np.concatenate([by_hour, by_flow]) / flow.sum()

    assert shares(ours) == pytest.approx(shares(real), abs=0.04)


@pytest.mark.parametrize(
    ("title", "line", "encoding"), [("", "  {}\n", "ascii"), ("Zapfung für 2021\n\n", "{};\r\n", "utf-16")]
)
@pytest.mark.parametrize("mark", ".,")
def test_files_as_people_save_them(tmp_path, title, line, encoding, mark):
    (tmp_path / "taps.txt").write_bytes(
        (title + (line.format(0) + line.format(f"12{mark}5")) * 4380).encode(encoding)
    )
    profile = read_tapping(tmp_path / "taps.txt")
    assert (profile.interval, litres_per_day(profile)) == pytest.approx((3600, 150))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0\n-5\n", "line 2: the flow '-5'"),
        ("0\nabc\n", "line 2"),
        ("0\nnan\n", "line 2"),
        ("0\n5\n", "tapping.interval"),
        ("", "no line"),
    ],
)
def test_bad_files_are_named_with_their_line(tmp_path, text, message):
    (tmp_path / "taps.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        read_tapping(tmp_path / "taps.txt")
