"""What the columns of a table of inputs hold, from the words in its header."""

import re

from gsa_explore.inputs import families

COLUMNS = {
    families.squeezed(c): c for c in ("name", "distribution", "group", *families.PARAMETERS)
} | {
    **dict.fromkeys(["min", "minimum", "lower"], "low"),
    **dict.fromkeys(["max", "maximum", "upper"], "high"),
    **dict.fromkeys(["std", "stdev", "standarddeviation"], "sd"),
    **dict.fromkeys(["categories", "levels", "labels", "choices"], "values"),
    "dist": "distribution",
    "peak": "mode",
    **dict.fromkeys(["correlation", "correlations", "corr", "correlatedwith"], "correlation"),
}
# These stand in for a column that the table lacks, the first that matches.
STAND_INS = [
    ("name", r"names|(param(eter)?|var(iable)?|input|factor)names?"),
    ("name", r"symbols?"),
    ("name", r"(input|uncertain)?(param(eter)?|var(iable)?|input|factor)s?"),
    ("low", r"(low(er)?|min(imum)?)(bound|limit|val(ue)?)s?|lb|lo|from"),
    ("high", r"(high(er)?|upper|max(imum)?)(bound|limit|val(ue)?)s?|ub|hi|to"),
    ("sd", r"(std|st)\.?dev\.?"),
    ("distribution", r"dists|distr|distributions|(dist|distribution)(type|name)|pdf"),
    ("group", r"groups|groupname"),
    ("unit", r"units?"),
    ("description", r"descriptions?"),
    ("description", r"meanings?|desc|label|longname"),
]
REMARKS = re.compile(r"(unit|note|comment|description|meaning|source|reference)s?|", re.IGNORECASE)
SALIB_ORDER = ["name", "low", "high", "group", "distribution"]


def is_header(cells: list[str]) -> bool:
    keys = set(keys_of(cells))
    return "name" in keys and bool(keys & {"distribution", "low"})


def keys_of(header: list[str]) -> list[str]:
    """What each column holds; "" if that is not known."""
    words = [families.squeezed(name) for name in header]
    keys = [COLUMNS.get(word, "") for word in words]
    for key, pattern in STAND_INS:
        found = [k for k, word in enumerate(words) if not keys[k] and re.fullmatch(pattern, word)]
        if found and key not in keys:
            keys[found[0]] = key
    if "name" not in keys and not words[0] and {"low", "high"} <= set(keys):
        keys[0] = "name"  # the index of a pandas table
    return keys


def is_more_than_a_remark(header: list[str]) -> bool:
    """A comment in a SALib file is prose, or names its columns, whose bounds may be mean and sd."""
    keys = [
        key or ("note" if REMARKS.fullmatch(name) else "")
        for key, name in zip(keys_of(header), header, strict=True)
        if name
    ]
    return all(keys) and keys != SALIB_ORDER[: len(keys)]
