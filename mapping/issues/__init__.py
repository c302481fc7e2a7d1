"""Findings as BCF topics, carried on from one revision to the next."""
