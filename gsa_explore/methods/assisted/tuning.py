"""The fitted methods' tuned constants. Those of the fits themselves are in surrogates/tuning.py."""

# Training. Past this many runs, more buy little. A step costs the square of the terms or inputs.
MOST_TRAINING_RUNS, MOST_INPUTS = 8000, 100
CHAOS_TERMS, CONTROL_TERMS = 240, 220
# A sixth of the runs is held out, to stop a fit.
HELD_OUT_ONE_IN = 6
# The runs of a base row share most of their inputs, and are worth about this many independent ones.
INDEPENDENT_RUNS_PER_ROW = 3

# pce. Its four folds need some runs each to hold out.
CHAOS_FEWEST_RUNS, CHAOS_FOLDS = 20, 4
# A fit that misses this share of the variance can have indices that are off by as much.
POOR_FIT = 0.1

# So many times the disagreement between the folds' fits is added to a standard error.
DISAGREEMENT = 1.5

# gp. A function is drawn at so many further points, so many times; given inputs are resampled.
PROCESS_POINTS, PROCESS_DRAWS, PROCESS_RESAMPLES = 96, 60, 30
# Those points are spread so much wider than the inputs, as least is known far out.
PROCESS_REACH = 1.6
# With a smaller error than this, on so few runs, its interval is wide enough for a heavy tail.
# With more runs it narrows faster than the tail is learnt.
PROCESS_KNOWS_TAILS = 0.01, 128
# So past that many runs, auto keeps the chaos for an output of greater kurtosis. A normal's is 3.
LONG_TAIL = 5

# auto tries a process up to so many runs, and runs × outputs. Its error on runs that are left out
# is flattered by lengths that have seen them, so it must lead by this factor.
AUTO_PROCESS_RUNS, AUTO_PROCESS_WORK, PROCESS_LEAD = 400, 4000, 3

# auto. Pick-freeze needs so many rows for an interval, and a first fit so many runs.
AUTO_FEWEST_ROWS, AUTO_FIRST_SAMPLE = 32, 128
# It turns to pick-freeze on n rows if the cross-validated error exceeds (16 / n) ** 1.5.
AUTO_ROWS_FOR_ANY_ERROR, AUTO_RATE = 16, 1.5
# With a precision to reach, it may turn sooner, once the sample has cost as much as these rows.
AUTO_PATIENCE = 128

# The control variate's weight compares eighths of the design, which need two rows each.
PARTS, CONTROL_FEWEST_ROWS = 8, 16
# The share of the noise left by the correction, for a weight of 1 and of 0. Measured on few parts,
# it is rough, so a small gain is not trusted.
NOISE_FOR_FULL_WEIGHT, NOISE_FOR_NO_WEIGHT = 0.2, 0.8
# A tail is far out if this few rows are expected in it. One that a run reaches by luck counts for
# 1/n, many times its probability, so the residual there is scaled down. That trades much
# variance for a little bias, which vanishes as n grows.
FAR_OUT = 0.25

# Its interval. The allowance for an unseen peak gives models with a pole about 90% coverage.
UNSEEN = 3
# The surrogate's "exact" indices come from quadrature, which is good to about this much.
QUADRATURE_ERROR = 2e-6
