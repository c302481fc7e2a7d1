"""Appendix A, and chambers derived from it."""

from dataclasses import replace

from calc.chamber import Bars, Beam, Chamber, Charge, Face, Facts, Materials, Panel, Stage, Tie

B15 = Materials("B15", ("A400",), frost=100)
TOP = Beam(1.2, 0.6, Bars.equal(0.00616, 0.04))
POST = Beam(1.0, 0.6, Bars.equal(0.00616, 0.04))
CHARGE = Charge(35.1, 1.14, (2.75, 2.25, 3.0))
SITE = Facts(footing=True, yard=True, roof_separate=True)
WINDOW, ROOF, BOTH = {Face.FRONT: 10}, {Face.ROOF: 10}, {Face.FRONT: 10, Face.ROOF: 120}


def panel(Asx, Asy, h=0.5, a=0.04, materials=B15, **more):
    return Panel(h, Bars.equal(Asx, a), Bars.equal(Asy, a), materials, **{"anchorage": True} | more)


def appendix_a(side=None, rear=None, **changes):
    side = side or panel(0.0223, 0.0141, beam_x=TOP, beam_y=POST)
    rear = rear or panel(0.0223, 0.0115, beam_x=TOP)
    panels = {Face.LEFT: side, Face.RIGHT: side, Face.REAR: rear}
    return replace(Chamber(5.5, 4.5, 6.0, BOTH, (CHARGE,), Stage.II, panels), **changes)


def uniform(each, vents=BOTH, **changes):
    """Appendix A's room with one panel everywhere, beams within table 1, and everything stated."""
    panels = dict.fromkeys(Face, replace(each, beam_x=each.beam_x or POST, beam_y=each.beam_y or POST))
    tie = Tie(0.6, 0.6, B15, anchorage=True)
    return appendix_a(**{"panels": panels, "vents": vents, "tie": tie, "facts": SITE} | changes)


def sound(**changes):
    return uniform(panel(0.0223, 0.0141), **changes)


def check(calculation, name):
    (found,) = (each for each in calculation.checks if each.id == f"chamber.{name}")
    return found


def steps(calculation, name="impulse"):
    return {step.symbol: step.value for step in check(calculation, name).steps}


def charged(mass, at=CHARGE.at, tnt_factor=1.14):
    return (Charge(mass, tnt_factor, at),)
