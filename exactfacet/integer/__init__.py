"""Integer hulls, by a MIP solver that proves each of its steps. docs/architecture.md has the methods.

All modules here use these words. A *form* is a linear function of the columns, and the *goal* is the form
that a search maximizes. A search proves that the goal stays within a *threshold*, or finds a point beyond
it. A *guess* is what floating point says of an LP, and a *fact* is a proven bound or cut with its proof. A
*move* is the difference of two points. The *fibre* of a point is the polyhedron that is left to the
continuous columns when the integer ones are fixed. *Work* is effort, counted in LP solves.
"""
