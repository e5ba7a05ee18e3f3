"""Voila's server, which connects widgets to their kernels, with our pages in place of its own."""

import errno
import socket
import tempfile
import threading
import webbrowser
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jupyter_server.utils import url_path_join
from traitlets.config import Config
from voila.app import Voila

from gsa_explore.course.app import handlers
from gsa_explore.course.app.kernels import Kernels
from gsa_explore.course.app.site import Site
from gsa_explore.course.editions import copy_examples
from gsa_explore.course.file_types import correct_file_types

THIS_MACHINE = "127.0.0.1", "localhost"
EVERY_ADDRESS = "", "0.0.0.0", "::"
# Whatever else is installed for JupyterLab would slow each page, and might ask a CDN for more.
EXTENSIONS = [
    "@jupyter-widgets/jupyterlab-manager",
    "@voila-dashboards/widgets-manager7",
    "@voila-dashboards/widgets-manager8",
]


class Server(Voila):
    book = ""

    def init_handlers(self) -> list[Any]:
        site = Site(self.base_url, self.book)
        self.app.settings.update(site=site, kernels=Kernels(self.kernel_manager))
        ours = [(url_path_join(self.server_url, path), kind) for path, kind in handlers.ROUTES]
        return [*ours, *super().init_handlers(), (".*", handlers.Missing)]

    @property
    def display_url(self) -> str:
        host = socket.gethostname() if self.ip in EVERY_ADDRESS else self.ip
        return self._link(self.custom_display_url or self._address(host))

    def launch_browser(self) -> None:
        link = self._link(self._address("localhost" if self.ip in EVERY_ADDRESS else self.ip))
        threading.Thread(target=lambda: webbrowser.get(self.browser or None).open(link)).start()

    def _address(self, host: str) -> str:
        return f"http://{f'[{host}]' if ':' in host else host}:{self.port}{self.base_url}"

    def _link(self, address: str) -> str:
        token = self.identity_provider.token
        return f"{address}?token={quote(token)}" if token else address


def serve(
    ip: str, port: int, open_browser: bool, token: bool, for_voila: list[str], book: str = ""
) -> None:
    correct_file_types()
    with tempfile.TemporaryDirectory() as folder:
        copy_examples(Path(folder))
        config = Config(
            Voila={"ip": ip, "port": port, "open_browser": open_browser, "root_dir": folder},
            VoilaConfiguration={"extension_allowlist": EXTENSIONS},
        )
        server = Server.instance(config=config)
        server.book = book
        server.initialize(for_voila)
        server.auto_token |= token and server.ip not in THIS_MACHINE
        try:
            server.start()
        except OSError as error:
            if isinstance(error, socket.gaierror) or error.errno == errno.EADDRNOTAVAIL:
                raise ValueError(f"--ip {server.ip} is not an address of this machine.") from None
            raise
