"""The model in integers: its rows, its points and its symmetries."""
