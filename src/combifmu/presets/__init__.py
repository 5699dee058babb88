"""Named parameter sets: one TOML file each, in a folder named for the model."""

from .loading import FORMAT, Preset, load_preset, locate, preset_names, read_chain, start_values

__all__ = ["FORMAT", "Preset", "load_preset", "locate", "preset_names", "read_chain", "start_values"]
