"""Tables of inputs and SALib files, in the words that people use."""

import numpy as np
import pytest
from SALib.util import read_param_file

import gsa_explore as gsa
from gsa_explore.files import inputs
from gsa_explore.files.sheets import Source


def read(text):
    return gsa.read_inputs(Source("f", text.encode()))


def bounds(problem):
    return {name: (each.low, each.high) for name, each in problem.inputs.items()}


TWO = {"a": (0, 1), "b": (2, 3)}


@pytest.mark.parametrize("seed", range(40))
def test_equal_to_salibs_reader(seed, tmp_path):
    rng = np.random.default_rng(seed)
    delimiter, width = " ,\t"[seed % 3], rng.integers(3, 6)
    names = ["K", "k", "none", "r", "x1"]
    groups = ["G", "g", *rng.choice(["NA", "none", "null", "G", "-", "nan"], 2), "NA"]
    groups[2] = "x1" if seed % 2 else groups[2]
    rows = [
        [name, *np.sort(rng.uniform(1, 2, 2)), group, rng.choice(["unif", "norm", "lognorm"])]
        for name, group in zip(names, groups, strict=True)
    ]
    comments = [
        ["# name", "lower", "upper", "group", "dist"][: rng.integers(3, 6)],
        ["#", "parameter", "ranges", "from", "Smith"],
    ]
    lines = [delimiter.join(map(str, row[:width])) for row in rows]
    text = "\n".join([delimiter.join(comments[seed % 4 // 2]), *lines])
    (path := tmp_path / "p.txt").write_text("\n".join(lines))  # a comment may upset its sniffer
    theirs = gsa.Problem.from_salib(read_param_file(path, delimiter))
    path.write_text(text)
    ours = gsa.read_inputs(path)
    assert list(ours.groups.items()) == list(theirs.groups.items())
    assert ours.to_frame().equals(theirs.to_frame())
    typed = inputs.as_lines(inputs.declared_in(Source.of(path)))  # as lesson 12 keeps an upload
    assert inputs.problem_from(inputs.declared_by_lines(typed)).groups == ours.groups


@pytest.mark.parametrize(
    "text",
    [
        "Parameter,Min,Max\na,0,1\nb,2,3",
        "Variable;Lower bound;Upper bound\na;0;1\nb;2;3",
        "factor lb ub\na 0 1\n# a remark\nb 2 3",
        ",min_value,max_value\na,0,1\nb,2,3",
        "# name lower upper\na 0 1\nb 2 3",
        "# name max min\na 1 0\nb 3 2",
        "#name,low,high,group,distribution\na,0,1,,uniform\nb,2,3,,uniform",
        "input,type,low,high,value\na,uniform,0,1,0.5\nb,Uniform,2,3,2.5",
        "```\nsep=;\na;0;1\nb;2;3\n```",
    ],
)
def test_ordinary_headers(text):
    assert bounds(read(text)) == TWO


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,0,1\na,0,1\nb,2,3", "line 1 was taken as a header"),
        (",0,1\na,0,1\nb,2,3", "line 1 was taken as a header"),
        ("0,1,2\na,0,1\nb,2,3", "line 1 was taken as a header"),
        ("a 0 1 unif\nb 2 3 norm", "'norm' stands in the column of groups"),
        ("name,low,high,group\na,0,1,\nb,2,3,Normal", "column of groups"),
        ("a 0 1 1.5\nb 2 3 3.5", "1.5 was read as the name of a group"),
        ("# name mean sd\na 0 1\nb 2 3", "read as uniform bounds"),
        ("name,low,high\n,[m],[m]\na,0,1\nb,2,3", "holds units"),
        ("name,low,high\na,0,1\n# wells,1,5\nb,2,3", "line 3 starts with a comment mark"),
    ],
)
def test_doubtful_files_warn(text, message):
    with pytest.warns(gsa.GsaWarning, match=message):
        assert bounds(read(text)) == TWO


def test_a_slip_in_a_salib_file_is_named():
    with pytest.raises(ValueError, match=r"line 3: '0\.\.5' is not a number"):
        read("a 0 1\nb 0 1\nc 0..5 1")


@pytest.mark.parametrize(
    "text",
    [
        "a 0 1\ng 9.81 9.81",
        "name,low,high,value\na,0,1,\ng,,,9.81",
        "name,distribution,low,high,value\na,uniform,0,1,0.5\ng,constant,,,9.81",
        "name,distribution,low,high\na,uniform,0,1\ng,Fixed,9.81,",
        "name,distribution,low,high\na,uniform,0,1\ng,log-uniform,9.81,9.81",
    ],
)
def test_fixed_inputs(text):
    assert read(text).fixed == {"g": 9.81}
    typed = inputs.as_lines(inputs.declared_in(Source("f", text.encode())))
    assert inputs.problem_from(inputs.declared_by_lines(typed)).fixed == {"g": 9.81}


def test_a_normal_input_whose_mean_is_its_sd_is_not_fixed():
    assert not read("a 0 1\nb 5 5 NA norm").fixed


def test_units_descriptions_and_the_users_own_parameters_are_kept():
    problem = read(
        "Notes,Symbol,distribution,mean,sd,Units,Description\n"
        "Flow,q,lognormal,10,2,m³/s,Peak flow\nDepth,h,normal,3,1,,"
    )
    assert (dict(problem.units), dict(problem.descriptions)) == ({"q": "m³/s"}, {"q": "Peak flow"})
    assert problem.to_frame().distribution[0] == "lognormal(mean=10, sd=2)"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("My inputs\na 0 1\nb 2 3", "line 1, as a title"),
        ("Bounds of the model\na 0 1\nb 2 3", "line 1, as a title"),
        ("River study,,\nDate,2024-01-31\n,,\na,0,1\nb,2,3", "line 1, 2, as a title"),
        ("a 0 1\nb 2 3\nTotal 2 4", "line 3, which only sums up"),
        ("name,low,high\na,0,1\nb,2,3\nSumme:,2,4\nMean,1,2", "line 4, 5, which only sums up"),
        ("name,dist,low,high\na,unif,0,1\nb,unif,2,3\nTotal,,2,4", "line 4, which only sums up"),
        ("a 0 1 5\nb 2 3 7", "5 was read as the name of a group"),
        ("a 0 1 log\nb 2 3 Normal(2,3)", r"'log', 'Normal\(2,3\)' stands in the column of groups"),
    ],
)
def test_lines_that_are_no_inputs(text, message):
    with pytest.warns(gsa.GsaWarning, match=message):
        assert bounds(read(text)) == TWO


