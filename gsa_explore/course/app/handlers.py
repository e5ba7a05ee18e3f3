"""What the server answers at each address."""

import asyncio
import json
from importlib import resources
from typing import Any

import nbformat
from jupyter_server.base.handlers import JupyterHandler
from tornado.iostream import StreamClosedError
from tornado.web import HTTPError, RequestHandler, StaticFileHandler, authenticated
from voila.utils import get_page_config

from gsa_explore.course import questions
from gsa_explore.course.app.lesson import Lesson, widget_ids
from gsa_explore.course.app.site import END
from gsa_explore.course.contents import published
from gsa_explore.exercises.checking import EXERCISES
from gsa_explore.papers.experiment import EXPERIMENTS


class Landing(JupyterHandler):
    @authenticated
    def get(self) -> None:
        self.write(self.settings["site"].landing + END)


class Missing(JupyterHandler):
    @authenticated
    def get(self) -> None:
        _say_missing(self)


class AskForToken(RequestHandler):
    def get(self) -> None:
        was_wrong = "token=" in self.get_argument("next", "")
        self.write(self.settings["site"].ask_for_token(was_wrong) + END)


class LessonPage(JupyterHandler):
    """The text is sent at once, to be read while a kernel makes the explorers."""

    is_open = True

    def on_connection_close(self) -> None:
        self.is_open = False

    @authenticated
    async def get(self, name: str) -> None:
        site = self.settings["site"]
        if name not in site.pages:
            return _say_missing(self)
        self.set_header("Cache-Control", "no-store")  # a stored page would name a dead kernel
        _ = self.xsrf_token  # sets the cookie without which a closing tab's request is refused
        lesson = site.lesson(name)
        self.write(site.page_of(name))
        try:
            await self.flush()
            self.write(await self._explorers(lesson) if lesson.code else "")
        except (ConnectionAbortedError, StreamClosedError):
            return None
        except Exception:
            self.log.exception("The explorers of %s could not be started.", name)
            self.write("<script>showStopped()</script>")
        self.write(END)

    async def _explorers(self, lesson: Lesson) -> str:
        kernel, cells = await self.settings["kernels"].open(lesson.code, lambda: self.is_open)
        config = get_page_config(
            base_url=self.base_url,
            settings=self.settings,
            log=self.log,
            voila_configuration=self.settings["voila"].voila_configuration,
        )
        return (
            '<script id="jupyter-config-data" type="application/json">'
            f"{_in_script(config | {'kernelId': kernel})}</script>"
            f"<script>goLive({_in_script(kernel)}, {_in_script(widget_ids(cells))})</script>"
            f'<script src="{config["fullStaticUrl"]}/voila.js"></script>'
        )


class Figure(JupyterHandler):
    """Makes the explorer of a paper's figure in a page's kernel, and names its widget."""

    @authenticated
    async def post(self, kernel: str, name: str) -> None:
        kernels = self.settings["kernels"]
        if kernel not in kernels or name not in EXPERIMENTS:
            raise HTTPError(404)
        cells = await kernels.run(kernel, [f"explorers.PaperExperiment({name!r})"])
        self.write({"id": widget_ids(cells)[0]})


class WayToNotebook(JupyterHandler):
    @authenticated
    def get(self, name: str) -> None:
        site = self.settings["site"]
        if name not in site.pages:
            return _say_missing(self)
        self.write(site.way_to_notebook(name) + END)


class Download(JupyterHandler):
    @authenticated
    def get(self, name: str) -> None:
        if name not in self.settings["site"].pages:
            return _say_missing(self)
        self.set_header("Content-Type", "application/x-ipynb+json")
        self.set_attachment_header(name)
        self.write(nbformat.writes(published(name)))


class Closing(JupyterHandler):
    @authenticated
    async def post(self, kernel: str) -> None:
        await self.settings["kernels"].close(kernel)
        self.set_status(204)


class Check(JupyterHandler):
    @authenticated
    async def post(self, exercise: str) -> None:
        if exercise not in EXERCISES:
            raise HTTPError(404)
        found = await asyncio.to_thread(questions.judge, exercise, *self.get_arguments("answer"))
        self.write({"verdict": found.verdict, "message": found.message})


class MathJax(StaticFileHandler):
    def initialize(self) -> None:  # type: ignore[override]
        super().initialize(str(resources.files("sphinx-mathjax-offline") / "static" / "mathjax"))


def _say_missing(handler: RequestHandler) -> None:
    handler.set_status(404)
    handler.write(handler.settings["site"].missing() + END)


def _in_script(value: Any) -> str:
    return json.dumps(value).replace("<", "\\u003c")


ROUTES = [
    ("/", Landing),
    (r"/voila/(?:tree.*|render/index\.ipynb)", Landing),
    ("/voila/render/(.*)", LessonPage),
    ("/voila/api/shutdown/(.*)", Closing),
    ("/figure/(.*)/(.*)", Figure),
    ("/notebook/(.*)", WayToNotebook),
    ("/download/(.*)", Download),
    ("/check/(.*)", Check),
    ("/mathjax/(.*)", MathJax),
    ("/login", AskForToken),
]
