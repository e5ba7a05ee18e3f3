"""Reading tables, beside pandas.read_csv: time and memory as ratios, and the time to refuse."""

import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import row, table

import gsa_explore as gsa

ROWS, INPUTS, TURNS = 100_000, 10, 9


def seconds(work):
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def peak(work):
    tracemalloc.start()
    work()
    found = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return found


def race(name, ours, theirs):
    """Turn by turn, and the best of each."""
    times = np.min([(seconds(ours), seconds(theirs)) for _ in range(TURNS)], axis=0)
    ratios = times[0] / times[1], peak(ours) / peak(theirs)
    row(name, f"{times[0]:.3f}", *(f"{ratio:.1f}" for ratio in ratios))


def main(folder):
    rng = np.random.default_rng(0)
    clean = pd.DataFrame(rng.random((ROWS, INPUTS))).add_prefix("x")
    clean["y"] = clean.sum(axis=1)
    labelled = (
        clean.assign(soil=rng.choice(["clay", "sand"], ROWS)).rename_axis("run").reset_index()
    )
    table("Table", "Seconds", "Time / pandas", "Memory / pandas")
    for name, frame, dialect in (
        ("100,000 rows of 11 numbers", clean, {}),
        ("With semicolons and decimal commas", clean, {"sep": ";", "decimal": ","}),
        ("With run numbers and a category", labelled, {}),
    ):
        frame.to_csv(path := folder / "table.csv", index=False, **dialect)
        race(
            name,
            lambda path=path: gsa.read_data(path, "y"),
            lambda path=path, dialect=dialect: pd.read_csv(path, **dialect),
        )

    design = gsa.sample(gsa.Problem(dict.fromkeys("abc", (0, 1))), n=2**15, rng=0)
    study = gsa.Study.create(folder / "study", design)
    study.run(lambda x: x @ np.arange(1, 31).reshape(3, 10), progress=False)
    path = study.folder / "outputs.csv"
    race(
        "`Study.analyze`, 163,840 runs of 10 outputs, against pandas and `estimate`",
        study.analyze,
        lambda: gsa.estimate(design, pd.read_csv(path)),
    )

    with (folder / "huge.csv").open("w") as stream:
        stream.write(",".join(clean.columns) + "\n")
        body = clean.to_csv(index=False, header=False)
        stream.writelines([body] * 19)
    began = time.perf_counter()
    try:
        gsa.read_data(folder / "huge.csv", "y")
    except ValueError as error:
        print(f"\nRefused after {time.perf_counter() - began:.2f} s: {error}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
