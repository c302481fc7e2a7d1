"""Plain reinforced concrete to SP 63: beams, columns, piles, walls, slabs and footings."""

from calc.core import Text
from mapping.concrete.settings import Sp63
from mapping.concrete.stated.keys import MemberEntry
from mapping.methods.method import Method
from mapping.methods.rc.entry import TypedMember
from mapping.methods.rc.left_out import EVERYTHING
from mapping.methods.rc.subjects import from_model, from_sizes
from mapping.structure.bars.sizes import BarSize

_LOADS = """\
# [[member]]
# long_share = 0.7                # {share}
# load_safety_factor = 1.15       # {factor}

"""
_EXAMPLE = """\
# [[member]]
# select = "IfcColumn"
# effective_length_factor = 0.7   # {length}
# determinate = false             # {determinate}
# exposure = "dry"                # dry, humid, outdoors, soil
# precast = false
"""

METHOD = Method(
    key="rc",
    property_set="Verdict_RC",
    title=Text("Reinforced concrete, SP 63.13330", "Железобетон, СП 63.13330"),
    left_out=EVERYTHING,
    tables={"member": list[MemberEntry], "sp63": Sp63, "bar_size": list[BarSize], "rc": list[TypedMember]},
    entry_name="rc {}",
    activity=Text("Checking members", "Проверка элементов"),
    from_sizes=from_sizes,
    from_model=from_model,
    template=Text(
        "# For all rows of forces that do not give their own. Without these, both extremes are tried.\n"
        + _LOADS.format(share="the long-term part of the load", factor="design forces over characteristic ones")
        + "# How concrete members are held and exposed. Repeat the entry for other members; later entries win.\n"
        + _EXAMPLE.format(length="without it, 2.0 is tried", determinate="without it, true is tried"),
        "# Для всех строк усилий, где нет своих значений. Если не задано, проверяются оба крайних случая.\n"
        + _LOADS.format(share="доля длительной нагрузки", factor="отношение расчётных усилий к нормативным")
        + "# Закрепление и условия работы железобетонных элементов. Раздел можно повторять; поздний имеет приоритет.\n"
        + _EXAMPLE.format(length="если не задано, пробуется 2.0", determinate="статически определимая система"),
    ),
)
