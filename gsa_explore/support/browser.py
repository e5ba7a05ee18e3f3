"""In a browser (Pyodide), Python has no threads, no other processes and no file locks."""

import sys

IN_BROWSER = sys.platform == "emscripten"
