"""Sweeps, limits, sensitivities and scatter: a component's own procedure, run on arrays."""
