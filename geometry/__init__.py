"""Shapes: cuts, section polygons, bar axes, panels. Knows no IFC and no code clause. Lengths are in metres."""
