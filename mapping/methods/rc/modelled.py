"""A member of the model as a body, with any bars that are stated for it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from calc.core import Calculation, CannotCheck, Note, NoteKind
from ifc_io.model import Member
from mapping.concrete.body import Body
from mapping.concrete.model_bodies import RESULTS_IN_OTHER_AXES, ModelBodies
from mapping.concrete.settings import Sp63, settings_by_member
from mapping.concrete.stated.schedule import rebar_class
from mapping.forces import ForceRow
from mapping.methods.method import Context, LoadedDesign
from mapping.methods.rc.linear import NO_MAIN_BARS
from mapping.methods.rc.required.concrete_only import Unloaded
from mapping.methods.rc.required.design import Described, loaded


class Modelled:
    """One run's concrete members, each with the `[[member]]` keys that select it."""

    def __init__(self, context: Context) -> None:
        self._model = context.model
        self._settings = settings_by_member(context)
        self._edition = context.job.table("sp63", Sp63).edition
        self._with_results = {result.guid for result in context.model.results}
        self.bodies = ModelBodies(context, self._settings)
        self._stated = self.bodies.stated
        self._unloaded = Unloaded(context, self.bodies, self._settings)

    def work(self, member: Member, rows: Sequence[ForceRow]) -> Calculation | LoadedDesign[Described]:
        """Raises `CannotCheck` for a member with bars, of a shape that the method does not cover."""
        stated = self._stated.of(member)
        notes = tuple(Note(NoteKind.INFO, text) for text in stated.unused)
        is_bare = not (stated.statements or self._needs_no_statement(member))
        if is_bare and not rows:
            return self._unloaded.calculation(member, notes)
        try:
            body = self._body(member)
        except CannotCheck as refusal:
            if not is_bare:
                raise
            return self._unloaded.calculation(member, (*notes, Note(NoteKind.INFO, refusal.reason)))
        written = dict(member.stated).get("ReinforcementStrengthClass", "")
        described = Described(body, self._edition, stated.statements, rebar_class(written) if written else None)
        return loaded(replace(described, notes=notes), rows)

    def body(self, member: Member) -> Body:
        """With its drawn bars. Raises `CannotCheck` if it has none, or a shape that the method does not cover."""
        if not self._needs_no_statement(member):
            raise CannotCheck(NO_MAIN_BARS)
        return self._body(member)

    def _needs_no_statement(self, member: Member) -> bool:
        """Whether it is plain concrete, or any bar is drawn in it or beside it."""
        return bool(self._settings[member].plain or self._model.embedded.get(member) or self.bodies.has_strays(member))

    def _body(self, member: Member) -> Body:
        settings = self._settings[member]
        if member.guid in self._with_results and (settings.x_axis or settings.z_axis):
            raise CannotCheck(RESULTS_IN_OTHER_AXES)
        return self.bodies.body(member)
