"""The manual: the README and the pages of docs/, as HTML that needs no network."""

import posixpath
import re
from functools import cache
from pathlib import Path

from flask import abort, render_template_string, send_file
from flask.typing import ResponseReturnValue

_ROOT = Path(__file__).parents[2]
_HOME = _ROOT / "troughlab_manual" if (_ROOT / "troughlab_manual").is_dir() else _ROOT
"""A wheel keeps the manual in a folder of its own."""


@cache
def _files() -> dict[str, str]:
    """All that is served: each name under /manual/, and its file."""
    docs = sorted((_HOME / "docs").iterdir())
    pages = {path.stem: f"docs/{path.name}" for path in docs if path.suffix == ".md"}
    return (
        {"": "README.md"} | pages | {path.name: f"docs/{path.name}" for path in docs if path.suffix == ".png"}
    )


def serve(name: str = "") -> ResponseReturnValue:
    if name not in _files():
        abort(404)
    if name.endswith(".png"):
        return send_file(_HOME / _files()[name])
    # In the order of the README's table of them.
    listed = re.findall(r"\(docs/([\w-]+)\.md\)", _text("").rpartition("## Documentation")[2])
    titles = {page: _title(page) for page in ("", *listed, name) if page in _files()}
    template = Path(__file__).with_name("manual.html").read_text(encoding="utf-8")
    return render_template_string(template, name=name, titles=titles, body=_html(name))


def _text(name: str) -> str:
    return (_HOME / _files()[name]).read_text(encoding="utf-8")


def _title(name: str) -> str:
    return _text(name).partition("\n")[0].lstrip("# ")


@cache
def _html(name: str) -> str:
    from markdown_it import MarkdownIt

    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse(_text(name))
    for place, token in enumerate(tokens):
        if token.type == "heading_open":
            # As GitHub names them, so that the same links work in both places.
            token.attrs["id"] = re.sub(r"[^\w -]", "", tokens[place + 1].content.lower()).replace(" ", "-")
        for part in token.children or ():
            for key in {"href", "src"} & part.attrs.keys():
                if target := _target(name, str(part.attrs.pop(key))):
                    part.attrs[key] = target
    return str(markdown.renderer.render(tokens, markdown.options, {}))


def _target(name: str, link: str) -> str | None:
    """Where a page's link leads. One to a file of the source that is not in the manual is left as text."""
    if link.startswith(("#", "https://", "http://")):
        return link
    path, mark, heading = link.partition("#")
    file = posixpath.normpath(posixpath.join(posixpath.dirname(_files()[name]), path))
    return next((f"./{page}{mark}{heading}" for page, its in _files().items() if its == file), None)
