"""The Dash app. `server` is what a WSGI server runs; `python app.py` serves it."""

from components.server.application import answer, app, server

__all__ = ["answer", "app", "server"]

if __name__ == "__main__":
    from cli import main

    main()
