"""Shapes for the coordination review: what two bodies share, the openings in one, and where bars meet."""
