import shutil

import pytest

from components.state import store
from fielddata.rigfile import SAMPLES

LOG = (SAMPLES / "logs" / "synthetic-cpc.csv").read_bytes()
KEY = ("someone", "file")


def stop():
    store.store().close()
    store.store.cache_clear()


@pytest.mark.parametrize(
    "damage",
    [lambda was: b"junk" * 999, lambda was: was[:5000], lambda was: was[:4096].ljust(len(was), b"\xff")],
    ids=["overwritten", "cut short", "all but its head"],
)
def test_a_damaged_store_is_begun_afresh_and_other_files_stay(damage, visitor, tmp_path):
    store.keep(KEY, bytes(100_000))
    stop()
    folder = tmp_path / "store"
    (folder / "cache.db").write_bytes(damage((folder / "cache.db").read_bytes()))
    (folder / "notes.txt").write_text("mine")
    visitor.upload("day.csv", LOG)
    assert [file["name"] for file in visitor.state["files"]] == ["day.csv"]
    assert store.fetch(KEY) is None and (folder / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("damage", [lambda was: was[:-9], lambda was: was.replace(b"25.0", b"75.0", 1)])
def test_a_damaged_entry_counts_as_gone(damage, tmp_path):
    store.keep(KEY, b"25.0\n" * 20_000)
    (file,) = tmp_path.rglob("*.val")
    file.write_bytes(damage(file.read_bytes()))
    assert store.fetch(KEY) is None and not store.is_kept(KEY)


def test_an_entry_of_the_first_release_is_read():
    store.store().set(repr(KEY), LOG)
    assert store.fetch(KEY) == LOG


def test_a_store_deleted_while_in_use_is_made_again_for_all_workers(tmp_path):
    store.keep(KEY, 1)
    shutil.rmtree(tmp_path / "store")
    store.keep(KEY, 2)
    stop()
    assert store.fetch(KEY) == 2


@pytest.mark.parametrize(
    ("text", "size"), [("1GB", 1e9), ("1.5 gb", 1.5e9), ("200MiB", 200 * 2**20), ("250", 250e6), ("", 1e9)]
)
def test_the_size_may_have_a_unit(text, size, monkeypatch):
    monkeypatch.setenv("TROUGHLAB_STORE_MB", text)
    assert store.store().size_limit == size


@pytest.mark.parametrize("text", ["lots", "-5", "0", "nan", "1e999", "1,000MB", "3 cows"])
def test_a_size_that_is_none_is_named_and_the_page_still_draws(text, visitor, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TROUGHLAB_STORE_MB", text)
        sent = visitor.client.post("/upload", data=LOG, content_type="application/octet-stream")
        assert sent.status_code == 422 and "TROUGHLAB_STORE_MB" in sent.json["error"]
        assert "day-chart" in visitor.act()
