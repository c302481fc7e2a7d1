"""The shapes of a rectangular chamber: its room and panels, their yield-line facets, and how to find them in solids."""
