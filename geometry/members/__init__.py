"""The axes, sizes and sections of beams, columns, walls and slabs."""
