"""Property sets written into a copy of an IFC file."""
