"""A kernel for each open page, for as long as the page is open."""

import asyncio
import os
from collections.abc import Callable
from typing import Any

from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

from gsa_explore.explorers.kept_form import IN_THE_BROWSER
from gsa_explore.support.cores import usable_cores

# Seconds for which a kernel outlives a page that vanished without a word, or lost its network.
PATIENCE, GLANCE = 120, 5


class Kernels:
    def __init__(self, manager: Any):
        self._manager = manager
        self._watchers: dict[str, asyncio.Task[None]] = {}
        # A class arrives all at once. Taking turns serves the first at once and the last no later.
        self._turns = asyncio.Semaphore(usable_cores())

    async def open(self, code: list[str], is_wanted: Callable[[], bool]) -> tuple[str, list[Any]]:
        """Start a kernel and run `code` in it. Returns its id, and the cells with their outputs."""

        def go_on() -> None:
            if not is_wanted():
                raise ConnectionAbortedError("The page was closed.")

        async with self._turns:
            go_on()
            # The pages share the cores, and a folder.
            environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, IN_THE_BROWSER: "1"}
            kernel = await self._manager.start_kernel(path="", env=environment)
            try:
                cells = await self.run(kernel, code, go_on)
            except Exception:
                await self._manager.shutdown_kernel(kernel, now=True)
                raise
        self._watchers[kernel] = asyncio.create_task(self._watch(kernel))
        return kernel, cells

    def __contains__(self, kernel: str) -> bool:
        return kernel in self._watchers and kernel in self._manager

    async def run(
        self, kernel: str, code: list[str], after_each: Callable[[], None] = lambda: None
    ) -> list[Any]:
        notebook = new_notebook(cells=[new_code_cell(source) for source in code])
        client = NotebookClient(notebook, km=self._manager.get_kernel(kernel), timeout=300)
        try:
            await client.async_start_new_kernel_client()
            for k, cell in enumerate(notebook.cells):
                await client.async_execute_cell(cell, k)
                after_each()
        finally:
            if client.kc:
                client.kc.stop_channels()
        return list(notebook.cells)

    async def close(self, kernel: str) -> None:
        """A page may say more than once that it is closing."""
        if self._watchers.pop(kernel, None) and kernel in self._manager:
            await self._manager.shutdown_kernel(kernel, now=True)

    async def _watch(self, kernel: str) -> None:
        alone = 0.0
        while alone < PATIENCE and kernel in self._manager:
            alone = 0 if self._manager.kernel_model(kernel)["connections"] else alone + GLANCE
            await asyncio.sleep(GLANCE)
        await self.close(kernel)
