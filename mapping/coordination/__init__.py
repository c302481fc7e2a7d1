"""The coordination review: findings that need no forces, grades or bars.

`review.py` runs each rule over the structure and makes a subject of each finding. A rule is a function of the `Site`.
"""

from calc.core import Text

KEY = "coordination"
PROPERTY_SET = "Verdict_Coordination"
TITLE = Text("Coordination review", "Координация моделей")
