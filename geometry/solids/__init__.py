"""Closed bodies, their frames and their cuts, and how they are viewed."""
