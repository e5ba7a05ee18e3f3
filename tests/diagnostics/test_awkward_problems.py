"""On random problems, every method is right or says that it may not be. It seldom cries wolf.

benchmarks/wrong_answers.py measures the same rates on many more.
"""

from awkward import verdict
from helpers import FALSE_ALARM
from scipy import stats

from gsa_explore.methods import METHODS

SEEDS = range(6)
# Their warnings on these problems are true: the model is no straight line, the budget is small,
# and vars is biased.
OFTEN_UNSUITED = {"regression", "efast", "vars"}


def test_a_wrong_answer_is_flagged():
    found = [verdict(method, seed, is_plain=False) for method in METHODS for seed in SEEDS]
    assert sum(each.is_wrong for each in found) > 15  # or there would be nothing to flag
    silent = [each for each in found if each.is_wrong and not each.flags]
    assert len(silent) <= stats.binom.isf(100 * FALSE_ALARM, len(found), 0.01), silent


def test_a_plain_problem_is_not():
    methods = [method for method in METHODS if method not in OFTEN_UNSUITED]
    found = [verdict(method, seed, is_plain=True) for method in methods for seed in SEEDS]
    flagged = [each for each in found if each.flags]
    assert len(flagged) <= stats.binom.isf(100 * FALSE_ALARM, len(found), 0.02), flagged
