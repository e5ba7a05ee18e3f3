WRONG = {
    "20-total": [('"nothing"', '"yes"', "undo"), ('"nothing"', '"no"', "did pin")],
    "20-beds": [("[is_kept]", "", "all the runs"), ("0.95", "0.5", "median")],
    "20-weights": [(" / weights.sum()", "", "sum of the weights")],
}
RIGHT = {
    "20-weights": [("weights @ values / weights.sum()", "np.average(values, weights=weights)")],
}
BEFORE = {
    "20-beds": """
from gsa_explore.explorers.lesson_20_calibration import COUNTS as counts, prior_runs
from helpers import written_in
curves, misfit = prior_runs()[1], written_in("20")["misfit"]
"""
}
