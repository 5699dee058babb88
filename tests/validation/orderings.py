"""Every ordering that the text of Haller (2010), sections 5.3 and 6.1, states of the systems that we ship."""

from itertools import product

from validation.thesis import MEASURES, ONE_SENSOR, SYSTEMS, TWO_SENSORS, summary

STRATEGIES = ONE_SENSOR + TWO_SENSORS
STARTS, SAVINGS = "burner_starts", "f_sav_therm"


def _external(pairs):
    return [(f"external-{lower}", f"external-{higher}") for lower, higher in pairs]


def _letters(lower, higher):
    return _external((name[:-1] + lower, name) for name in STRATEGIES if name.endswith(higher))


def _chain(*names):
    return list(zip(names, names[1:], strict=False))


_ACTIVE = [name for name in ONE_SENSOR if name[1] in "34"]
_C5, _C6_C7 = TWO_SENSORS[:3], TWO_SENSORS[3:]
_OTHERS = [name for name in STRATEGIES if name != "c7p"]
_DELAYS = _external([("c6p", "c6p-delayed"), ("c7p", "c7p-delayed")])
_INNER_TANK = [("external-c7p", "tank-in-tank-a"), ("external-g", "tank-in-tank-b")]
_IMPROVED = ("integrated-base", "integrated-a", "integrated-b")
_LESS_LOSS, _LARGER_COIL, _MORE_AREA = MEASURES

# A summary key, and pairs of runs of which the first should have the lower value.
ORDERINGS = {
    '"a" starts less than "b"': (STARTS, _letters("a", "b")),
    '"a" saves less than "b"': (SAVINGS, _letters("a", "b")),
    '"b" starts less than "c"': (STARTS, _letters("b", "c")),
    "Two sensors start less than one, letter for letter": (
        STARTS,
        _external((two, one) for two, one in product(_C5, ONE_SENSOR) if two[-1] == one[-1]),
    ),
    "C5 starts less than C3 and C4, whatever the letter": (STARTS, _external(product(_C5, _ACTIVE))),
    "C6 and C7 start less than C1 to C4": (STARTS, _external(product(_C6_C7, ONE_SENSOR))),
    "C6 and C7 start less than C5": (STARTS, _external(product(_C6_C7, _C5))),
    "C7p starts least": (STARTS, _external(product(["c7p"], _OTHERS))),
    "C7p saves most": (SAVINGS, _external(product(_OTHERS, ["c7p"]))),
    "Pump speed control saves electricity": ("electricity_kWh", _external([("c7p", "c7r")])),
    "A delay adds starts": (STARTS, _DELAYS),
    "A delay lowers the savings": (SAVINGS, [pair[::-1] for pair in _DELAYS]),
    "Modulating further down saves starts": (STARTS, _external(product("defg", ["c7p"]))),
    "Less boiler loss saves more than less air, and both save most": (SAVINGS, _external(_chain(*"dfeg"))),
    "An inner tank saves more than a coil": (SAVINGS, _INNER_TANK),
    "An inner tank starts more than a coil": (STARTS, _INNER_TANK),
    "Of the improved systems, the integrated burner saves most": (
        SAVINGS,
        list(product([name for name in SYSTEMS if name not in _IMPROVED], ["B with the improved burner"])),
    ),
    "From the base case to A and B, the yield rises": ("solar_yield_kWh_m2", _chain(*_IMPROVED)),
    "From the base case to A and B, the starts fall": (STARTS, _chain(*reversed(_IMPROVED))),
    "Insulation or a larger coil saves more than more collector": (
        SAVINGS,
        [(_MORE_AREA, _LESS_LOSS), (_MORE_AREA, _LARGER_COIL)],
    ),
    "Stagnation rises from the larger coil to the base case, insulation and more collector": (
        "stagnation_hours",
        _chain(_LARGER_COIL, "integrated-base", _LESS_LOSS, _MORE_AREA),
    ),
    "A modulating integrated burner starts less, and a small one less still": (
        STARTS,
        [
            *_chain("5.25 kW, modulating", "integrated-modulating", "integrated-on-off"),
            ("integrated-high-load", "high load, on/off"),
        ],
    ),
    "At the high load, modulating to 30 % starts less than to 60 %, and a 10.5 kW burner less still": (
        STARTS,
        [
            *_chain("high load, 10.5 kW, modulating", "integrated-high-load", "high load, down to 60 %"),
            ("high load, 10.5 kW, modulating", "high load, 10.5 kW, on/off"),
        ],
    ),
    "An on/off burner starts less in a house with a lower load": (
        STARTS,
        _chain("low load, on/off", "integrated-on-off", "high load, on/off"),
    ),
}


def broken_pairs(ordering):
    key, pairs = ORDERINGS[ordering]
    return [(lower, higher) for lower, higher in pairs if summary(lower)[key] >= summary(higher)[key]]
