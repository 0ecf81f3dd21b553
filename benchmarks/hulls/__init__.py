"""Benchmarks on the integer hulls of public models. Every certificate is checked against its model."""
