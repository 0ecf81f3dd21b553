"""Making a model small while a separator still returns an invalid cut on it."""
