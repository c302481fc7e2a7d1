"""BCF 2.1 and 3.0: read, edited, converted and written in memory."""
