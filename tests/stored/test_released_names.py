"""`names-*.json` has a release's modules, and the names that its docs, tests and benchmarks used."""

import json
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

HERE = Path(__file__).parent
ROOT = HERE.parents[1]


@pytest.mark.filterwarnings("ignore:.* has moved to:DeprecationWarning")
@pytest.mark.parametrize("release", sorted(HERE.glob("names-*.json")), ids=lambda path: path.stem)
def test_released_paths_give_their_names(release):
    for path, names in json.loads(release.read_text(encoding="utf-8")).items():
        import_module(path)
        module = __import__(path, fromlist=names or ["__name__"])
        assert [name for name in names if not hasattr(module, name)] == [], path


@pytest.mark.parametrize(
    "line",
    [
        "from physics.fluids import liquid as found",
        "import physics.fluids; found = physics.fluids.liquid",
        "import fielddata; fielddata.units.UNITS; from physics.fluids import liquid as found",
    ],
)
def test_an_old_path_gives_the_same_object_and_tells_the_script_where_it_went(line):
    script = f"{line}\nfrom physics.heat.fluids import liquid\nprint(found is liquid)"
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout.strip() == "True"
    assert "<string>:1: DeprecationWarning" in done.stderr and " has moved to " in done.stderr


def test_no_folder_is_a_heap():
    for name in ("physics", "fielddata", "analysis", "components"):
        for package in (ROOT / name).rglob("__init__.py"):
            assert len(list(package.parent.glob("[!_]*.py"))) <= 15, package.parent
