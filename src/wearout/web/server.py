"""Serving the page on loopback."""

from __future__ import annotations

import os
import socket
import threading
import webbrowser
from pathlib import Path

import uvicorn

from wearout.core.errors import InputError
from wearout.web.app import create_app


def serve(folder: Path, port: int, open_browser: bool) -> None:
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise InputError(
            f"port {port} cannot be used ({os.strerror(error.errno or 0)})",
            "Give another with --port, or --port 0 for any that is free.",
        ) from None
    url = f"http://127.0.0.1:{listener.getsockname()[1]}/"
    print(
        f"wearout is at {url} and saves studies in {folder.resolve()}. Ctrl+C stops it.", flush=True
    )
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    config = uvicorn.Config(create_app(folder), log_level="warning", timeout_graceful_shutdown=2)
    uvicorn.Server(config).run([listener])
