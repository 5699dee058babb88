"""What Boiler and FireTubeBoiler share: combustion, burner control and the thermal node."""
