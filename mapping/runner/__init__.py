"""The parts of `mapping.run`: the guard against a fault, the sharing of equal designs, doubts from the input."""
