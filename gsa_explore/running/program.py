"""A program in any language as a model: fill in its input file, start it, read its outputs."""

import contextlib
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from gsa_explore.core.notes import ModelWarning, warn
from gsa_explore.core.problem import Problem
from gsa_explore.inputs.marginals import Categorical, quantile_of
from gsa_explore.running import on_windows, process_tree, program_outputs, script_in_browser
from gsa_explore.running.failures import ending
from gsa_explore.support.browser import IN_BROWSER
from gsa_explore.support.errors import listing, one_of

PLACEHOLDER = re.compile(r"\{\{(?!\{)\s*([^{}\n]+?)\s*\}\}")
PYTHON = "{{python}}"
PRINTED, ERRORS = "stdout.log", "stderr.log"
FEWEST_VALUES = 10
TAIL = 700  # characters of error output that a failure keeps
SETTINGS = "command", "template", "outputs", "input_file", "patterns", "files", "keep"

Place = str | os.PathLike[str]


class ProgramError(RuntimeError):
    """One run of a program failed."""


class Program:
    """A model that is a command. Each run has a folder of its own, and values stay text.

    Parameters
    ----------
    command : str or list of str
        Its words. They may hold placeholders, as the template does.
    template : path, optional
        The program's input file, with `{{name}}` or `{{name:.4f}}` for each input.
    outputs : str, optional
        The file to read. By default, what the program prints.
    input_file : str, optional
        The name of the filled copy. By default the template's, less any ".template".
    patterns : dict, optional
        A regular expression for each output, where they stand among other text.
    files : list of path
        To copy into each run's folder.
    keep : path, optional
        A folder in which to keep the runs' folders.
    base : path
        Where paths start from.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> program = gsa.Program(["{{python}}", "-c", "print(2 * {{a}})"])
    >>> result = gsa.analyze(program, gsa.Problem({"a": (0, 1)}), "morris", n=2, rng=1)
    >>> result.measures["mu_star"].round(3)
    array([2.])
    """

    def __init__(
        self,
        command: str | Sequence[Place],
        template: Place | None = None,
        outputs: str | None = None,
        *,
        input_file: str | None = None,
        patterns: Mapping[str, str] | None = None,
        files: Sequence[Place] = (),
        keep: Place | None = None,
        base: Place = ".",
    ):
        home = Path(base).absolute()
        self._template, self._input_file = "", None
        if template is not None:
            path = _existing(home, template, "template", Path.is_file)
            # Bytes that are not UTF-8, and line endings, pass through unchanged.
            self._template = path.read_bytes().decode(errors="surrogateescape")
            name = path.name.removesuffix(".template") if input_file is None else input_file
            self._input_file = _inside("input_file", name)
        self._output_file = PRINTED if outputs is None else _inside("outputs", outputs)
        self._patterns = program_outputs.compiled(patterns)
        if not isinstance(files, list | tuple):
            raise ValueError(f"files must be a list of paths, not {files!r}.")
        self._files = [_existing(home, each, "file", Path.exists) for each in files]
        self._keep = None if keep is None else home / _text("keep", keep)
        own = [self._input_file, self._output_file, *(each.name for each in self._files)]
        if own.count(self._output_file) > 1:
            raise ValueError(
                f"{self._output_file} would be there before the program ran, and could pass for "
                "its outputs. Give the outputs a file of their own."
            )
        first, *rest = _words(command)
        if Path(found := on_windows.program_in(home, first)).name not in own:
            first = found
        self._command = [_located(word, home, own) for word in (first, *rest)]

    @classmethod
    def from_file(cls, path: Place) -> "Program":
        """Read a program's settings from a file.

        Parameters
        ----------
        path : path
            A TOML file with the parameters of `Program`. Its paths start from its own folder.

        Returns
        -------
        Program
        """
        file = _existing(Path(), path, "program file", Path.is_file)
        try:
            settings = tomllib.loads(file.read_text(encoding="utf-8-sig"))
            for key in settings:
                one_of("setting", key, SETTINGS)
            return cls(settings.pop("command", []), **settings, base=file.parent)
        except ValueError as error:
            raise ValueError(f"In {file}: {error}") from None

    def __repr__(self) -> str:
        return f"Program({self._command!r})"

    @property
    def made_of(self) -> tuple[list[Any], list[Path]]:
        """Its settings, and the files that it is known to read."""
        paths = [Path(word) for word in self._command if os.path.isfile(word)] + self._files
        words = [os.path.basename(word) if os.path.isfile(word) else word for word in self._command]
        return [words, self._template, self._output_file, self._patterns], paths

    @property
    def _in_command(self) -> list[str]:
        return [each for word in self._command[1:] for each in PLACEHOLDER.findall(word)]

    def check_inputs(self, problem: Problem) -> None:
        """Before any run: every placeholder is an input, and every input reaches the program."""
        texts, names = [self._template, *self._command[self._command[0] == PYTHON :]], problem.names
        used: dict[str, set[str]] = {}
        for name, spec in (_split(each, names) for t in texts for each in PLACEHOLDER.findall(t)):
            used.setdefault(name, set()).add(spec)
        for name in used.keys() - problem.fixed.keys():
            _check_digits(name, problem.inputs[name], used[name])
        for name, _ in (_split(each, names) for each in self._in_command):
            labels = getattr(problem.inputs.get(name), "labels", ())
            on_windows.check_stay_text(self._command[0], map(str, labels))
        if not used:
            raise ValueError(
                "Neither the template nor the command holds an input. Write each in double "
                f"braces, as in {{{{{names[0]}}}}}."
            )
        if unused := [name for name in names if name not in used]:
            warn(
                f"The program is never given the input {listing(unused)}, which so has no effect.",
                ModelWarning,
            )

    def __call__(self, inputs: Mapping[str, Any]) -> Any:
        """The outputs of one run, from a dict of its inputs."""
        if not isinstance(inputs, Mapping):
            raise ValueError(f"A Program takes one run as a dict, not {type(inputs).__name__}.")
        first, *rest = self._command
        command = [sys.executable if first == PYTHON else _filled(first, inputs)]
        command += [_filled(word, inputs) for word in rest]
        with self._folder() as folder:
            for path in self._files:
                (shutil.copytree if path.is_dir() else shutil.copy)(path, folder / path.name)
            (folder / self._output_file).unlink(missing_ok=True)  # a copied folder may hold one
            if self._input_file:
                content = _filled(self._template, inputs).encode(errors="surrogateescape")
                (folder / self._input_file).parent.mkdir(parents=True, exist_ok=True)
                (folder / self._input_file).write_bytes(content)
            command[0] = on_windows.on_path(on_windows.program_in(folder, command[0]))
            values = (_filled(f"{{{{{each}}}}}", inputs) for each in self._in_command)
            on_windows.check_stay_text(command[0], values)
            return self._run(command, folder)

    def _run(self, command: list[str], folder: Path) -> Any:
        with (folder / PRINTED).open("wb") as printed, (folder / ERRORS).open("wb") as errors:
            try:
                status = (script_in_browser.call if IN_BROWSER else process_tree.call)(
                    command, cwd=folder, stdin=subprocess.DEVNULL, stdout=printed, stderr=errors
                )
            except OSError as error:
                raise ProgramError(f"Cannot start {command[0]!r}: {error.strerror}.") from None
        fault = ""
        if status == 0:
            try:
                return program_outputs.read(folder / self._output_file, self._patterns)
            except ValueError as error:
                fault = f", but {error}"
        message = f"The program {ending(status)}{fault}."
        if self._keep is not None:
            message += f" Its files are in {folder}."
        if said := _tail(folder / ERRORS) or _tail(folder / PRINTED):
            message += f" It said: {said}"
        raise ProgramError(message)

    @contextlib.contextmanager
    def _folder(self) -> Iterator[Path]:
        if home := self._keep or os.environ.get(process_tree.SCRATCH):
            os.makedirs(home, exist_ok=True)
        folder = Path(tempfile.mkdtemp(prefix="run-", dir=home))
        try:
            yield folder
        finally:
            if self._keep is None:
                shutil.rmtree(folder, ignore_errors=True)


