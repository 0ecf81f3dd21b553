"""The exact LP solver: a floating-point guess, an exact check, an exact simplex."""
