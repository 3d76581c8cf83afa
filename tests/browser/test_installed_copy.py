"""The installed copies borrow this environment's dependencies, so that nothing large is downloaded."""

import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.live import ROOT, serving


def uv(*arguments):
    subprocess.run(["uv", "--quiet", *map(str, arguments)], check=True)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_is_styled_and_has_its_examples(source, tmp_path, visit):
    if not shutil.which("uv") or (source == "git" and not (ROOT / ".git").exists()):
        pytest.skip("This needs uv, and a git checkout")
    package = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        uv("build", "--wheel", "--out-dir", tmp_path, ROOT)
        package = next(tmp_path.glob("*.whl"))
    home = tmp_path / "environment"
    uv("venv", "--python", sys.executable, home)
    uv("pip", "install", "--python", home, "--no-deps", package)
    packages = next(home.rglob("site-packages"))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    command = shutil.which("troughlab", path=home / Path(sysconfig.get_path("scripts")).name)

    example = "sample_data/logs/synthetic-cpc.csv"
    read = subprocess.run([command, "read", example], cwd=tmp_path, capture_output=True, check=True)
    assert b"synthetic-cpc.csv" in read.stdout

    with serving([command], tmp_path) as address:
        page = visit(at=address)
        page.select_option("#rig-pick", "elastica-as-built.toml")
        page.click("[data-do=example]")
        expect(page.locator("#indicator-rmse")).to_contain_text("K")
        expect(page.locator(".tiles")).to_have_css("display", "grid")
        expect(page.locator("#rig-pick")).to_have_css("appearance", "none")
        assert "<table>" in page.request.get(f"{address.rstrip('/')}/manual/parameters").text()
        page.click(".menu summary")
        with page.expect_download() as report:
            page.click("[data-download=report]")
        assert "synthetic-elastica.csv" in report.value.path().read_text(encoding="utf-8")