def _text(setting: str, value: Any) -> str:
    if not isinstance(value, str | os.PathLike):
        raise ValueError(f"{setting} must be text, not {value!r}.")
    return str(value)


def _existing(home: Path, place: Place, what: str, test: Callable[[Path], bool]) -> Path:
    path = home / _text(f"The {what}'s path", place)
    if len(str(place)) > 1000 or not os.path.exists(path) or not test(path):
        raise ValueError(f"There is no {what} {str(place)[:200]!r}. Give the path of a file.")
    return path


def _inside(setting: str, name: str) -> str:
    path = Path(_text(setting, name))
    if path.anchor or ".." in path.parts or not path.parts:
        raise ValueError(f"{setting} must name a file inside the run's own folder, not {name!r}.")
    return str(path)


def _words(command: Any) -> list[str]:
    if isinstance(command, str):
        command = shlex.split(command.replace("\\", "\\\\") if os.name == "nt" else command)
        if operators := {"<", ">", ">>", "2>", "|", "&&", ";"}.intersection(command):
            raise ValueError(
                f"The command has {min(operators)!r}, but no shell is involved. Put those steps "
                "in a script, and name the script."
            )
    if not isinstance(command, list | tuple) or not command:
        raise ValueError("command must be a list of words, such as ['./solver', 'input.txt'].")
    return [_text("Each word of the command", word) for word in command]


