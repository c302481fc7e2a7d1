"""Bars: their centre lines, and the cages and mats that they form."""
