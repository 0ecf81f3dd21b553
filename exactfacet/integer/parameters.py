"""Every constant that steers the integer engine. None of them can change a verdict, only the time it takes.

Work is in the unit of `work.Work`: one warm LP of the model at hand.
"""

from flint import fmpq

# The meter of work

# A warm LP with its node takes about this long, plus so much for each variable and each nonzero.
SECONDS_OF_AN_LP, SECONDS_A_VARIABLE, SECONDS_A_NONZERO = 2e-4, 4e-7, 2e-8
# So many pivots cost as much again.
PIVOTS_OF_AN_LP = 25
WORK_OF_AN_EXACT_LP, WORK_OF_A_FIBRE = 4, 6
# Visiting one entry of a row, in the compiled search for conflicts and in the interpreted one.
SECONDS_A_VISIT, SECONDS_A_VISIT_IN_PYTHON = 6e-9, 4e-7
# A call of that search, a hint of its proof in a certificate, and a column of a move that it finds.
SECONDS_A_CALL, SECONDS_A_HINT, SECONDS_A_SHIFTED_COLUMN = 1e-5, 4e-6, 1.5e-5
WORK_OF_A_CONFLICT_SEARCH = 4
# An edge of the graph of symmetries, a known move that is tried again, and a term whose bound changes.
SECONDS_AN_EDGE, SECONDS_A_TRIED_MOVE, SECONDS_A_WATCHED_TERM = 1e-6, 2e-6, 6e-8
# A step of rational arithmetic on sparse vectors.
SECONDS_AN_OPERATION = 1e-6
# A term of a row that is rounded in floating point.
SECONDS_A_ROUNDED_TERM = 1e-7
# What a number of a proof or of a witness takes to reach a certificate. A search ends that much sooner.
SECONDS_TO_WRITE_A_NUMBER, SECONDS_OF_GRACE = 3e-6, 0.3

# Turns

# A method's rate of gains decays by this factor a turn, and it is charged this share of a gainful turn.
MEMORY_OF_A_TURN, DEBT_OF_A_GAIN = 0.7, 0.05

# What queries share

# Every query reads through the pool, so it is bounded, and its oldest entries go first.
LEAST_POOLED_POINTS, MOST_POOLED_POINTS, MOST_POOLED_ENTRIES, MOST_POOLED_CUTS = 50, 1_500, 500_000, 500
# A long move seldom fits a second point.
LONGEST_POOLED_MOVE = 60
# Each certificate that uses a cut holds its proof, which may have this many steps.
LONGEST_POOLED_PROOF = 400
# A worker passes on its newest points and cuts, up to about this many numbers of each.
NUMBERS_TO_SHARE = 100_000
# Up to this many columns a certificate lists whole points, which people can read and format 1 can state.
MOST_COLUMNS_FOR_PLAIN_POINTS = 100

# Floating point

# A value this far from a whole number is fractional, and a goal must gain this share to have gained.
FRACTIONAL, VISIBLE = 1e-6, 1e-6
# Values that agree to these shares are taken as the same, and as on a bound.
SAME_VALUE, TIGHT = 1e-10, 1e-8
# A bound this near its target is a tie. One that clears it comfortably survives coarse rounding.
NEARLY, COMFORTABLE_MARGIN = 1e-11, 1e-3
# HiGHS may leave this much in a reduced cost, where the largest cost is about 1.
DUAL_TOLERANCE = 1e-10
# Duals are rounded to few bits first, since short multipliers make small certificates.
DUAL_BITS = (24, 52)
NEGLIGIBLE_DUAL = 1e-12
# A row whose largest entry has more bits is scaled down for HiGHS.
LARGEST_ENTRY_BITS = 22
# A value that no tight row determines is put on this grid.
FREE_VALUE_GRID = 1 << 30

# Propagation

# Two rows can shave a wide range a unit at a time, so a range must lose one part in this many.
LEAST_SHARE_OF_A_RANGE = 16
CHANGES_PER_ROUND = 20_000
# A free column is bounded through a chain of at most this many rows.
BOUND_ROUNDS = 30

# Branch and bound

