"""The one kind of set: the closed convex hull of a union of pieces, projected on the kept variables."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO, Floats, floats_from, report_rounding, to_fraction, to_rational
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.errors import InputError
from exactfacet.sets.linear import Equation, Inequality, Objective, Vector, exact_values
from exactfacet.sets.pieces import Bound, Constraints, Generators, Piece, Row
from exactfacet.syntax.names import KeptNames, select_names, unknown_variable

if TYPE_CHECKING:
    from exactfacet.sets.lazy_rows import LazyRow, LazyRows


class NamedRow(NamedTuple):
    """`lower <= coefficients . x <= upper`, where None is no bound."""

    name: str
    coefficients: Vector
    lower: Fraction | None
    upper: Fraction | None


def _fractions(lower: Bound, upper: Bound) -> tuple[Fraction | None, Fraction | None]:
    return None if lower is None else to_fraction(lower), None if upper is None else to_fraction(upper)


@dataclass(frozen=True, repr=False)
class Polyhedron:
    """A set in the space of `variables`. With integer variables it is the integer hull.

    Build one with `read`, `from_model`, `from_inequalities` or `from_generators`; the constructor is not
    public. `==` compares descriptions, so two lists of rows for one set differ; `compare` tests the sets.

    Attributes:
        variables: The names of the coordinates, in order, without those that a projection hides.
        objective: The objective that the model states, if any.
        name: The name of the file that the set was read from, or the empty string.

    >>> Polyhedron.from_inequalities(["x <= 1"]) == Polyhedron.from_inequalities(["2 x <= 2"])
    False
    """

    variables: tuple[str, ...]
    _pieces: tuple[Piece, ...]
    objective: Objective | None = None
    name: str = field(default="", compare=False)
    _lazy: LazyRows | None = None

    def __post_init__(self) -> None:
        names = tuple(self.variables)
        if any(len(piece.body.columns) > len(names) for piece in self._pieces):
            names = KeptNames(names)
            names.hidden = (
                frozenset().union(*(piece.body.columns for piece in self._pieces)).difference(names)
            )
        object.__setattr__(self, "variables", names)

    @staticmethod
    def from_inequalities(
        inequalities: Any,
        rhs: Any = None,
        *,
        equations: Any = None,
        variables: Sequence[str] | None = None,
        integers: Iterable[str] | bool = (),
        binaries: Iterable[str] | bool = (),
        bounds: Any = None,
        floats: Floats = "decimal",
        nearest_fraction: int | None = None,
    ) -> Polyhedron:
        """The set of some relations, or of `A x <= rhs`. Variables are free unless something bounds them.

        Args:
            inequalities: Relations as text, `Inequality`, `Equation`, or those of SymPy or a modelling
                library. With `rhs`, the matrix A: a list of rows, or a NumPy, SciPy or SymPy matrix.
            rhs: The right side of `A x <= rhs`.
            equations: A pair `(A, b)` for `A x = b`.
            variables: The names, in order. By default those of the relations, x2 before x10, or x1, x2, ...
                Without them, a name that text bounds but no row uses gives a warning.
            integers: The names or globs of the integer variables, or True for all.
            binaries: Likewise, of those that are integer and between 0 and 1.
            bounds: One pair `(lower, upper)` for all variables, or a map from names or globs to such pairs,
                in which a later entry replaces an earlier one. None is no bound.
            floats: "binary" reads each decimal as its nearest double.
            nearest_fraction: Reads each decimal as the nearest fraction with at most this denominator.

        Returns:
            The polyhedron or, with integer variables, its integer hull.

        Raises:
            InputError: A relation is not linear or is strict, a name is unknown, or the sizes do not fit.

        >>> Polyhedron.from_inequalities(["x + y <= 1", "x >= 0", "y >= 0"]).variables
        ('x', 'y')
        >>> Polyhedron.from_inequalities([[2, 2]], [3], integers=True)
        <Polyhedron: the integer hull of 1 row over 2 variables (2 integer)>
        """
        from exactfacet.sets.building import constraints_from, with_domains

        floats = floats_from(floats, nearest_fraction)
        body = constraints_from(inequalities, rhs, equations, variables, floats)
        body = with_domains(body, integers, binaries, bounds, floats)
        report_rounding(floats)
        return polyhedron_of(body)

    @staticmethod
    def from_generators(
        vertices: Any,
        rays: Any = (),
        lines: Any = (),
        *,
        variables: Sequence[str] | None = None,
        floats: Floats = "decimal",
        nearest_fraction: int | None = None,
    ) -> Polyhedron:
        """conv(vertices) + cone(rays) + span(lines).

        Args:
            vertices: A matrix with a point in each row, or a list of maps from names. Any may be interior.
            rays: Directions, in the same form.
            lines: Directions that count both ways, in the same form.
            variables: The names, in order. By default those of the maps, or x1, x2, ...
            floats: "binary" reads each decimal as its nearest double.
            nearest_fraction: Reads each decimal as the nearest fraction with at most this denominator.

        Returns:
            The polyhedron, which is empty if there is no vertex.

        Raises:
            InputError: The lengths differ, an entry is no finite number, or there are rays but no vertex.

        >>> Polyhedron.from_generators([[0, 0], ["1/2", 1]], rays=[[1, 0]])
        <Polyhedron: the polyhedron of 3 generators over 2 variables>
        """
        from exactfacet.sets.building import generators_from

        floats = floats_from(floats, nearest_fraction)
        body = generators_from(vertices, rays, lines, variables, floats)
        report_rounding(floats)
        return polyhedron_of(body)

    @property
    def rows(self) -> tuple[NamedRow, ...]:
        """The rows of a set that is given by rows alone. Those of a projection use its hidden variables too.

        >>> Polyhedron.from_inequalities(["cap: x + 2 y <= 3"]).rows
        (NamedRow(name='cap', coefficients=Vector({'x': '1', 'y': '2'}), lower=None, upper=Fraction(3, 1)),)
        """
        return self._named_rows

    @cached_property
    def _named_rows(self) -> tuple[NamedRow, ...]:
        body = self._own_constraints()
        return tuple(
            NamedRow(
                row.name, Vector(named(body.columns, row.coefficients)), *_fractions(row.lower, row.upper)
            )
            for row in body.rows
        )

    @property
    def bounds(self) -> dict[str, tuple[Fraction | None, Fraction | None]]:
        """The lower and the upper bound of each variable of such a set. A relation counts as a row.

        >>> Polyhedron.from_inequalities(["x + y <= 1"], bounds={"x": (0, None)}).bounds
        {'x': (Fraction(0, 1), None), 'y': (None, None)}
        """
        return self._named_bounds.copy()

    @cached_property
    def _named_bounds(self) -> dict[str, tuple[Fraction | None, Fraction | None]]:
        body = self._own_constraints()
        return dict(zip(body.columns, map(_fractions, body.lower, body.upper), strict=True))

    def _own_constraints(self) -> Constraints:
        if (body := given_rows(self)) is None:
            raise InputError(
                f"{self} is not given by rows; its `extended_formulation()` is, and `facets` lists its own"
            )
        return body

    @property
    def integer_variables(self) -> tuple[str, ...]:
        """The variables declared integer, hidden ones included."""
        names = (piece.body.columns[index] for piece in self._pieces for index in sorted(piece.integers))
        return tuple(dict.fromkeys(names))

    def relax(self) -> Polyhedron:
        """The set without integrality.

        Returns:
            The LP relaxation, with the same variables and objective.

        Raises:
            InputError: It has rows on demand, whose separator need know only integer points.

        >>> Polyhedron.from_inequalities(["2 x <= 1"], integers=True).relax()
        <Polyhedron: the polyhedron of 1 row over 1 variable>
        """
        if not self.integer_variables:
            return self
        if self._lazy is not None:
            raise InputError(
                "an integer model with rows on demand cannot be relaxed, since its separator may know only "
                "integer points; if it knows all, relax the model first and then call `with_lazy_rows`"
            )
        pieces = (
            Piece(replace(piece.constraints, integers=frozenset())) if piece.integers else piece
            for piece in self._pieces
        )
        return replace(self, _pieces=tuple(pieces))

    def project(
        self, keep: str | Iterable[str] | None = None, *, drop: str | Iterable[str] | None = None
    ) -> Polyhedron:
        """The projection on some of the variables.

        Args:
            keep: Names or globs of the variables that stay; by default all. One string may list several.
            drop: Names or globs of the variables that go.

        Returns:
            The projection. The variables that stay keep their order in the set.

        Raises:
            InputError: Neither argument is given, or a name or glob matches no variable.

        >>> Polyhedron.from_inequalities(["x + y1 + y2 <= 1"]).project(drop="y*").variables
        ('x',)
        """
        if keep is None and drop is None:
            raise InputError("a projection needs the variables to keep, or those to drop")
        kept = set(self.variables) if keep is None else select_names(keep, self.variables)
        if drop is not None:
            kept -= select_names(drop, self.variables)
        return replace(self, variables=tuple(name for name in self.variables if name in kept))

    def extended_formulation(self) -> Polyhedron:
        """The same set as a projection of plain rows, which `write` can store.

        Returns:
            For a split, system (4) of the paper, and its like for a union. For generators, a weight for each.

        >>> Polyhedron.from_generators([[0], [2]]).extended_formulation()
        <Polyhedron: the projection on 1 variable of the polyhedron of 2 rows over 3 variables>
        """
        from exactfacet.sets.extended import plain_rows

        return replace(self, _pieces=(Piece(plain_rows(self._pieces, self.variables)),))

    def with_rows(
        self, *rows: Any, floats: Floats = "decimal", nearest_fraction: int | None = None
    ) -> Polyhedron:
        """The set with more rows.

        Rows join a model before its integer hull is taken, and may use variables that a projection hides.
        Generators, a split or a union give their hull, cut by the rows. But in a union with integer
        variables the rows join each member, before the hull is taken.

        Args:
            *rows: Relations in any form that `from_inequalities` takes, one by one or as a list.
            floats: "binary" reads each decimal as its nearest double.
            nearest_fraction: Reads each decimal as the nearest fraction with at most this denominator.

        Returns:
            A new set with the same variables and objective.

        Raises:
            InputError: A relation is not linear or is strict, or it names a variable that the set lacks.

        >>> Polyhedron.from_inequalities(["x >= 0", "y >= 0"]).with_rows("cover: x + y <= 1")
        <Polyhedron: the polyhedron of 3 rows over 2 variables>
        """
        from exactfacet.sets.building import with_more_rows

        # An iterator would be spent on the first member of a union.
        rows = tuple(list(row) if hasattr(row, "__next__") else row for row in rows)
        return self._changed(with_more_rows, rows, floats_from(floats, nearest_fraction))

    def fix(
        self,
        values: Any = None,
        *,
        floats: Floats = "decimal",
        nearest_fraction: int | None = None,
        **by_name: Any,
    ) -> Polyhedron:
        """The set with some variables fixed, as `with_rows` would fix them by equations.

        Args:
            values: A map from names to numbers, or text such as `"x=1, y=0"`.
            floats: "binary" reads each decimal as its nearest double.
            nearest_fraction: Reads each decimal as the nearest fraction with at most this denominator.
            **by_name: More values, as in `fix(x=1)`.

        Returns:
            A new set in the same space; `project` removes the fixed variables. A value outside a variable's
            bounds makes it empty.

        Raises:
            InputError: A name is unknown, or a value is no finite number.

        >>> import exactfacet as ef
        >>> square = Polyhedron.from_inequalities(["0 <= x <= 1", "0 <= y <= 1"])
        >>> ef.describe(square.fix({"x": 1})).dimension
        1
        """
        from exactfacet.sets.building import with_fixed_columns

        given = (by_name,) if values is None else (values, by_name)
        return self._changed(with_fixed_columns, given, floats_from(floats, nearest_fraction))

    def with_lazy_rows(self, separator: Callable[[Vector], Any]) -> Polyhedron:
        """The set with a family of rows that is too large to list.

        `describe`, `certify`, `separate`, `optimize`, `strengthen` and `lift` take such a set. Their
        certificates hold the rows that were returned, and rest on the separator for their points.

        Args:
            separator: A function that gets a `Vector` over `variables`, which satisfies the listed rows and
                integrality. It returns some relations of the family that the point violates, in any form
                that `with_rows` takes, and an empty list or None only if there is none.

        Returns:
            A new set with the same variables and objective.

        Raises:
            InputError: The separator is no function, or the set has one already. A query raises it if the
                separator raises, or returns anything but violated relations.

        >>> import exactfacet as ef
        >>> def pairs(p):
        ...     return [f"{a} + {b} <= 1" for a in p for b in p if a < b and p[a] + p[b] > 1]
        >>> cube = Polyhedron.from_inequalities([f"0 <= {name} <= 1" for name in "xyz"], integers=True)
        >>> print(ef.certify(cube.with_lazy_rows(pairs), "x + y + z <= 1").verdict)
        facet
        """
        from exactfacet.sets.extended import plain_rows
        from exactfacet.sets.lazy_rows import LazyRows

        if self._lazy is not None:
            raise InputError("the set has a separator already; give one that returns the rows of both")
        body = plain_rows(self._pieces, self.variables)
        lazy = LazyRows(separator, tuple(self.variables), body.columns)
        return replace(self, _pieces=(Piece(body),), _lazy=lazy)

    def _changed(
        self, change: Callable[..., Constraints], values: Iterable[Any], floats: Floats
    ) -> Polyhedron:
        from exactfacet.sets.extended import plain_rows

        # The members of a union share only the kept variables.
        known = self._pieces[0].body.columns if len(self._pieces) == 1 else self.variables
        if len(self._pieces) > 1 and self.integer_variables:
            pieces = [replace(piece, body=piece.constraints) for piece in self._pieces]
        else:
            pieces = [Piece(plain_rows(self._pieces, known))]
        for value in values:
            pieces = [replace(p, body=change(p.constraints, known, value, floats)) for p in pieces]
        report_rounding(floats)
        lazy = self._lazy and self._lazy.within(pieces[0].constraints)
        return replace(self, _pieces=tuple(pieces), _lazy=lazy)

    def with_objective(self, objective: Objective | None) -> Polyhedron:
        """The same set, carrying another objective for `optimize` and `write`.

        Args:
            objective: An `Objective` over the set's variables, or None for none.

        Returns:
            A new set with that objective.

        Raises:
            InputError: It is no `Objective`, or it uses a variable that the set lacks or hides.

        >>> ray = Polyhedron.from_inequalities(["x <= 1"])
        >>> print(ray.with_objective(Objective("maximize", {"x": 2})).objective)
        maximize 2 x
        """
        if objective is not None:
            if not isinstance(objective, Objective):
                raise InputError(f"expected an Objective or None, found {type(objective).__name__}")
            to_sparse(self, objective.coefficients)
        return replace(self, objective=objective)

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.variables)}

    @cached_property
    def _memory(self) -> dict[object, Any]:
        """What queries have learnt about the set. It is no part of its value, and is not pickled."""
        return {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Polyhedron, (tuple(self.variables), self._pieces, self.objective, self.name, self._lazy)

    def __hash__(self) -> int:
        return hash((self.variables, len(self._pieces)))

    def __str__(self) -> str:
        """Which set this is, in words."""
        parts = [_piece_text(piece) for piece in self._pieces]
        text = parts[0] if len(parts) == 1 else f"the closed convex hull of a union of {len(parts)} sets"
        if self.name:
            text += f" in {self.name}"
        if self._lazy is not None:
            text += " with rows on demand"
        if isinstance(self.variables, KeptNames):
            return f"the projection on {counted(len(self.variables), 'variable')} of {text}"
        return text

    def __repr__(self) -> str:
        return f"<Polyhedron: {self}>"


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def _piece_text(piece: Piece) -> str:
    body = piece.body
    columns = counted(len(body.columns), "variable")
    if isinstance(body, Generators):
        count = len(body.vertices) + len(body.rays) + len(body.lines)
        text = f"the polyhedron of {counted(count, 'generator')} over {columns}"
    elif body.integers:
        text = f"the integer hull of {counted(len(body.rows), 'row')} over {columns}"
        text += f" ({len(body.integers):,} integer)"
    else:
        text = f"the polyhedron of {counted(len(body.rows), 'row')} over {columns}"
    if piece.split is None:
        return text
    terms = {body.columns[index]: value for index, value in piece.split.coefficients.items()}
    down, up = Inequality(terms, piece.split.rhs), Inequality(terms, piece.split.rhs + 1, ">=")
    return f"the hull of the split ({down} or {up}) of {text}"


def polyhedron_of(
    body: Constraints | Generators, objective: Objective | None = None, name: str = ""
) -> Polyhedron:
    """The set of one body, with all its columns kept."""
    return Polyhedron(body.columns, (Piece(body),), objective, name)


def checked_set(value: object) -> Polyhedron:
    """The value, if it is a set. A file's name or a solver's model is the usual mistake."""
    if not isinstance(value, Polyhedron):
        raise InputError(
            f"expected a Polyhedron, found {type(value).__name__}; `read` makes one from a file, "
            "and `from_model` from a solver's model"
        )
    return value


def pieces_of(polyhedron: Polyhedron) -> tuple[Piece, ...]:
    """Whatever reads the pieces takes them for the set, so rows on demand are refused."""
    return require_all_rows(polyhedron)._pieces


def given_rows(polyhedron: Polyhedron) -> Constraints | None:
    """Its rows over all its columns, hidden ones included. None for generators, a split or a union."""
    piece, *others = pieces_of(polyhedron)
    is_plain = not others and piece.split is None
    return piece.body if is_plain and isinstance(piece.body, Constraints) else None


def require_all_rows(polyhedron: Polyhedron) -> Polyhedron:
    if checked_set(polyhedron)._lazy is not None:
        raise InputError(
            "this needs all the rows of the set, but some come on demand; such a set is for describe "
            "(without lists or a conflict), certify, separate, optimize, strengthen and lift"
        )
    return polyhedron


def lazy_rows_of(polyhedron: object) -> LazyRows | None:
    return checked_set(polyhedron)._lazy


def with_listed_rows(polyhedron: Polyhedron, found: Sequence[LazyRow] = ()) -> Polyhedron:
    """The set without its separator, if it has one, and with these rows of it after its own."""
    if polyhedron._lazy is None:
        return polyhedron
    body = polyhedron._pieces[0].constraints
    body = replace(body, rows=body.rows + tuple(entry.row for entry in found))
    return replace(polyhedron, _pieces=(Piece(body),), _lazy=None)


def memory_of(polyhedron: Polyhedron) -> dict[object, Any]:
    return polyhedron._memory


def kept_columns(polyhedron: Polyhedron, piece: Piece) -> list[int]:
    """For each kept variable, its column in the piece."""
    positions = {name: index for index, name in enumerate(piece.body.columns)}
    return [positions[name] for name in polyhedron.variables]


def to_sparse(polyhedron: Polyhedron, vector: Vector) -> Sparse:
    """A named vector by position among the kept variables."""
    result: Sparse = {}
    for name, value in exact_values(vector).items():
        if name not in polyhedron._positions:
            raise InputError(unknown_variable(name, polyhedron.variables))
        if value:
            result[polyhedron._positions[name]] = value
    return result


def to_point(variables: Sequence[str], vector: Sparse) -> Vector:
    """A vector by name, zeros included."""
    return Vector({name: vector.get(position, ZERO) for position, name in enumerate(variables)})


def named(variables: Sequence[str], vector: Sparse) -> dict[str, fmpq]:
    """The nonzero entries by name, in the variables' order."""
    return {variables[position]: vector[position] for position in sorted(vector)}


def row_of(relation: Inequality | Equation, positions: Mapping[str, int], default_name: str) -> Row:
    """A relation as a row over the columns at `positions`."""
    coefficients = {positions[name]: value for name, value in exact_values(relation.coefficients).items()}
    sense = relation.sense if isinstance(relation, Inequality) else "="
    rhs = to_rational(relation.rhs)
    lower, upper = None if sense == "<=" else rhs, None if sense == ">=" else rhs
    return Row(relation.name or default_name, coefficients, lower, upper)
