"""Facet separation and cut certification in exact rational arithmetic."""
