"""From measurements to an FMU. Put your own files in place of the synthetic samples."""

import combifmu
from combifmu.lab.samples import sample_files

result = combifmu.fit("boiler", sample_files("boiler"), out="results/my-boiler")
capacity = result.summary["parameters"]["C"]
print(f"C is {capacity['low'] / 1e3:.0f} to {capacity['high'] / 1e3:.0f} kJ/K")
print("Not determined:", *result.summary["undetermined"])
print(*combifmu.build("Boiler", preset="results/my-boiler/preset.toml", out="results/my-boiler"))
