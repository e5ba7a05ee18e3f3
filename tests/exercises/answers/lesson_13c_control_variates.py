CORRECTED = "f.mean() - (g.mean() - exact)"
WEIGHTED = "f.mean() - {} * (g.mean() - exact)".format
WRONG = {
    "13c-correct": [("0.50 - (0.42 - 0.47)", "0.50 + (0.42 - 0.47)", "sign")],
    "13c-auto": [('answer = "pick-freeze"', 'answer = "surrogate"', "account")],
    "13-control": [
        (CORRECTED, "exact", "surrogate alone"),
        (CORRECTED, "f.mean()", "plain mean"),
        (CORRECTED, "np.mean(f - g)", "Add back"),
        (CORRECTED, "f - g + exact", "single number"),
        (CORRECTED, WEIGHTED(-1), "sign"),
        (CORRECTED, WEIGHTED("np.cov(f, g)[0, 1] / f.var()"), "variance of g"),
        (CORRECTED, WEIGHTED("np.corrcoef(f, g)[0, 1]"), "variance of g"),
    ],
}
RIGHT = {
    "13-control": [
        (CORRECTED, "exact + np.mean(f - g)"),
        (CORRECTED, WEIGHTED("np.cov(f, g)[0, 1] / np.var(g, ddof=1)")),
        (CORRECTED, WEIGHTED("np.cov(f, g)[0, 1] / np.var(g)")),
        (CORRECTED, "np.polyval(np.polyfit(g, f, 1), exact)"),
    ],
}
