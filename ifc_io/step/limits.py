"""Limits on input, well above real projects. Past one, a file is refused or an element is unread."""

FILE_BYTES = 1024**3
"""One file as it lies on disk, and the model inside an archive."""

ARCHIVE_ENTRIES = 10_000

NESTING = 64
"""Placements on placements, mapped items in mapped items, curves in curves."""

BOOLEANS = 1000
"""Cuts made one upon another in one body."""

LIST_NESTING = 8
"""Brackets within one line of the file."""

BARS = 2_000_000
"""Physical bars in all the files of a run."""

BAR_POINTS = 60_000_000
"""Points on all their centre lines."""

BODY_ITEMS = 20_000
"""Solids in one element that is not reinforcement."""

CURVE_POINTS = 1_000_000

COORDINATE = 1e8
"""Metres from the origin."""

SIZE = 1e5
"""Metres, for any one radius or depth that the kernel is to mesh."""
