"""Families and grades of materials, from the model's names and properties and from the job's `[materials]`."""

from mapping.grades.grading import EXAMPLES, Grades, Grading
from mapping.grades.names import Family, read_grade

__all__ = ["EXAMPLES", "Family", "Grades", "Grading", "read_grade"]
