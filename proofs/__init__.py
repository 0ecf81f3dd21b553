"""The claims of Conforti and Wolsey's paper as scripts. `python -m proofs` runs them all."""
