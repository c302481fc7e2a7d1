"""The one table of tolerances: how near two lengths or directions must be to count as the same.

Lengths are in metres and angles in radians. The limits of the design documents, the solvers' convergence settings
and the proportions by which a shape is recognised are not tolerances, and stand beside the code that uses them.
"""

import math

# Arithmetic: what floating point leaves behind. None of these is a size in a structure.
NEVER_ZERO = 1e-300  # the least divisor, where a true zero is expected and harmless
NEGLIGIBLE = 1e-12  # a product or a difference of like numbers that is zero but for the last bits
ROUND_OFF = 1e-9  # the error of a short calculation, absolute in SI units or relative
RATIO_NOISE = 1e-6  # ratios of measured sizes that differ by less are equal
RATIO_TIE = 1e-4  # areas or counts that differ by a smaller share are a tie, which a fixed preference settles
OFF_ROUND_NUMBERS = 1.7e-7  # added before rounding, as round sizes lie just where rounding is unsteady

# Lengths that coordinates cannot tell apart, also 300 km from the origin.
SAME_CUT_POINT = 1e-11  # two triangles give the point of a cut on their common edge to within this
ON_SURFACE = 1e-8  # a point this near to a face lies on it
SAME_POINT = 1e-7  # an edge, a chord or a depth shorter than this is none
SAME_LENGTH = 1e-6  # lengths and levels that differ by less are equal, and bodies this near touch
STRAIGHT_EDGE = 2e-6  # a corner that stands less out of line is dropped from an outline
COORDINATE_NOISE = 1e-5  # the last digit that exporters write: 0.01 mm
SAME_OUTLINE = 2e-5  # outlines that stray less from each other are one section; a thinner shell is no body

# Lengths that a modeller does not mean.
SIZE_NOISE = 1e-4  # sizes are drawn to 0.1 mm at best
SKIN = 2e-4  # a film or a seam this thin is left by the rounding of coordinates
BESIDE_CHANGE = 2e-4  # how far beside a step in a body its section is taken
SAME_DIAMETER = 2e-4  # diameters and radii measured on chords agree to this
SAME_SIZE = 5e-4  # sides or face levels that differ by less round to the same millimetre
SAME_PLACE = 1e-3  # places and sizes within a millimetre are the same to an engineer
FLAT_FACE = 0.002  # a face that strays less from a plane is flat, and a member that strays less is straight
CONTACT_GAP = 0.002  # bodies no further apart are cast together
JOINT_GAP = 0.003  # a joint this narrow is no gap: bars run through it, and steel this near touches concrete
TIGHT_GAP = 0.011  # a floor this near to a column or a wall is meant to touch it; a wider gap may be a movement joint
SAME_FLOOR_LEVEL = 0.02  # undersides or tops of two members that differ by less are flush
BEARING_GAP = 0.05  # a member this far from its support still rests on it, through a pad or grout
STATION_ROUNDING = 0.005  # a place typed in whole centimetres is out by this much
SAME_BASE_LEVEL = 0.01  # levels of a retaining wall and its ground that differ by less are one
SAME_BAR_END = 0.005  # two lengths of one bar that stop this near to each other meet
SAME_BOX = 0.005  # a member whose bounding box changes less between revisions is the same body
CURVE_GAP = 0.02  # the segments of one curve may miss each other by this
SAME_BAR_ROW = 0.02  # bars whose centres differ less in level stand in one row
ALIKE_OUTLINES = 0.03  # cuts through a massive wall that stray less from each other are one section
UNIT_JOINT = 0.05  # a gap no wider between the precast units of a retaining wall is a joint, and counts as closed
WIDEST_UNIT_JOINT = UNIT_JOINT + SAME_PLACE  # the same as it may be measured

