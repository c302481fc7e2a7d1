"""Strength, slenderness, cracks and service forces of a concrete section, with or without a steel part.

`strength`, `slenderness`, `cracks` and `service` each hold one algorithm. What a document lays down for its own kind
of section comes in through a small class: those of SP 63 are in `reinforced` and `reinforced_cracks`, and those of the
composite guide in `calc.composite`.
"""
