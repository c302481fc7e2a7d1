"""Analysis results that an IFC file carries."""
