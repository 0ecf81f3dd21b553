"""Floating-point solvers as sources of cuts. The module of each has `run`, which `sources` calls."""
