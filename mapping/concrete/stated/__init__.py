"""Bars that are stated and not drawn.

`keys` holds them in the job's own terms. `sources` gathers them for each member from `[[member]]`, a `schedule` or
IFC's `properties`, and `placing` lays them in the member's body, which is then checked like a typed one.
"""
