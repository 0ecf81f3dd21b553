"""How a result shows in a notebook."""

from __future__ import annotations

from exactfacet.arithmetic.numbers import number_text
from exactfacet.queries.results import Certification, Description, Optimum, Result, Separation


def result_latex(result: Result) -> str:
    parts = [rf"\textbf{{{result.verdict}}}"]
    if isinstance(result, Separation | Certification):
        cut = result.written if isinstance(result, Certification) else result.cut
        if cut is not None:
            parts.append(cut.to_latex())
        if result.face_dimension is not None:
            parts.append(rf"\dim F = {result.face_dimension}")
    if isinstance(result, Description):
        parts += [equation.to_latex() for equation in result.equations]
    if isinstance(result, Description | Separation | Certification) and result.dimension is not None:
        parts.append(rf"\dim P = {result.dimension}")
    if isinstance(result, Optimum) and result.objective is not None:
        parts.append(rf"\{result.goal.sense[:3]} = {number_text(result.objective)}")
    return "$" + r" \qquad ".join(parts) + "$"
