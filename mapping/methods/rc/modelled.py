"""A member of the model as a body."""

from __future__ import annotations

from calc.core import CannotCheck
from ifc_io.model import Member
from mapping.concrete.body import Body
from mapping.concrete.model_bodies import RESULTS_IN_OTHER_AXES, ModelBodies
from mapping.concrete.settings import settings_by_member
from mapping.methods.method import Context
from mapping.methods.rc.linear import NO_MAIN_BARS


class Modelled:
    """One run's concrete members, each with the `[[member]]` keys that select it."""

    def __init__(self, context: Context) -> None:
        self._model = context.model
        self._settings = settings_by_member(context)
        self._with_results = {result.guid for result in context.model.results}
        self.bodies = ModelBodies(context, self._settings)

    def body(self, member: Member) -> Body:
        """Raises `CannotCheck` for a member with no bars, or of a shape that the method does not cover."""
        settings = self._settings[member]
        if not (settings.plain or self._model.embedded.get(member) or self.bodies.has_strays(member)):
            raise CannotCheck(NO_MAIN_BARS)
        if member.guid in self._with_results and (settings.x_axis or settings.z_axis):
            raise CannotCheck(RESULTS_IN_OTHER_AXES)
        return self.bodies.body(member)
