"""Strength, slenderness, cracks and service forces of a concrete section, with or without a steel part."""
