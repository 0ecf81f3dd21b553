"""Integer hulls: branch and bound with proofs, and the geometry built on it."""
