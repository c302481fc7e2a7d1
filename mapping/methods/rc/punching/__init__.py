"""Punching of slabs, rafts, pads and caps.

`sites` finds where columns, piles and wall ends meet a plate, `end_forces` what they pass to it, and `reinforcement`
its depth and links there. `modelled` and `typed` make a `Joint` of each, `verdict` judges it, and `summary` adds the
worst to the plate's own calculation.
"""
