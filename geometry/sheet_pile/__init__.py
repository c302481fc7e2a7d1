"""Pipes, and the rows that they stand in."""