# Rows of pipe piles, which are drawn and driven more roughly than members are cast.
SNAP_TO_MILLIMETRE = 1.5e-4  # a pipe's or a bar's measured size this near to a whole millimetre is that size
SAME_PIPE_RADIUS = 4e-4  # corners whose radii differ by less lie on one face of a pipe
STRAIGHT_SIDE = 0.003  # rad: a point where an outline turns less is no corner of it
NOMINAL_DIAMETER = 0.005  # a pipe this near to the diameter in its designation is that pipe
INFILL_GAP = 0.02  # one infill that ends this near to the next, or to the ground, reaches it
BUTT_GAP = 0.05  # lengths of pipe that overlap or stand apart by less meet
SAME_PILE_LEVEL = 0.05  # piles whose levels differ by less are checked as one
CORNER_PIPE_OFFSET = 0.05  # a pipe this near to where two wall planes meet stands on the corner
SAME_SPLICE_LEVEL = 0.1  # splices that differ less in level are at one level

# Areas, m².
NO_FACE = 1e-10  # a triangle no larger has no direction
NO_AREA = 1e-9  # a cut no larger has no material
SLIVER_AREA = 1e-6  # 1 mm²: what an overlay leaves along a shared edge
SPECK_AREA = 1e-4  # 1 cm²: a piece no larger is no part of a section
MINOR_AREA = 0.01  # 1 dm²: a part no larger does not count in the section of a massive wall

# Grids to which outlines are snapped in an overlay. Without one, GEOS can lose a polygon where edges differ in the
# last bit.
SECTION_GRID = 1e-9  # within one section or face
OVERLAY_GRID = 1e-8  # sections of different bodies
PLAN_GRID = 1e-7  # plans and elevations of a whole structure
ROUNDED_GRID = 1e-6  # outlines whose corners are already rounded to SAME_LENGTH

# Directions.
SAME_DIRECTION = 1e-9  # the sine between directions that differ by round-off alone
FACE_TILT = 1e-7  # the sine by which a face of a true prism may lean
FULL_TURN_NOISE = 1e-5  # an arc this near to a full turn is a circle
AXIS_NOISE = 1e-4  # a component of a unit vector that is smaller is zero
SQUARE_COSINE = 1e-3  # the cosine below which two directions are square to each other
PARALLEL_COSINE = 1 - 1e-5  # the cosine above which two faces are parallel: a quarter of a degree
ON_AXIS_COSINE = 0.99996  # half a degree: a face within it of an axis is square to that axis
SAME_ANGLE = math.radians(0.05)  # a measured slope this near to a limit is on it
ANGLE_NOISE = 1e-3  # the error in the slope of a short edge whose corners are rounded to millimetres
FLAT_FOLD = math.radians(0.5)  # triangles that meet at less are one flat face
SKEW_ANGLE = math.radians(10)  # a bar or a face that is turned less still runs along its direction

# Decimals of a metre to which values are rounded, so that equal ones compare equal.
PLACE_DECIMALS = 3  # a level or a length along a structure: SAME_PLACE
SIZE_DECIMALS = 4  # a measured size, before it is compared with a limit: SIZE_NOISE
COORDINATE_DECIMALS = 5  # places, to tell equal shapes: COORDINATE_NOISE
LENGTH_DECIMALS = 6  # corners of a section, and ratios of sizes: SAME_LENGTH
PLANE_DECIMALS = 7  # normals and offsets, to tell the triangles of one plane: SAME_POINT
VERTEX_DECIMALS = 8  # vertices, to weld a mesh: ON_SURFACE
CUT_DECIMALS = 10  # corners of a cut through a mesh, which makes round sizes exact
ROUND_OFF_DECIMALS = 9  # a calculated limit: ROUND_OFF
NEGLIGIBLE_DECIMALS = 12  # a ratio of typed sizes, so that 0.7 / 3.5 is 0.2: NEGLIGIBLE
STEEL_DECIMALS = 8  # steel per metre, to 0.01 mm²
BAR_AREA_DECIMALS = 10  # the area of one bar, in m²
DEPTH_DECIMALS = 10  # depths of a section's corners, finer than SECTION_GRID