# Most searches end within this work. The others start again, with cuts and strong branching.
QUICK_WORK = 40
# One that outlasts this work starts again, with all the cuts that pay.
WORK_BEFORE_MORE_CUTS = 600
# So does a young one whose points have left only this share of the gap, since more cuts pay by then.
WORK_OF_A_YOUNG_SEARCH, SHARE_OF_THE_GAP_TO_RESTART = 2_000, 0.3
# A search for the maximum runs this long before it settles for a right side that decides the verdict.
WORK_BEFORE_SETTLING = 400
# To show a cut slack, it then aims below the right side by this share of the largest coefficient.
JUST_BELOW = fmpq(1, 10**6)
# Beside a maximum, weaker bounds are proven, so that a limit leaves one behind. Their work counts so much.
WORK_OF_A_BOUND, PRICE_OF_BOUNDS = 200, 16
# After a leaf, the search goes on nearby unless the bound there has lost this share of the gap.
SHARE_OF_A_PLUNGE = 0.4
# Each leaf raises activities by this much more than the last, and they count this much beside pseudocosts.
ACTIVITY_GROWTH, ACTIVITY_WEIGHT = 1.03, 0.3
# In a long search the pseudocosts are the better guide.
LATE_ACTIVITY_WEIGHT = 0.02
# Setting a variable to 1 tends to settle more than setting it to 0, so only small values go down first.
DOWN_BELOW = 0.3
# Strong branching tries this many candidates, each until its pseudocosts rest on this many trials.
STRONG_CANDIDATES, RELIABLE_TRIALS, PIVOTS_OF_A_PROBE = 8, 2, 25

# Conflicts

CONFLICTS_TO_A_RESTART = 16
# A log with more numbers would take the checker minutes.
LONGEST_LOG = 3_000_000
# A decision scores 16 for each row that it mends, and loses this much if it moves another candidate.
PENALTY_OF_A_FRESH_COLUMN = 12
# The first try to change a column gets this work, which doubles with each failure.
WORK_OF_A_FIRST_CHANGE = 0.5
# The move of a first try may add so many entries to the other candidates, and each later try triples it.
FIRST_FILL = 5
# So many bounds that other methods have proven outweigh the nogoods that a restart loses.
CHANGES_WORTH_A_RESTART = 50
# Branch and bound runs this long before the search for conflicts joins in, whose work then counts so much.
WORK_BEFORE_CONFLICTS, PRICE_OF_CONFLICTS = 100, 4

# Symmetry

MOST_EDGES_IN_THIS_PROCESS = 20_000
# At each node of orbital branching, a plain search gets this much work first.
WORK_AT_AN_ORBIT = 1
MOST_ORBITAL_DEPTH = 200
# The points are taken as closed under the symmetries once so many images in a row are not new.
MOST_IDLE_PERMUTATIONS = 40

# Lattices

# Branching on a column whose range is this wide may walk it a unit at a time.
WIDE_RANGE = 6
# Basis reduction is quick up to this many columns.
MOST_COLUMNS_TO_REDUCE = 60
# A Hermite form takes about a second for so many columns that move along rays.
MOST_UNBOUNDED_COLUMNS = 250
LATTICE_PRECISION = UNBOUNDED_RANGE = 2**40

# Cuts

# After so many rounds the cuts that do not bind are set aside. A long search has more cuts in a round.
CUT_ROUNDS, CUTS_PER_ROUND, CUTS_PER_LATER_ROUND = 4, 30, 150
MOST_SETS_OF_ROUNDS, TABLEAU_ROWS = 12, 40
# The cuts of a round have at most so many terms, plus this share of the model's.
TERMS_OF_A_ROUND, SHARE_OF_A_ROUND = 500, 0.5
# Rounds that each close less than this share of the gap have stalled.
LEAST_GAIN_OF_A_ROUND = 0.006
# Dense cuts must close the first share of the gap to stay. At the second it counts as nearly closed.
LEAST_GAIN_OF_DENSE_CUTS, NEARLY_CLOSED_GAP = 0.15, 0.05
# A cut with so many terms must be twice as deep as a short one, since it slows every LP.
TERMS_OF_A_DENSE_CUT = 300
# In a long search it may have only so many terms, and this share of the columns, more than the average row.
SPARE_TERMS, SPARE_SHARE = 20, 0.04
# Cuts from a nearly whole value, shallow ones and nearly parallel ones only slow the LP.
LEAST_FRACTION, LEAST_VIOLATION, PARALLEL = 0.005, 0.02, 0.95
# The bits of a cut's coefficients, and the denominator of the multipliers that prove it.
CUT_BITS, CUT_DENOMINATOR = 24, 2**24
# A cut with rounded coefficients is moved out by this share of the largest.
CLEARANCE_OF_A_CUT = 1e-5
# A row with entries up to this size counts as an integer variable in a split.
SMALL_ENTRY = 2**10
# A sum to be rounded has at most so many rows, none of them long, and is divided in so many ways.
MOST_ROWS_IN_A_SUM, LONGEST_ROW_TO_ADD, DIVISORS_PER_ROW = 6, 500, 4
# A cut may join such a sum if it is sparse, and may be rounded again unless it is very long.
LONGEST_SPARSE_CUT, LONGEST_CUT_TO_ROUND = 10, 200
# Rounding works on arrays of about this size.
MOST_ENTRIES_TO_ROUND = 200_000
# The split that a goal was rounded from is sought behind so many rows.
ROWS_BEHIND_A_GOAL = 60
# A cut with this cosine to the goal is the one that the goal was rounded from.
SAME_DIRECTION = 1 - 1e-4
# How many sums of like columns are offered for branching, and how many rows away they are sought.
SPLITS_FROM_THE_GOAL, SPLITS_FROM_ROWS, STEPS_FROM_THE_GOAL = 6, 8, 3
# On this grid, coefficients that differ by rounding errors alone are equal.
COEFFICIENT_GRID = 10**6

