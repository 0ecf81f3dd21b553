"""Exact numbers in and out, and sparse exact linear algebra."""
