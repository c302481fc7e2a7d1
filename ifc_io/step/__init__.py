"""The text of an IFC file: opening it, mending its encoding, and finding its damaged records."""