def _located(word: str, home: Path, own: list[str | None]) -> str:
    """The command starts in the run's folder, so a file that is elsewhere needs its full path."""
    is_elsewhere = str(Path(word)) not in own and os.path.isfile(home / word)
    return str(home / word) if is_elsewhere else word


def _split(placeholder: str, names: Any) -> tuple[str, str]:
    """The input's name, which may itself hold a colon, and the format."""
    name, _, spec = placeholder.rpartition(":")
    if placeholder in names or name not in names:
        return one_of("input in the template or command:", placeholder, names), ""
    return name, spec


def _filled(text: str, inputs: Mapping[str, Any]) -> str:
    def written(match: re.Match[str]) -> str:
        name, spec = _split(match[1], inputs)
        return _written(inputs[name], spec)

    return PLACEHOLDER.sub(written, text)


def _written(value: Any, spec: str) -> str:
    # A program that reads an integer would refuse "3.0".
    is_whole = not isinstance(value, str) and value % 1 == 0 and abs(value) < 2**53
    return format(int(value) if is_whole and spec[-1:] in ("", "d") else value, spec)


def _check_digits(name: str, distribution: Any, specs: set[str]) -> None:
    """A format with too few digits hands the program other values than the design has."""
    if "" in specs or (isinstance(distribution, Categorical) and not distribution.is_numeric):
        return
    values = np.asarray(quantile_of(distribution)(np.linspace(0.005, 0.995, 100) ** 1.01), float)
    try:
        written = [
            [float(_written(v, spec).rstrip("%")) for v in values.tolist()] for spec in specs
        ]
    except ValueError:  # it is no plain number, or the first run will say what is wrong
        return
    kept = max(len(set(each)) for each in written)
    said = f"Written as {{{{{name}:{min(specs)}}}}}, the input {name!r} takes"
    if kept == 1 < len(set(values)):
        raise ValueError(f"{said} a single value. Give it more digits, or the format '.6e'.")
    if kept < min(FEWEST_VALUES, len(set(values))):
        warn(f"{said} only about {kept} values. If that is not meant, use '.6e'.", ModelWarning)


def _tail(path: Path) -> str:
    with path.open("rb") as stream:
        stream.seek(max(0, path.stat().st_size - TAIL))
        return stream.read().decode(errors="replace").strip()
