"""From models to FMUs, and FMUs loaded through fmpy."""
