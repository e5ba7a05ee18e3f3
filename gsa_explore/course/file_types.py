"""On Windows, Python takes file types from the registry, where scripts may be plain text."""

import mimetypes

TYPES = {"js": "text/javascript", "mjs": "text/javascript", "css": "text/css"}
TYPES |= {"wasm": "application/wasm", "svg": "image/svg+xml", "webp": "image/webp"}


def correct_file_types() -> None:
    for ending, kind in TYPES.items():
        mimetypes.add_type(kind, f".{ending}")
