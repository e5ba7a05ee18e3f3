"""Time and peak memory of the largest studies in the papers: python benchmarks/large_studies.py"""

from measuring import measure

SETUP = "import warnings, scipy.stats, gsa_explore as gsa; warnings.simplefilter('ignore')"
IA = "gsa.analyze(gsa.models.g_function([1] * 10), method='ia', n=2**20, rng=0, progress=False, {})"
JOBS = {
    "Python, NumPy and SciPy alone": "pass",
    "ia, d = 10, n = 2^20, Sobol' points": IA.format("") + ".interval()",
    "ia, d = 10, n = 2^20, Latin hypercube": IA.format("sampler='lhs'") + ".interval()",
    "ia, d = 10, n = 2^20, Owen's scrambling": IA.format("sampler='sobol-owen'") + ".interval()",
    "rep18b, Morokoff, d = 50, q = 53, 1,225 pairs, 100 resamples": (
        "gsa.analyze(gsa.models.morokoff(), method='rep18b', n=53**2, rng=0)"
        ".interval(resamples=100)"
    ),
    "rbd, g-function, N = 2001, 150 repeats": (
        "gsa.compare(gsa.models.g_function(), ['rbd'], budgets=[2001], repeats=150, rng=0)"
    ),
    "rep18b, Level E (reconstruction), 70,574 runs": (
        "gsa.analyze(gsa.models.level_e(), method='rep18b', n=71**2, rng=0, progress=False)"
    ),
}

print("| Job | CPU s | Peak MB | Times the bare memory |\n| --- | --: | --: | --: |")
bare = None
for name, work in JOBS.items():
    cost = measure(SETUP, work)
    bare = bare or cost["megabytes"]
    print(
        f"| {name} | {cost['cpu']:.2f} | {cost['megabytes']:.0f} | {cost['megabytes'] / bare:.1f} |"
    )
