"""Make a study folder with the runs to do, from a table of inputs."""

import argparse
from pathlib import Path

from gsa_explore.analysis import sample
from gsa_explore.cli import advice, arguments
from gsa_explore.core.samplers import ALL_SAMPLERS
from gsa_explore.files.inputs import read_inputs
from gsa_explore.methods import METHODS, method_named, split_options
from gsa_explore.running import spending
from gsa_explore.running.stages import most_runs
from gsa_explore.studies.study import Study


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", type=Path, metavar="INPUTS", help="CSV, TSV, xlsx or SALib file")
    parser.add_argument("--method", default="saltelli", help=", ".join(METHODS))
    size = parser.add_mutually_exclusive_group(required=True)
    size.add_argument("--budget", type=arguments.count, help="the most model runs")
    size.add_argument("--n", type=arguments.count, help="the base size, in place of a budget")
    parser.add_argument("--seed", type=int, help="default: a new one, which is recorded")
    parser.add_argument("--out", type=Path, required=True, metavar="STUDY", help="a new folder")
    parser.add_argument("--replicates", type=int, default=1, help="independent designs")
    parser.add_argument("--sampler", help=", ".join(ALL_SAMPLERS))
    parser.add_argument("--second-order", action="store_true", help="for saltelli and fast")
    arguments.add_settings(parser, "harmonics=6")
    arguments.add_file_hints(parser)


@advice.rewording(("method", "replicates", "sampler", "second_order"))
def run(options: argparse.Namespace) -> None:
    problem = read_inputs(options.inputs, **arguments.file_hints(options))
    flags = {"sampler": options.sampler, "second_order": options.second_order}
    settings = arguments.settings(options.option) | {k: v for k, v in flags.items() if v}
    split_options(method_named(options.method), settings)
    sizes = {"n": options.n, "budget": options.budget, "replicates": options.replicates}
    design = sample(problem, options.method, rng=options.seed, **sizes, **settings)
    Study.create(options.out, design)
    print(
        problem.to_frame().to_string(
            index=False, float_format="{:.4g}".format, na_rep="-", max_rows=60
        )
    )
    print(f"\n{design}\nWrote {design.runs:,} runs to {options.out / 'runs.csv'}")
    for note in spending.unspent(design):
        print(note)
    if (most := most_runs(design)) > design.runs:
        print(
            f"They are the first stage, of at most {most:,} runs in all. gsa-explore run makes "
            "every stage. For runs made elsewhere, gsa-explore extend STUDY --outputs FILE adds "
            "the next one; FILE must hold the outputs of every stage so far."
        )
