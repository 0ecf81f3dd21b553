"""Proofs in parts, and their assembly into trees."""
