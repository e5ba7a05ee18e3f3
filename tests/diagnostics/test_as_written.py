"""Assumed: that a model, a program or a file gets and gives just what its user wrote down."""

import sys

import numpy as np
import pandas as pd
import pytest
from helpers import CUBE, assert_same_indices, linear
from scipy import stats

import gsa_explore as gsa
from gsa_explore.cli import main
from gsa_explore.files.sheets import Source
from gsa_explore.running import program_outputs
from gsa_explore.running.program import ProgramError

SIZE = {"n": 32, "rng": 0}
SITE = gsa.Problem(
    {"layers": stats.randint(1, 5), "soil": gsa.Categorical(["clay", "sand"]), "steps": 3}
    | {"depth": (0, 1)}
)
FACTORS = np.array([1.0, 2.0])
pytestmark = pytest.mark.filterwarnings("ignore:These points tie")


@pytest.mark.parametrize(
    "model",
    [
        lambda layers, soil, depth: sum(depth for _ in range(layers)) * [1.0, 2.0][soil],
        lambda layers, soil, depth: layers * depth * FACTORS[soil],
        lambda p: len([0] * p["layers"]) * p["depth"] * FACTORS[p["soil"]],
        lambda layers, soil, steps, depth: np.full(steps, depth).mean() * layers * (1 + soil),
    ],
)
def test_a_model_that_needs_whole_numbers_gets_them(model, tmp_path):
    expected = gsa.analyze(lambda x: x[:, 0] * x[:, 3] * (1 + x[:, 1]), SITE, **SIZE)
    assert_same_indices(gsa.analyze(model, SITE, **SIZE), expected)
    study = gsa.Study.create(tmp_path, gsa.sample(SITE, n=16, rng=0))
    study.run(model)
    assert not study.extend(budget=160).run(model).failures


def test_a_model_that_takes_floats_still_gets_them():
    found = gsa.analyze(lambda layers, depth: np.full_like(layers, 0.5) * depth, SITE, **SIZE)
    assert found.total_order[2] > 0.5


@pytest.mark.parametrize(
    "model",
    [
        lambda soil, depth: depth + (1 if soil == "sand" else 0),
        lambda soil, depth: depth + np.where(soil != "sand", 0, 1),
        lambda x: x[:, 3] + (x[:, 1] == "sand"),
        lambda p: float(p["depth"]) + (p["soil"] in ("sand", "gravel")),
    ],
)
def test_a_comparison_with_a_label_is_warned_of(model):
    with pytest.warns(gsa.ModelWarning, match="'soil' as a position.*1 for 'sand'"):
        gsa.analyze(model, SITE, **SIZE)


def test_a_model_that_looks_its_label_up_is_not():
    def model(soil, depth):
        return depth + (["clay", "sand"][soil] == "sand")

    expected = gsa.analyze(lambda soil, depth: depth + soil, SITE, **SIZE)
    assert_same_indices(gsa.analyze(model, SITE, **SIZE), expected)


@pytest.mark.parametrize(
    "make",
    [
        lambda: gsa.Problem({"h": (False, True)}),
        lambda: gsa.Problem({"h": np.array([True, False])}),
        lambda: gsa.Problem.from_salib({"names": ["h"], "bounds": [[False, True]]}),
        lambda: gsa.read_inputs(Source("f", b"name,low,high\nh,FALSE,TRUE\nb,0,1")),
    ],
)
def test_false_and_true_are_two_values(make):
    problem = make()
    u = np.repeat([[0.1], [0.49], [0.51], [0.9]], len(problem.names), axis=1)
    assert problem.transform(u)[:, 0].tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize(("key", "near"), [("dist", "dists"), ("group", "groups"), ("corr", "")])
def test_no_key_of_a_salib_problem_is_ignored_in_silence(key, near):
    with pytest.warns(gsa.DesignWarning, match=f"key '{key}' was ignored.*{near}"):
        gsa.Problem.from_salib({"names": ["a"], "bounds": [[1, 3]], key: ["norm"]})


def test_an_input_that_a_formula_leaves_out_is_named():
    with pytest.warns(gsa.ModelWarning, match="input 'E'.*Did you mean 'E' where it has 'e'"):
        gsa.formula("e*L", ["E", "L"])


@pytest.mark.parametrize("name", ["# of wells", "#of wells", "% of clay", "# per hectare"])
def test_a_name_may_start_like_a_comment(name):
    text = f"name,low,high\nrate,0,1\n{name},1,9\n# of these, depth is least sure\ndepth,0,1\n"
    assert gsa.read_inputs(Source("f", text.encode())).names == ("rate", name, "depth")


def test_another_tools_table_of_inputs_is_told_what_to_rename():
    text = b"parnme,partrans,parval1,parlbnd,parubnd\nk,log,1.0,0.01,100.0\nr,fixed,1.0,0.5,1.5\n"
    with pytest.raises(ValueError, match=r"parlbnd.*Rename .* 'low' and 'high'"):
        gsa.read_inputs(Source("f", text))


@pytest.mark.parametrize("count", [stats.zipf(2.5), stats.zipf(4, loc=3), stats.logser(0.9)])
def test_a_count_with_a_long_tail_has_scipys_quantiles(count):
    u = np.array([0.01, 0.5, 0.9, 0.999])
    problem = gsa.Problem({"size": count})
    np.testing.assert_array_equal(problem.transform(u[:, None]).ravel(), count.ppf(u))
    assert problem.transform([[1.0]]).item() <= 2**20 + 3


