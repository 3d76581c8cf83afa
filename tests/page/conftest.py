import json
import time

import pytest

from app import server
from components.state import store


@pytest.fixture(autouse=True)
def empty_store(tmp_path, monkeypatch):
    monkeypatch.setenv("TROUGHLAB_STORE", str(tmp_path / "store"))
    store.store.cache_clear()
    yield
    store.store().close()


class Visitor:
    """Talks to the server as the page does, and asks for the whole page each time."""

    def __init__(self):
        self.client, self.state, self.link = server.test_client(), None, None
        self.client.get("/")

    def act(self, do="refresh", name="", value=""):
        """The page, as JSON text."""
        request = json.dumps({"state": self.state, "actions": [{"do": do, "name": name, "value": value}]})
        call = {
            "output": "reply.data",
            "outputs": {"id": "reply", "property": "data"},
            "inputs": [{"id": "request", "property": "data", "value": request}],
        }
        reply = json.loads(
            self.client.post("/_dash-update-component", json=call).json["response"]["reply"]["data"]
        )
        self.state, self.link, self.busy = reply["state"], reply["link"], reply["busy"]
        self.page = reply["updates"]
        text = json.dumps(self.page, ensure_ascii=False)
        assert "internal error" not in text and "erreur interne" not in text
        return text

    def finish(self, *action):
        text = self.act(*action)
        while self.busy:
            time.sleep(0.25)
            text = self.act()
        return text

    def upload(self, name, content):
        content = content if isinstance(content, bytes) else content.encode()
        sent = self.client.post(
            "/upload", query_string={"name": name}, data=content, content_type="application/octet-stream"
        )
        return self.act("uploaded", name, sent.json["receipt"])

    def download(self, what):
        return self.client.post(f"/download/{what}", json=self.state)

    def find(self, id, within=None):
        """The props of a part of the page."""
        within = self.page if within is None else within
        if isinstance(within, dict) and within.get("id") == id:
            return within
        inner = within.values() if isinstance(within, dict) else within if isinstance(within, list) else ()
        return next(
            filter(None, (self.find(id, part) for part in inner if isinstance(part, dict | list))), None
        )

    def text(self, id):
        return self.find(id)["children"]


@pytest.fixture
def visitor():
    return Visitor()


@pytest.fixture
def stranger():
    return Visitor()
