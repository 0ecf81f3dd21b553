"""Polyhedra as users state them, and the inequalities, points and objectives that go with them."""
