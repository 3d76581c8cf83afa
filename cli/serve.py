"""`troughlab` without a command: serves the dashboard."""

import logging
import socket
import threading
import webbrowser

import click

from physics.messages import InputError, Message

_USUAL_PORT = 8050


def serve(host: str, port: int | None, open_browser: bool) -> None:
    listener = _listen(host, port)
    import waitress

    from components.server import loading
    from components.server.application import server

    loading.start()
    name = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    address = f"http://{name}:{listener.getsockname()[1]}/"
    click.echo(f"Troughlab is at {address} (Ctrl+C stops it)")
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    waitress.serve(server, sockets=[listener], threads=6, max_request_body_size=64 * 2**20, _quiet=True)


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, _USUAL_PORT if port is None else port), family=family)
    except OSError as error:
        if port is None:
            return _listen(host, 0)
        raise InputError(
            Message(
                "Cannot serve on {host}, port {port} ({reason}). Choose another --host or --port.",
                host=host,
                port=port,
                reason=error.strerror,
            )
        ) from None
