"""Controls in, picture out: what every explorer shares."""

import base64
import contextlib
import functools
import html
import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import Any, ClassVar

import ipywidgets as widgets
from traitlets import TraitError, Unicode

from gsa_explore.core.notes import GsaWarning
from gsa_explore.explorers import controls, number_boxes
from gsa_explore.explorers.advice import for_the_panel
from gsa_explore.plots import canvas
from gsa_explore.plots.live import LivePicture
from gsa_explore.support.errors import SizeError, one_of

MARGINS = {"left": 0.095, "right": 0.985, "bottom": 0.14, "top": 0.85, "wspace": 0.28}
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


class _Image(widgets.Image):
    # The browser's side sets a tooltip only on a widget whose description is empty.
    description = Unicode("").tag(sync=True)


class Explorer(ABC):
    """The base of the live pictures.

    A subclass names its controls, computes from their values, and draws what it computed. The first
    line of its docstring describes the picture.

    Parameters
    ----------
    **settings
        The controls' starting values, by name.

    Attributes
    ----------
    data
        What the picture shows.
    caption, message : str
        A sentence with the key numbers, and any complaint.
    downloads : dict
        The files on offer, by name.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.FloodRisk(crest=54.5)
    >>> explorer.set(crest=55)
    >>> explorer.settings
    {'crest': 55.0}
    >>> explorer.close()
    """

    rows: ClassVar[int] = 1
    panels: ClassVar[int] = 2
    height: ClassVar[float] = 3.6
    is_slow = False  # then a slider acts on release, and the explorer says it is busy
    slow_controls: ClassVar[tuple[str, ...]] = ()  # the same, for these controls alone
    margins: ClassVar[dict[str, Any]] = {}
    if_runs_fail = ""  # what the reader can do about it

    @abstractmethod
    def make_controls(self) -> dict[str, widgets.Widget]: ...

    @abstractmethod
    def compute(self, *args: Any, **settings: Any) -> Any:
        """Takes the controls' values by name. A ValueError becomes a message to the student."""

    @abstractmethod
    def draw(self, data: Any) -> str:
        """Draw on `self.axes`, which are empty, and return a sentence with the key numbers."""

    def make_buttons(self) -> dict[str, widgets.Widget]:
        """Buttons and the like, which act when used and hold no setting."""
        return {}

    def make_reset(self) -> widgets.Widget | None:
        return controls.button("Reset", self.reset, is_main=False)

    def prompt(self) -> str:
        """What stands beside the buttons, unless a message does."""
        return ""

    def files(self, data: Any) -> dict[str, bytes]:
        """What can be downloaded, by file name."""
        return {}

    def make_canvas(self) -> None:
        self.figure, self.axes = canvas.new_figure(
            self.rows, self.panels, height=self.height, fit=False, **(MARGINS | self.margins)
        )
        self.figure.set_dpi(canvas.SHARP * canvas.DPI)
        self._picture = LivePicture(self.figure)

    def render(self, data: Any) -> tuple[str, bytes]:
        """The caption and the PNG."""
        for ax in self.axes:
            canvas.wipe(ax)
        return self.draw(data), self._picture.png()

    def caption_markup(self) -> str:
        return f"<i>{html.escape(self.description)}</i> {html.escape(self.caption)}"

    def words_shown(self) -> str:
        """All that stands under the picture, as HTML."""
        return f"<div>{self.caption_markup()}</div>{_alert(self.message)}"

    def __init__(self, **settings: Any):
        self.controls = self.make_controls()
        self.make_canvas()
        self.data: Any = None
        self.message = self.caption = ""
        self._paused = False
        self._refusal: ValueError | None = None
        size = {"width": f"{canvas.WIDTH * canvas.DPI:.0f}px", "max_width": "100%"}
        self.image = _Image(format="png", layout=size)
        self._text = widgets.HTML(layout=size)
        self._links = widgets.HTML(layout=size)
        self.downloads: dict[str, bytes] = {}
        self.buttons = self.make_buttons()
        self.reset_button = self.make_reset()
        shown = [
            number_boxes.with_box(control, functools.partial(self._on_typed, name))
            for name, control in self.controls.items()
        ]
        above = [
            widgets.Box(list(filter(None, row)), layout={"flex_flow": "row wrap", **size})
            for row in ([*shown, self.reset_button], self.buttons.values())
        ]
        # Whoever presses a button is looking at it, and the caption may be off the screen.
        self.notice: widgets.HTML | None = None
        if self.buttons:
            self.notice = widgets.HTML(layout={"flex": "1 1 560px", "min_width": "0"})
            row = list(self.buttons.values())
            after = 1 + row.index(self.buttons.get("stop", self.buttons.get("run", row[-1])))
            above[1].children = (*row[:after], self.notice, *row[after:])
        look = widgets.HTML(f"<style>{number_boxes.STYLE}</style>", layout={"display": "none"})
        self.widget = widgets.VBox([*above, self.image, look, self._links, self._text])
        for control in self.controls.values():
            if self._is_slow(control) and hasattr(control, "continuous_update"):
                control.continuous_update = False
            control.observe(self._on_change, "value")
        try:
            self.set(**settings)
        except ValueError:
            self.close()
            raise
        self._start = self.settings

    @property
    def description(self) -> str:
        return (type(self).__doc__ or "").strip().splitlines()[0]

    @property
    def settings(self) -> dict[str, Any]:
        """The controls' values, by name."""
        return {name: control.value for name, control in self.controls.items()}

    @property
    def png(self) -> bytes:
        """The picture on show."""
        return bytes(self.image.value)

    def set(self, **settings: Any) -> None:
        """Move several controls, and draw once.

        Parameters
        ----------
        **settings
            Their new values, by name.
        """
        try:
            with self._pausing():
                for name, value in settings.items():
                    move(name, self.controls[one_of("control", name, self.controls)], value)
        finally:
            self.refresh()

    def reset(self) -> None:
        """Go back to the starting values."""
        with self.busy():
            self.set(**self._start)

    @contextlib.contextmanager
    def _pausing(self) -> Iterator[None]:
        self._paused = True
        try:
            yield
        finally:
            self._paused = False

    def _is_slow(self, control: widgets.Widget) -> bool:
        return self.is_slow or any(control is self.controls[name] for name in self.slow_controls)

    def _on_typed(self, name: str, text: str) -> None:
        try:
            value = number_boxes.value_typed(self.controls[name], text)
        except ValueError as error:
            return self._say(str(error))
        self._say("")
        self.controls[name].value = value

    def _on_change(self, change: Any) -> None:
        if not self._paused:
            with self.busy() if self._is_slow(change.owner) else contextlib.nullcontext():
                self.refresh()
                if isinstance(self._refusal, SizeError):
                    self._make_room_for(change.owner)

    def _make_room_for(self, moved: widgets.Widget) -> None:
        """Move one other slider, as little as will let the reader's choice be computed."""
        moves = []
        for name, control in self.controls.items():
            if control is not moved and isinstance(control, number_boxes.SLIDERS):
                stops = number_boxes.stops(control)
                here = sum(each < control.value for each in stops if not isinstance(each, str))
                moves += [(abs(k - here) / len(stops), name, v) for k, v in enumerate(stops)]
        for _, name, value in sorted(moves, key=lambda move: move[0]):
            if self._allows(self.settings | {name: value}):
                self.set(**{name: value})
                other = self.controls[name]
                return self._say(
                    f"To allow that, “{other.description}” has moved to "
                    f"{number_boxes.label_of(other)}. {self.message}".strip()
                )

    def _allows(self, settings: dict[str, Any]) -> bool:
        with contextlib.suppress(ValueError), warnings.catch_warnings(action="ignore"):
            self.try_out(settings)
            return True
        return False

    def try_out(self, settings: dict[str, Any]) -> None:
        """Raises a ValueError if they would be refused."""
        self.compute(**settings)

    def refresh(self) -> None:
        with self.reporting():
            self.show(self.compute(**self.settings))

    def show(self, data: Any) -> None:
        self.caption, png = self.render(data)
        self.data = data
        with self.image.hold_sync():
            self.image.value = png
            # The widget has no alt text. Screen readers take its title instead.
            self.image.tooltip = f"{self.description} {self.caption}"
        self.downloads = self.files(data)
        self._links.value = " · ".join(map(_link, self.downloads, self.downloads.values()))

    def what_is_shown(self) -> str:
        """Said after a refusal."""
        return "The picture still shows the last valid setting." if self.png else ""

    def advised(self, message: object) -> str:
        return for_the_panel(str(message), self.controls, self.if_runs_fail)

    @contextlib.contextmanager
    def reporting(self) -> Iterator[None]:
        """Warnings become a message. So does an invalid setting, which keeps the last picture."""
        self.message, self._refusal = "", None
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", GsaWarning)
            try:
                yield
            except ValueError as error:
                self._refusal = error.with_traceback(None)
                self.message = f"{self.advised(error)} {self.what_is_shown()}"
            except KeyboardInterrupt:
                self._say("Interrupted. The picture still shows the setting before.")
                raise
        said = [self.message, *(self.advised(warning.message) for warning in caught)]
        self._say(" ".join(dict.fromkeys(said)).strip())

    @contextlib.contextmanager
    def busy(self) -> Iterator[None]:
        """Shows that slow work is under way. Whatever is said next replaces it."""
        self.show_work()
        try:
            yield
        finally:
            self._say(self.message)

    def show_work(self, markup: str = "") -> None:
        (self.notice or self._text).value = f'<div role="status"><b>Working…</b>{markup}</div>'

    def _say(self, message: str) -> None:
        self.message = message
        alert, caption = _alert(message), self.caption_markup()
        if self.notice:
            prompt = f'<div role="status" style="margin:6px">{html.escape(self.prompt())}</div>'
            self.notice.value = _plain(alert or prompt)
        self._text.value = _plain(caption if self.notice else caption + alert)

    def close(self) -> None:
        """Free the widgets."""
        for widget in self.widget, *self.controls.values():
            controls.close_with_parts(widget)

    def __repr__(self) -> str:
        return f"{type(self).__name__}: {self.description} Run the cell to use its controls."

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        # A live notebook shows the widget, and a saved one the picture.
        # ipywidgets 7, which Colab has, does not offer its own bundle.
        view = {"version_major": 2, "version_minor": 0, "model_id": self.widget.model_id}
        bundle: dict[str, Any] = {WIDGET_VIEW: view, "text/plain": repr(self)}
        if self.png:
            bundle["image/png"] = self.png
        shown = (
            canvas.shown_as(self.figure, f"{self.description} {self.caption}") if self.png else {}
        )
        return bundle, {"image/png": shown}


