"""Write a student copy of the course, with no solutions, a solved copy, and assignments."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")


def run(options: argparse.Namespace) -> None:
    from gsa_explore.course.editions import refuse_existing, write_kit
    from gsa_explore.course.slides.decks import write_slides

    refuse_existing(slides := options.out / "slides")
    written = write_kit(options.out)
    write_slides(slides)
    print("Wrote {}, {}, {} and {}".format(*written, slides))
