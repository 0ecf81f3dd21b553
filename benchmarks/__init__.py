"""Benchmarks. Each measures exactfacet beside a peer in the same run, and prints Markdown."""
