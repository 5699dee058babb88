"""One FMU under fmpy: a pellet boiler that cycles at a low load."""

import fmpy

import combifmu

(path,) = combifmu.build("Boiler", preset="Pel2", kind="standalone", out="results/fmus")
result = fmpy.simulate_fmu(
    str(path),
    stop_time=86400,
    output_interval=60,
    start_values={"T_in": (55, "degC"), "m_flow": (120, "kg/h")},
    output=["n_starts", "E_fuel_net", "E_water"],
)
end = result[-1]
print(f"{end['n_starts']} starts, net efficiency {end['E_water'] / end['E_fuel_net']:.3f}")
