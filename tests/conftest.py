import os
from pathlib import Path

import pytest

# The tests run side by side, where the idle threads of BLAS would only take each other's time.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def field_file():
    """Finds a measured file that the project may not ship, or skips the test."""
    folder = Path(os.environ.get("TROUGHLAB_FIELD_FILES", ROOT.parent / "shared"))

    def find(name):
        if not (folder / name).exists():
            pytest.skip(
                f"{name} belongs to others and is not shipped; set TROUGHLAB_FIELD_FILES to its folder"
            )
        return folder / name

    return find
