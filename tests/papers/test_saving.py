import itertools
import re

import pytest
from matplotlib.image import imread

from gsa_explore import papers
from gsa_explore.cli import main
from gsa_explore.papers.experiment import EXPERIMENTS
from gsa_explore.plots.large_type import enlarged

NAME = "prieur-pick-freeze"


def written(folder, *options):
    assert main(["figures", NAME, "--out", str(folder), *options]) == 0
    (picture,) = (path for path in folder.iterdir() if path.suffix not in (".csv", ".json"))
    assert (folder / f"{NAME}.csv").exists()
    return picture


def test_a_png_has_the_pixels_asked_for_in_either_type(tmp_path):
    assert imread(written(tmp_path)).shape[:2] == (440, 900)
    assert imread(written(tmp_path, "--dpi", "50")).shape[:2] == (220, 450)
    assert imread(written(tmp_path, "--dpi", "50", "--large-type")).shape[1] == 450


def test_vector_files_have_the_documented_width_and_fonts(tmp_path):
    svg = written(tmp_path / "svg", "--format", "svg").read_text(encoding="utf-8")
    assert re.search(r'<svg [^>]*width="648pt"', svg)
    pdf = written(tmp_path / "pdf", "--format", "pdf", "--large-type").read_bytes()
    assert re.search(rb"/MediaBox \[ 0 0 432 ", pdf)
    assert b"/FontFile2" in pdf


def test_large_type_leaves_the_figure_as_it_was(tmp_path):
    figure = papers.figure(NAME)
    figure.save(tmp_path, large_type=True)
    after = figure.save(tmp_path)[0].read_bytes()
    assert after == papers.figure(NAME).save(tmp_path)[0].read_bytes()


def test_bad_settings_are_refused_before_anything_is_written(tmp_path, capsys):
    for dpi in "0", "100000":
        assert main(["figures", "--out", str(tmp_path / "new"), "--dpi", dpi]) == 1
        assert "between 30 and 1200" in capsys.readouterr().err
    with pytest.raises(ValueError, match="format"):
        papers.figure(NAME).save(tmp_path / "new", format="jpg")
    assert not (tmp_path / "new").exists()


def lettering(figure):
    yield from (*figure.texts, *figure.legends)
    for ax in figure.axes:
        yield from (*ax.texts, *filter(None, [ax.get_legend()]))
        for axis in ax.xaxis, ax.yaxis:
            low, high = sorted(axis.get_view_interval())
            yield axis.label
            yield from (t.label1 for t in axis.get_major_ticks() if low <= t.get_loc() <= high)


USUAL = "azzini-fig2", "azzini-fig3"


@pytest.mark.parametrize(
    "name",
    [pytest.param(n, marks=[] if n in USUAL else [pytest.mark.exhaustive]) for n in EXPERIMENTS],
)
def test_large_type_is_neither_cut_off_nor_overlapping(name):
    figure = enlarged(papers.figure(name).figure)
    figure.draw_without_rendering()
    boxes = {each: each.get_window_extent() for each in lettering(figure)}
    boxes = {each: box.padded(-1) for each, box in boxes.items() if min(box.size) > 2}
    assert len(boxes) > 8
    assert [e for e, box in boxes.items() if figure.bbox.count_contains(box.corners()) < 4] == []
    assert [
        (a, b) for a, b in itertools.combinations(boxes, 2) if boxes[a].overlaps(boxes[b])
    ] == []
