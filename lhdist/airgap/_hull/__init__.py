"""Motions of a hull and the surface around it, and where they come from."""
