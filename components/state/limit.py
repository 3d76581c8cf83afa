"""How much work the page gives to one run, so that a link cannot keep a class's server busy."""

import os
from contextlib import AbstractContextManager

from physics.messages import InputError, Message
from physics.weather.clock import work_limited

USUAL_WORK = 200_000


def most_work() -> float:
    """Of time steps × cells: `TROUGHLAB_MAX_WORK`."""
    text = os.environ.get("TROUGHLAB_MAX_WORK", "").strip()
    try:
        if (most := float(text or USUAL_WORK)) >= 1:
            return most
    except ValueError:
        pass
    raise InputError(
        Message("Set TROUGHLAB_MAX_WORK to a number such as 1000000, not “{text}”.", text=text[:60])
    )


def limited() -> AbstractContextManager[None]:
    """Within it, this thread declines a larger run."""
    return work_limited(most_work)
