"""How the fuel savings grow with the collector's area."""

import combifmu

if __name__ == "__main__":  # the workers import this file again
    for row in combifmu.sweep("external-c7p", vary={"collector.area": "5,10,15 m2"}, out="results/areas"):
        print(f"{row['settings']['collector.area']}: {row['f_sav_therm']:.3f}")
