"""How a result shows in a notebook. It goes by the result's command, so that `results` can import it."""

from __future__ import annotations

from typing import Any

from exactfacet.arithmetic.numbers import number_text


def result_latex(result: Any) -> str:
    command, parts = result._command, [rf"\textbf{{{result.verdict}}}"]
    if command in ("separate", "certify"):
        if (cut := getattr(result, "written", result.cut)) is not None:
            parts.append(cut.to_latex())
        if result.face_dimension is not None:
            parts.append(rf"\dim F = {result.face_dimension}")
    if command == "certify":
        if result.tolerance is not None:
            parts.append(rf"\text{{tolerance }} {number_text(result.tolerance)}")
        for words, relation in (("on its face:", result.face_equation), ("stronger:", result.stronger)):
            if relation is not None:
                parts.append(rf"\text{{{words} }} {relation.to_latex()}")
    if command == "describe":
        parts += [equation.to_latex() for equation in result.equations]
    if command in ("describe", "separate", "certify") and result.dimension is not None:
        parts.append(rf"\dim P = {result.dimension}")
    if command == "optimize" and result.objective is not None:
        parts.append(rf"\{result.goal.sense[:3]} = {number_text(result.objective)}")
    return "$" + r" \qquad ".join(parts) + "$"
