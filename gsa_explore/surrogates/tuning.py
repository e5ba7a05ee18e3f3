"""The surrogates' tuned constants. To judge a change, run benchmarks/accuracy.py.

Errors here are mean squares, of outputs with variance 1.
"""

# Polynomials. With unbounded tails, high degrees are decided by values that no sample contains.
DEGREES, DEGREES_IF_UNBOUNDED = 12, 9
# Above this kurtosis (a normal's is 3), polynomials in the input itself converge slowly.
TAME_KURTOSIS = 3.5
# A value of a discrete input gets a degree of its own if it is likely enough to be sampled.
LEAST_MASS = 0.02

# Ridges. At degree k a coefficient is penalised by k ** 2: smooth models have small high ones.
# If the input is unbounded, by 4 ** k: no run sees the tail that holds much of that variance.
RIDGE_POWER, RIDGE_BASE_IF_UNBOUNDED = 2.0, 4.0

# Candidates. Only so many of the largest terms have offspring, which bounds the time of a step.
MOST_PARENTS = 90
# Up to this many inputs, every triple is a candidate, with or without a pair that leads to it.
MOST_INPUTS_FOR_TRIPLES = 6
# A score is divided by this plus the degree: of two that fit alike, the simpler is likelier real.
DEGREE_OFFSET = 4

# Forward selection. A term must remove twice the error that chance would: Akaike's criterion.
EVIDENCE = 2
# So many runs for each term keep a least-squares fit stable.
RUNS_PER_TERM = 3
# A batch is 8 terms and two thirds of those at hand, so that few batches reach any size.
FIRST_BATCH, BATCH_GROWTH = 8, 2 / 3
# Twice a batch and 20 more are examined, up to 140: comparing them costs the square of that.
SPARE_CANDIDATES, MOST_CANDIDATES = 20, 140
# Early stopping: after three batches in a row that fail to cut the held-out error by 2%.
PATIENCE, LEAST_PROGRESS = 3, 0.02
# At this share of the limit on terms, another batch would be too small to pay for its time.
NEARLY_FULL = 0.85
# Single precision cannot show a smaller error.
GOOD_ENOUGH = 1e-8
# A control variate corrects what is left, so its surrogate can stop sooner.
ENOUGH_TO_CORRECT = 1e-6

# Model selection. Past this many terms, growing two expansions side by side is too slow.
TERMS_TO_COMPARE = 40
# Projection pursuit bends more freely than a product, so it must be clearly better: by these
# factors, on the runs that it was fitted to and on those held out.
PURSUIT_LEAD_FITTED, PURSUIT_LEAD_HELD_OUT = 2, 3

# Many outputs. Fewer than ten are each fitted as if alone. A family's size bounds its memory.
FEWEST_TO_SHARE, MOST_IN_FAMILY = 10, 256
# The parts of so many leaders are pooled. After as many in a row that serve no other output, the
# outputs are taken to be unrelated.
MOST_LEADERS = 8
# A pool may hold so many times the terms of one fit, to have room for what suits each output.
POOL_ROOM = 1.5
# Beside low-rank parts, it holds every main effect up to this degree.
POOL_DEGREES = 4
# An output needs no fit of its own if a leader's residual explains this share of its own, and its
# error is at most so many times that leader's.
SHARED_RESIDUAL, MOST_ERROR = 0.75, 2
# A fit that misses more has often stopped early by bad luck, which others should not inherit.
POOR_LEADER = 0.1

# Gauss-Newton. A fit that will succeed does so within a few steps, each a large gain. Slow
# progress means that the form is wrong, and forward selection is the better use of the time.
FEWEST_STEPS, MOST_STEPS, LEAST_GAIN = 2, 9, 0.1
STEP_LENGTHS = (1, 0.5, 0.2, 0.05)  # tried in turn, until the error falls
# A step costs the square of the number of coefficients. With many inputs, the degree is cut.
MOST_COEFFICIENTS = 600

# Projection pursuit. The curve is a Fourier series with a period of four times the sum's range,
# since a curve does not end as it starts. Ten harmonics can then swing two and a half times.
HARMONICS, PERIOD = 10, 4
# The share of the usual ridge that its last fit needs, as the sum's own fit has had one.
CURVE_RIDGE = 0.05

# Gaussian processes. To judge a change, run benchmarks/small_budgets.py on the tuning half.
# Lengths are in an input's standard deviations. Most models are gentle, so a long one is usual.
USUAL_LOG_LENGTH, LOG_LENGTHS = 1.5, (-2, 7)
USUAL_LOG_NUGGET = -12  # simulators are seldom noisy
# A variance is a sum of products of amplitudes that nearly cancel, and is off by about 1e-17 times
# their squared size. So the nugget's lower limit is raised, in turn, until they are small enough.
LARGEST_AMPLITUDES, LEAST_NUGGETS = 1e6, (1e-9, 3e-8, 1e-6, 1e-4)
NUGGET_OF_DRAWS = (1e-8, 1e-6)  # for the same reason
# The prior's standard deviations: a log length's own, the one that all share, and the nugget's.
PRIOR_SPREADS = (0.7, 1, 5)
# Where the searches start: log length, and log nugget. The second is for a rough or noisy model,
# and is left out if the first fit's error is small.
PROCESS_STARTS, NEEDS_NO_OTHER_START = ((1.5, -10), (0.3, -3)), 0.01
# A step of the search costs the cube of the runs, and more would hardly change the lengths.
MOST_RUNS_FOR_LENGTHS = 400
# Its own errors take the kernel and the lengths for known, and are too small by about this factor.
PROCESS_INFLATION = 2.5
