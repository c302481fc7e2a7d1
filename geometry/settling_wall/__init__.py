"""The blocks and the wall of a river bank, and their sections."""
