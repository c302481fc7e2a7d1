"""Checks a structure through the public API. Each drawing of it is read once."""

from dataclasses import dataclass

import ifcverdict
from tests.laws.structures import STRUCTURES, Structure
from tests.laws.ways import Sketch, Way, table

ABSENT = object()


@dataclass(frozen=True)
class Outcome:
    structure: Structure
    results: ifcverdict.Results

    @property
    def subjects(self):
        own = self.structure
        return [each for each in self.results.subjects if each.method == own.method and each.name.startswith(own.name)]

    @property
    def checks(self):
        """The worst of each id."""
        checks = [check for subject in self.subjects for check in subject.checks]
        return {check.id: check for check in sorted(checks, key=lambda check: check.severity, reverse=True)}

    @property
    def status(self):
        return min((each.status for each in self.subjects), key=lambda status: status.rank, default=None)

    @property
    def failures(self):
        """Of every subject of the run."""
        subjects = self.results.subjects
        return {(each.id, check.id) for each in subjects for check in each.checks if check.status == "fail"}

    @property
    def notes(self):
        return {note.text.render() for subject in self.subjects for note in subject.calculation.notes}

    def having(self, *statuses):
        return {key for key, check in self.checks.items() if check.status in statuses}


class Bench:
    def __init__(self, folder):
        self.folder, self._drawn, self._outcomes = folder, {}, {}

    def drawn(self, name, seed):
        if (name, seed) not in self._drawn:
            sketch = Sketch(Way(seed))
            STRUCTURES[name].draw(sketch)
            self._drawn[name, seed] = sketch, ifcverdict.read(sketch.write(self.folder / f"{name}-{seed}.ifc"))
        return self._drawn[name, seed]

    def check(self, name, seed=0, load=1.0, given=()):
        """`given` has pairs of a dotted key of the job entry and its value, which may be `ABSENT`."""
        if (name, seed, load, given) not in self._outcomes:
            job, forces = self.inputs(name, seed, load)
            ((entry,),) = job.values()
            for key, value in given:
                *tables, last = key.split(".")
                owner = entry[tables[0]] if tables else entry
                if value is ABSENT:
                    del owner[last]
                else:
                    owner[last] = value
            self._outcomes[name, seed, load, given] = self.run(name, self.drawn(name, seed)[1], job, forces)
        return self._outcomes[name, seed, load, given]

    def inputs(self, name, seed=0, load=1.0):
        """The job, and the text of the forces table if there is one."""
        structure, sketch = STRUCTURES[name], self.drawn(name, seed)[0]
        rows = structure.rows(sketch.way, load)
        return structure.job(sketch.way, load, self.folder), table(sketch, rows) if rows else None

    def run(self, name, model, job, forces):
        path = self.folder / "forces.csv"
        path.write_text(forces or "", "utf-8")
        return Outcome(STRUCTURES[name], ifcverdict.check(model, job, path if forces else None))
