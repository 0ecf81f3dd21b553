"""The questions that users ask of a set, and their answers."""