@pytest.mark.parametrize("first", ["c 0", "c O l", "c,0,1", "flow rate 0 1", "name mu sigma"])
def test_a_slip_or_an_unknown_header_is_no_title(first):
    with pytest.raises(ValueError, match="line 1"):
        read(f"{first}\na 0 1\nb 2 3")


@pytest.mark.parametrize(
    "text", ["a 0 1\nb 2 3\ntotal 2 5", "a 0 1\nb 0 1\nmean 0 1", "a 0 1 1\nb 0 1 2\nc 0 1 1"]
)
def test_inputs_that_look_like_strays_stay(text):
    assert len(read(text).names) == 3


@pytest.mark.parametrize("low", ["(1.5)", "1.5-", "(1,5)"])
def test_an_accountants_negative_number(low):
    with pytest.warns(gsa.GsaWarning, match="read as negative"):
        assert bounds(read(f"a;{low};1")) == {"a": (-1.5, 1)}
    with pytest.raises(ValueError, match="may or may not be negative"):
        read(f"a;{low};1\nb;-2;0")


def test_cells_that_could_mislead():
    with pytest.raises(ValueError, match="share of the mean"):
        read("name,distribution,mean,sd\na,normal,10,5%")
    with pytest.warns(gsa.GsaWarning, match="'#b' was read as an input"):
        read("name,low,high\na,0,1\n#b,0,1")
    for values, labels in ("0,5 1,5", [0.5, 1.5]), ("(1)|(2)", ["(1)", "(2)"]):
        problem = read(f"name;distribution;values\na;categorical;{values}")
        assert list(problem.inputs["a"].labels) == labels
