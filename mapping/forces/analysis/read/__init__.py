"""The files of an analysis program as arrays, in SI but still in the program's own axes and signs."""
