"""Each student's own numbers. Changing anything here changes the answers of a class at work."""

import hashlib
import unicodedata
from types import SimpleNamespace

from gsa_explore.support.errors import one_of

# Whole numbers between whole ends, and otherwise hundredths.
RANGES: dict[str, dict[str, tuple[float, float]]] = {
    "week1": {
        "a": (1.0, 4.0),
        "b": (1.0, 4.0),
        "c": (2.5, 7.0),
        "low": (-0.6, 0.6),
        "study1": (0.15, 0.25),
        "study2": (0.36, 0.48),
        "study3": (0.2, 0.45),
        "study4": (0.2, 0.45),
    },
    "week2": {
        "wells": (200, 2000),
        "share": (0.3, 0.9),
        "rate": (2.5, 20.0),
        "days": (70, 365),
    },
    "week3": {
        "a": (0.5, 2.0),
        "b": (0.5, 2.0),
        "c": (1.5, 5.0),
        "d": (1.5, 5.0),
        "e": (3.5, 8.0),
        "variance1": (0.5, 3.0),
        "variance2": (15.0, 40.0),
        "variance3": (3.0, 10.0),
        "index1": (0.6, 0.9),
        "index2": (0.05, 0.3),
        "index3": (0.3, 0.6),
        "runs": (300, 600),
        "harmonics": (10, 20),
        "raw1": (0.35, 0.7),
        "raw2": (0.04, 0.2),
    },
    "week4": {
        "radius": (20, 60),
        "thinnest": (0.9, 1.15),
        "speed": (7.0, 11.0),
        "speed_sd": (0.15, 0.5),
        "poorest": (0.24, 0.38),
        "c0": (5.0, 12.0),
        "c1": (1.5, 4.0),
        "c2": (0.8, 2.0),
        "c3": (0.8, 3.0),
        "c4": (0.8, 2.5),
        "runs1": (900, 1000),
        "rmse1": (0.04, 0.09),
        "runs2": (520, 700),
        "rmse2": (0.06, 0.14),
        "slope2": (-1.0, -0.7),
    },
    "week5": {
        "after1": (11.0, 15.0),
        "after2": (13.0, 18.0),
        "after3": (3.0, 7.0),
        "tide": (1.0, 3.0),
        "surge": (1.0, 3.5),
        "waves": (0.6, 2.0),
        "a": (1.0, 3.0),
        "b": (1.0, 3.0),
        "c": (0.5, 2.5),
        "rho": (0.4, 0.85),
        "gain": (1.0, 5.0),
        "scatter": (1.0, 4.0),
    },
}


def normalised(student: str) -> str:
    return unicodedata.normalize("NFKC", str(student)).strip().casefold()


def numbers(assignment: str, student: str) -> SimpleNamespace:
    """From SHA-256 and integer arithmetic, so the same on every machine and in every version."""
    ranges = RANGES[one_of("assignment", assignment, RANGES)]
    if not normalised(student):
        raise ValueError('Type your identifier between the quotes of STUDENT = "", and run it.')
    drawn = {}
    for name, (low, high) in ranges.items():
        digest = hashlib.sha256(f"{assignment}/{name}/{normalised(student)}".encode()).digest()
        steps = 1 if isinstance(low, int) else 100
        first, last = round(low * steps), round(high * steps)
        step = first + int.from_bytes(digest, "big") % (last - first + 1)
        drawn[name] = step if steps == 1 else step / steps
    return SimpleNamespace(**drawn)
