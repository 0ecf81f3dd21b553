"""Cuts that shorten a hard search, each with its proof."""
