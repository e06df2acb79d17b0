"""Every tuned number of the search. `make bench FLAGS='search moves'` measures what they buy."""

# Budgets, in memberships (blocks x nodes x candidates), so that large data get fewer candidates.
BATCH_MEMBERSHIPS = 250_000  # one EM batch; each takes about 30 bytes
MOVE_MEMBERSHIPS = 3_000_000  # the candidates of one move, at effort 1
ANNEALING_MEMBERSHIPS = 40_000_000  # all the steps of one chain, at effort 1
CHAIN_MEMBERSHIPS = 32_000  # the chains that run side by side

# Candidates that each move proposes, at effort 1 and within its budget.
SPLITS, MERGES, MATCHED_STARTS, MAX_CHAINS = 18, 8, 4, 16
RELABELLINGS, REDRAWS = 6, 6

# EM iterations: the three rounds of a race, those of a sweep, and a network's fit by itself.
FIRST_HEAT, SECOND_HEAT, FINAL, SWEEP_HEAT, SEPARATE_FIT = 4, 8, 60, 5, 6

# The climb goes this many blocks past the best fit before it gives up.
LOOK_AHEAD = 2
# With this few nodes, candidates cost next to nothing. The search keeps more and looks further.
FEW_NODES, KEPT_IF_FEW = 150, 4
# A network is also split alone if another has this many times its nodes.
OUTWEIGHED = 4

# Sweeps in a row, while they gain.
MAX_SWEEPS = 3
# A fit further below the best than this share of its BIC-L is not worth a sweep.
HOPELESS = 0.003

# The likelihood's weight when annealing starts: the whole fit keeps its blocks, and a redrawn
# network loses them.
WHOLE_FIT_WEIGHT, REDRAW_WEIGHT = 0.46, 0.05
# Rounds of annealing at effort 1, and the failures in a row that end them.
ROUNDS, PATIENCE = 8, 2
# A block count within this much BIC-L of the best is annealed even then.
CLOSE_RIVAL = 3.0

# A population needs this much effort, and at most so many nodes. Three listed dyads count as one.
POPULATION_EFFORT, POPULATION_NODES = 0.5, 1500
# Its starts at effort 1 if short climbs end this much BIC-L below the best, on average. A smaller
# gap gets fewer starts and turns, in proportion.
STARTS, WIDE_GAP = 8, 24.0
# The share of the effort that a member gets for its start, and from then on.
START_EFFORT, MEMBER_EFFORT = 0.15, 0.5
# The turns of breeding in each round of the tournament, and the BIC-L that a failed one costs.
TURNS, HANDICAP = 16, 8.0
# A brood's size, its steps of annealing, and the range of the likelihood's first weight.
CHILDREN, CHILD_STEPS, CHILD_WEIGHTS = 7, 30, (0.25, 0.5)

# Counts that add up to more than this, and are large, are searched in double precision.
LARGE_TOTAL = 25_000
# A quick fit refits its law for so many block counts, if they are within this much of the best.
CONTENDERS, CONTENTION = 3, 15.0
# A search holds the law's own parameters fixed. It is repeated at most this often, while refitting
# them gains this much BIC-L.
LAW_ROUNDS, LAW_GAIN = 3, 1.0