def test_a_tail_that_is_too_long_is_refused_by_name():
    with pytest.raises(ValueError, match=r"'size'.*too long"):
        gsa.Problem({"size": stats.zipf(1.3)})


@pytest.mark.parametrize(
    ("spec", "bounds"), [("10.3f", (1e-5, 4e-4)), (".0f", (0.6, 1.4)), (".2e", (1000, 1004))]
)
def test_a_format_that_erases_an_input_is_refused_before_any_run(spec, bounds):
    program = gsa.Program(["no such program", f"{{{{k:{spec}}}}}"])
    with pytest.raises(ValueError, match="'k' takes a single value"):
        gsa.analyze(program, gsa.Problem({"k": bounds}), n=2)


def test_one_that_leaves_few_values_is_warned_of():
    program = gsa.Program(["solve", "{{k:.1f}}", "{{n:.0f}}"])
    with pytest.warns(gsa.ModelWarning, match="'k' takes only about 4 values") as said:
        program.check_inputs(gsa.Problem({"k": (0, 0.3), "n": stats.randint(1, 4)}))
    assert len(said) == 1


def read(tmp_path, text, pattern=None):
    (tmp_path / "out").write_text(text)
    return program_outputs.read(
        tmp_path / "out", program_outputs.compiled(pattern and {"y": pattern})
    )


@pytest.mark.parametrize(
    ("text", "value"), [("1.25-104", 1.25e-104), ("-.5+101", -0.5e101), ("1.5D-104", 1.5e-104)]
)
def test_fortrans_three_digit_exponents(tmp_path, text, value):
    assert read(tmp_path, text) == value
    assert read(tmp_path, f"dose = {text} Sv", r"dose = (\S+)") == {"y": value}


@pytest.mark.parametrize("last", ["NaN", "*******", "-2.5", "Infinity", "2.5E-03", "2.5-104"])
def test_a_pattern_never_takes_an_earlier_line_or_part_of_a_number(tmp_path, last):
    with pytest.raises(ValueError, match=r"cannot read the later|takes only"):
        read(tmp_path, f"step 1: T = 1.5 K\nstep 2: T = {last} K\n", r"step \d+: T = ([\d.]+)")


def test_other_lines_after_the_last_match_do_no_harm(tmp_path):
    text = "layer 1 = 3.5\nlayer 2 = -0.5\n***** end, residual NaN *****\n"
    assert read(tmp_path, text, r"layer 1 = ([\d.]+)") == {"y": 3.5}


@pytest.mark.parametrize("place", ["project/flow.txt", "project/out/flow.txt"])
def test_an_old_output_in_a_copied_folder_is_no_result(tmp_path, place):
    (tmp_path / "project" / "out").mkdir(parents=True)
    (tmp_path / place).write_text("1.4")
    program = gsa.Program(
        [sys.executable, "-Sc", "0"], outputs=place, files=["project"], base=tmp_path
    )
    with pytest.raises(ProgramError, match=r"wrote no flow\.txt"):
        program({})
    assert (tmp_path / place).exists()


@pytest.mark.parametrize("radial", [False, True])
def test_morris_keeps_the_steps_whose_ends_worked(radial):
    problem, slopes = gsa.Problem({f"x{k}": (0, 1) for k in range(40)}), np.arange(40.0)
    design = gsa.sample(problem, "morris", n=8, radial=radial, rng=0)
    y = np.where(np.arange(design.runs) % 17 == 5, np.nan, design.x @ slopes)
    with pytest.warns(gsa.OutputWarning, match="steps to and from them were dropped"):
        result = gsa.estimate(design, y, on_failure="drop")
    np.testing.assert_allclose(result.measures["mu"], slopes, atol=1e-9)
    np.testing.assert_allclose(result.interval().measures["mu"].high, slopes, atol=1e-9)


@pytest.mark.parametrize("digits", [2, 3])
def test_a_rounded_salib_morris_sample(digits):
    from SALib.sample import morris

    problem = {"num_vars": 3, "names": list("abc"), "bounds": [[0, 1]] * 3}
    x = morris.sample(problem, 20, seed=1).round(digits)
    found = gsa.estimate_from_salib(problem, linear(x), x=x, method="morris").measures["mu_star"]
    np.testing.assert_allclose(found, [1, 2, 0], rtol=10.0**-digits)


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({"seed": 1}, "called rng"),
        ({"precision": 0.1}, "option of 'auto'"),
        ({"method": "sobol"}, "mean 'saltelli'"),
        ({"samplr": "lhs"}, "mean 'sampler'"),
    ],
)
def test_a_near_miss_gets_a_suggestion(options, advice):
    with pytest.raises(ValueError, match=advice):
        gsa.analyze(linear, CUBE, n=8, **options)


def test_a_file_has_the_format_that_its_ending_names(tmp_path):
    race = "compare", "ishigami", "--methods", "ia", "--budgets", "100", "200", "--repeats", "2"
    assert main([*race, f"--figure={tmp_path / 'e.pdf'}", f"--out={tmp_path / 't.tsv'}"]) == 0
    assert (tmp_path / "e.pdf").read_bytes().startswith(b"%PDF")
    assert pd.read_csv(tmp_path / "t.tsv", sep="\t").shape[1] > 3
    with pytest.raises(ValueError, match=r"End it in \.csv"):
        gsa.write_table(CUBE.to_frame(), tmp_path / "t.json")
