import pytest

import gsa_explore as gsa
from gsa_explore.cli import main
from gsa_explore.cli.advice import reworded


def test_advice_in_a_commands_terms():
    text = "Bad. Sample with replicates=8. Use on_failure='drop'.\n"
    text += "Or failure_code=-1e+30."
    assert reworded(text, ["on_failure", "failure_code"]) == (
        "Bad. Use --on-failure drop.\nOr --failure-code=-1e+30."
    )


def test_the_commands_report_advises_no_python_keyword(tmp_path):
    model, report = gsa.models.ishigami(), tmp_path / "report.html"
    gsa.Study.create(tmp_path / "study", gsa.sample(model.problem, n=64, rng=0)).run(model)
    assert main(["analyze", str(tmp_path / "study"), "--report", str(report)]) == 0
    page = report.read_text(encoding="utf-8")
    assert ("usually too wide" in page, "replicates=" in page) == (True, False)


@pytest.mark.filterwarnings("always::gsa_explore.GsaWarning")
@pytest.mark.parametrize(
    ("methods", "advice"),
    [
        (["saltelli:n=100"], "Use METHOD:n=64 or METHOD:n=128, or METHOD:sampler=lhs."),
        (["rank:sampler=sobol"], "'rank (sampler=sobol)' cannot run"),
        (["rank:sampler=sobol", "ia"], "Use METHOD:sampler=random"),
    ],
)
def test_compare_advises_in_its_own_terms(methods, advice, capsys):
    main(["compare", "ishigami", "--budgets", "500", "--repeats", "2", "--methods", *methods])
    said = "".join(capsys.readouterr())
    assert advice in said
    assert "summary()" not in said


def test_compare_leaves_a_models_error_as_it_is(tmp_path, capsys):
    (tmp_path / "m.py").write_text("def f(a): raise ValueError('method=1, n=2')")
    (tmp_path / "inputs.txt").write_text("a 0 1")
    main(["compare", "--model", f"{tmp_path}/m.py:f", "--inputs", f"{tmp_path}/inputs.txt"])
    assert "ValueError: method=1, n=2" in capsys.readouterr().err
