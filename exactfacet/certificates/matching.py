"""Whether an accepted certificate's set comes from a given model."""

from __future__ import annotations

from typing import Any

from exactfacet.certificates.checker import bound
from exactfacet.certificates.writer import set_json
from exactfacet.sets.polyhedron import Polyhedron


def difference_from_model(stated: dict[str, Any], model: Polyhedron) -> str | None:
    """The first difference, or None. Names of rows and the spelling of numbers do not count."""
    own = set_json(model)
    if len(stated["pieces"]) != len(own["pieces"]):
        return f"it has {len(stated['pieces'])} pieces, and the model {len(own['pieces'])}"
    if extra := set(stated["variables"]) - set(own["variables"]):
        return f"the model does not keep the variable {min(extra)!r}"
    for theirs, mine in zip(stated["pieces"], own["pieces"], strict=True):
        if theirs["columns"] != mine["columns"]:
            return "the variables differ"
        if theirs.get("integers") and set(theirs["integers"]) != set(mine.get("integers", ())):
            return "the integer variables differ"
        if "split" in mine and _row(theirs.get("split", {}), ("rhs",)) != _row(mine["split"], ("rhs",)):
            return "the split differs"
        for key, noun in _LISTS.items():
            listed, expected = theirs.get(key, []), mine.get(key, [])
            if (key in theirs) != (key in mine) or len(listed) != len(expected):
                return f"it has {len(listed)} entries under '{key}', and the model {len(expected)}"
            for number, (entry, own_entry) in enumerate(zip(listed, expected, strict=True), 1):
                read = _row if key == "rows" else _values
                if read(entry) != read(own_entry):
                    return f"{noun} {number} differs"
    return None


_LISTS = {
    "rows": "row",
    "lower": "the lower bound of variable",
    "upper": "the upper bound of variable",
    "vertices": "vertex",
    "rays": "ray",
    "lines": "line",
}


def _row(entry: dict[str, Any], sides: tuple[str, ...] = ("lower", "upper")) -> object:
    return [_values(entry.get(key)) for key in ("coefficients", *sides)]


def _values(entry: Any) -> object:
    if isinstance(entry, dict):
        return {key: value for key, text in entry.items() if (value := bound(text))}
    return bound(entry)
