"""The names of the methods. They stand alone so that a command can list them without loading any."""

NORMALIZATIONS = ("core", "origin", "u0+v0", "multipliers", "one-norm", "benders", "magnanti-wong")

NORMALIZATIONS_FOR = {
    "split": ("core", "origin", "u0+v0", "multipliers", "one-norm"),
    "extended": ("core", "origin", "multipliers", "one-norm"),
    "benders": ("core", "origin", "multipliers", "one-norm", "benders", "magnanti-wong"),
}
"""For each source of cuts in a loop, the normalizations that apply to it."""

DEFAULT_MAX_BITS = 64
