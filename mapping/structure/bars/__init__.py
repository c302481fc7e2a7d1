"""The steps of `assemble` that concern bars: their sizes, their splices, and whose they are."""