def _alert(message: str) -> str:
    box = "border-left:4px solid #D55E00;padding-left:8px;margin-top:4px"
    return f'<div role="alert" style="{box}">{html.escape(message)}</div>' if message else ""


def _plain(markup: str) -> str:
    return f'<div class="tex2jax_ignore mathjax_ignore" style="line-height:1.4">{markup}</div>'


def table_markup(title: str, table: Any, notes: Iterable[str] = ()) -> str:
    """A pandas table under its title. All of it is escaped."""
    under = "".join(f"<div>{html.escape(note)}</div>" for note in notes)
    return _plain(
        f'<div class="jp-RenderedHTMLCommon"><b>{html.escape(title)}</b>'
        f"{table.to_html(index=False, border=0)}{under}</div>"
    )


def _link(name: str, content: bytes) -> str:
    address = f"data:application/octet-stream;base64,{base64.b64encode(content).decode()}"
    look = "color:var(--jp-content-link-color,#0072B2);text-decoration:underline"
    return f'<a download="{name}" href="{address}" style="{look}">Download {name}</a>'


def move(name: str, control: widgets.Widget, value: Any) -> None:
    try:
        # A slider would silently stop at its end.
        if hasattr(control, "min") and not control.min <= value <= control.max:
            raise TraitError(f"it runs from {control.min} to {control.max}")
        # And one for whole numbers would silently round.
        if isinstance(control, widgets.IntSlider | widgets.BoundedIntText) and value % 1:
            raise TraitError("it takes whole numbers")
        control.value = value
    except (TraitError, TypeError) as error:
        raise ValueError(f"The control {name!r} cannot be set to {value!r}: {error}.") from None
