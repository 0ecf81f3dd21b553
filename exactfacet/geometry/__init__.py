"""Relative interiors (10), separation (7) and the rank test, for sets without integer variables."""
