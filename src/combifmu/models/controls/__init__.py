"""Controllers and signal blocks. They carry no heat."""
