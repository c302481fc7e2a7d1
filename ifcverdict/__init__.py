"""Checks structures straight from IFC."""
