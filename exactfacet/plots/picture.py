"""Axes in two or three dimensions, on which sets, hyperplanes and points are drawn alike."""

from __future__ import annotations

from collections.abc import Sequence
from math import hypot
from statistics import fmean
from typing import Any

from exactfacet.plots.canvas import BLACK, new_figure, plain, to_screen
from exactfacet.plots.view import BOX, best_view
from exactfacet.plots.window import Corner, Point, Window
from exactfacet.sets.linear import Equation, Inequality

# About the size of flat axes, in inches.
_PAGE = (4.0, 2.7)


class Picture:
    def __init__(self, window: Window) -> None:
        self.window, self._solid = window, len(window.names) == 3
        self.figure = new_figure(7.5, 4.6) if self._solid else new_figure(6.6, 3.2)
        options = {"projection": "3d", "proj_type": "ortho", "computed_zorder": False} if self._solid else {}
        self._axes = self.figure.add_subplot(**options)
        self._legend: list[Any] = []
        self._shapes: list[list[list[Corner]]] = []
        self._widths = [to_screen(high - low) for low, high in window.limits]
        self._arrows: list[tuple[list[float], list[float], str]] = []
        for letter, name, (low, high) in zip("xyz", window.names, window.limits, strict=False):
            # With the window's own edge out of sight, an unbounded set does not look closed.
            ends = (low, high) if self._solid else (low + (high - low) / 100, high - (high - low) / 100)
            self._axes.set(**{f"{letter}label": plain(name), f"{letter}lim": list(map(to_screen, ends))})
        self._axes.locator_params(nbins=5)
        if self._solid:
            self._axes.set_box_aspect(BOX, zoom=0.88)
            for axis in (self._axes.xaxis, self._axes.yaxis, self._axes.zaxis):
                # In three dimensions matplotlib leaves a name no room for the ticks' labels.
                widest = max(map(len, axis.get_major_formatter().format_ticks(axis.get_majorticklocs())))
                axis.labelpad = 6 + 2.5 * widest
                axis.set_rotate_label(len(axis.label.get_text()) > 2)
        else:
            self._axes.spines[["top", "right"]].set_visible(False)

    def area(
        self,
        relations: Sequence[Inequality | Equation],
        label: str,
        colour: str,
        opacity: float,
        dashes: str = "-",
    ) -> list[list[Corner]]:
        """Draw a set, however flat, and return its outlines. What is drawn later lies on top."""
        from matplotlib.collections import PolyCollection
        from matplotlib.patches import Patch
        from mpl_toolkits.mplot3d.art3d import Poly3DCollection

        outlines = self.window.outlines(relations)
        self._shapes.append(outlines)
        if outlines and len(outlines[0]) <= 2:
            style = {
                "linewidth": 6 if opacity > 0.3 else 1 + 3 * opacity,
                "linestyle": dashes,
                "solid_capstyle": "butt",
                "marker": "o" if len(outlines[0]) == 1 else "",
            }
            self._line(outlines[0], label, color=colour, **style)
        elif outlines:
            # The eye looks through two faces of a solid.
            fill = (colour, opacity / 2 if self._solid else opacity)
            look: dict[str, Any] = {"facecolor": fill, "edgecolor": colour, "linestyle": dashes, "lw": 1}
            if self._solid:
                self._axes.add_collection3d(Poly3DCollection(outlines, zorder=2, **look))
            else:
                self._axes.add_collection(PolyCollection(outlines, zorder=2, **look), autolim=False)
            self._legend += [Patch(label=plain(label), **look)] if label else []
        return outlines

    def hyperplane(
        self, relation: Inequality, label: str, colour: str, opacity: float, dashes: str = "-"
    ) -> None:
        """Where an inequality is tight, with arrows into the side that it keeps."""
        outlines = self.area([Equation(relation.coefficients, relation.rhs)], label, colour, opacity, dashes)
        if not outlines or not relation.coefficients:
            if label and not outlines:
                self._note(f"{label} (out of view)", colour)
            return
        corners, inward = outlines[0], self._inward(relation)
        middle = [fmean(values) for values in zip(*corners, strict=True)]
        for corner in corners:
            tail = [m + 0.6 * (c - m) for m, c in zip(middle, corner, strict=True)]
            tip = [t + step for t, step in zip(tail, inward, strict=True)]
            self._arrows.append((tail, tip, colour))
        self._shapes.append([[tuple(tail), tuple(tip)]])

    def _inward(self, relation: Inequality) -> list[float]:
        """A short step into the kept side, which looks square to the hyperplane on the page."""
        box, form = BOX if self._solid else _PAGE, relation.normalized().coefficients
        axes = zip(self.window.names, self.window.limits, strict=True)
        rates = [form.get(name, 0) * (high - low) for name, (low, high) in axes]
        normal = [float(rate / max(map(abs, rates))) / side for rate, side in zip(rates, box, strict=True)]
        step = (-0.6 if self._solid else -0.25) / hypot(*normal)
        return [step * n * width / side for n, width, side in zip(normal, self._widths, box, strict=True)]

    def path(self, points: Sequence[Point], label: str, **style: Any) -> None:
        self._line([self.window.corner(point) for point in points], label, **style)

    def dots(self, points: Sequence[Point], label: str, marker: str, colour: str, size: float = 7) -> None:
        if points:
            self.path(points, label, linestyle="", marker=marker, color=colour, markersize=size, zorder=4)

    def _line(self, corners: Sequence[Sequence[float]], label: str, **style: Any) -> None:
        lines = self._axes.plot(*zip(*corners, strict=True), label=plain(label), **style)
        self._legend += lines if label else []

    def _note(self, label: str, colour: str, marker: str = "") -> None:
        """A line of the legend alone."""
        from matplotlib.lines import Line2D

        self._legend.append(
            Line2D([], [], color=colour, marker=marker, markersize=10, linestyle="", label=plain(label))
        )

    def finish(self, title: str = "") -> Any:
        from exactfacet.plots.arrows import Arrow

        if self._solid:
            self._axes.view_init(*best_view(self._shapes, self._widths))
        for tail, tip, colour in self._arrows:
            self._axes.add_artist(Arrow(tail, tip, colour))
        if self._arrows:
            self._note("the side that is kept", BLACK, r"$\rightarrow$")
        if title:
            self._axes.set_title(plain(title), fontsize=10)
        if self._legend:
            place = "outside right upper" if self._solid else "outside right center"
            self.figure.legend(handles=self._legend, loc=place, frameon=False, fontsize=9)
        return self.figure