# Heuristics

# Each source of a first point gets this much work, and four times as much in each further round.
WORK_OF_A_FIRST_POINT = 400
# A dive takes back this many roundings.
WRONG_TURNS = 4
# Beside the pull toward a known point, a tight row counts this much, and the goal first little, then much.
ROW_PULL, GOAL_PULLS = 0.05, (30.0, 3e4)
# HiGHS's MIP solver costs this much to start, for each round at its root, and for each node.
WORK_OF_THE_SOLVER, WORK_OF_A_ROUND_OF_THE_SOLVER, WORK_OF_A_NODE_OF_THE_SOLVER = 100, 25, 4
# It first gets this budget, once a search has run for this share of it. Its work then counts so much.
FIRST_WORK_OF_THE_SOLVER, WAIT_FOR_THE_SOLVER, PRICE_OF_THE_SOLVER = 1_500, 1, 3
# Likewise near a known point, where it has only a few columns to choose from.
WORK_IN_A_NEIGHBOURHOOD, PRICE_OF_A_NEIGHBOURHOOD, SHARE_OF_A_PART = 400, 5, 0.35
# A unit of a repair's budget visits this many entries. A broken row counts as so many shifted columns.
ENTRIES_OF_A_REPAIR, SECONDS_OF_A_REPAIR, WEIGHT_OF_A_BROKEN_ROW = 2_500, 1e-3, 3
# A repair starts from so many columns of a candidate, and shifts a continuous one by this step.
COLUMNS_TO_SHIFT, SMALL_STEP = 2, fmpq(1, 64)
REPAIR_PATIENCE = 4

# Dimensions

# So few candidates are sorted afresh for each turn.
FEW_CANDIDATES = 50
# With more candidates a sweep is quicker than a repair for each.
CANDIDATES_WORTH_A_SWEEP = 100
# A sweep's turn is this much longer for each candidate.
SECONDS_A_SWEPT_CANDIDATE = 3e-5
# Of so many moves in bulk, one is also kept as a point for other methods to start from.
MOVES_A_POINT = 30
# A method's waste is halved once more for each so many candidates that one turn settles.
GAINS_IN_BULK = 10
# A dimension is stuck on its open equations if they are so few, and so long has passed without a gain.
MOST_OPEN_EQUATIONS, SECONDS_UNTIL_STUCK = 3, 1.5
# In the test for a facet, work on the whole set counts this much, since the face's points serve it too.
PRICE_OF_THE_WHOLE_SET = 3
# A whole fibre costs an exact interior point, which pays only against this many continuous candidates.
CANDIDATES_WORTH_A_FIBRE = 8
# A failed dive often fails because the candidate is easy to prove.
WORK_AFTER_A_DIVE = 3
# An equation of a face is first tried on the whole set with this work.
WORK_OF_A_FIRST_TRY = 5
WORK_OF_AN_EASY_CUT = 50
# A tree that meets new points goes on for this much work a point.
WORTH_OF_A_POINT = 20
# One tree for a whole face may search this long in a leaf, and pays this for setting the leaf up.
WORK_IN_A_LEAF, WORK_OF_A_LEAF = 12, 8
# A row with larger entries would swamp a sum of slacks.
MODEST_ENTRY = 1_000
# With this few columns, any point of a face is as good a start as one that is like the known points.
FEW_COLUMNS = 50

# Separation

# The segment from the middle of a hull runs into a dense facet, which is provable only in low dimensions.
MOST_DIMENSION_FROM_THE_MIDDLE, WORK_FROM_THE_MIDDLE = 50, 12_000
# Of the violated cuts that are sought, the sparsest are tilted in turn, each search with this work at first.
FIRST_CUTS_TO_TILT, CUTS_TO_TILT, WORK_OF_A_TILT = 30, 8, 1_000
POINTS_PER_ROUND = 8
# Floating-point pricing rounds its cut to these bits, and wants points beyond it by this factor.
FORM_BITS, PRICING_MARGIN = 30, fmpq(1_000_001, 1_000_000)
