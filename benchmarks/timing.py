"""CPU time, and the tables that the solver's benchmarks print."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence

from tabulate import tabulate


def on_one_thread() -> None:
    """Starts the script again with one BLAS thread, as idle threads would count as CPU time."""
    if os.environ.get("OPENBLAS_NUM_THREADS") != "1":
        limits = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1")
        sys.exit(subprocess.call(sys.orig_argv, executable=sys.executable, env=os.environ | limits))


def fastest(*jobs: tuple[Callable[[], object], int], rounds: int = 3) -> list[float]:
    """The least CPU seconds that each job took. In each round it runs as often as its number says."""
    best = [float("inf")] * len(jobs)
    for _ in range(rounds):
        for index, (job, repeats) in enumerate(jobs):
            for _ in range(repeats):
                start = time.process_time()
                job()
                best[index] = min(best[index], time.process_time() - start)
    return best


def report(headers: Sequence[str], rows: Sequence[Sequence[object]]) -> bool:
    """Prints rows that end in whether their target is met (None if they have none), and says if all are."""
    verdicts = {True: "met", False: "MISSED", None: ""}
    cells = [[*row[:-1], verdicts[None if row[-1] is None else bool(row[-1])]] for row in rows]
    print(tabulate(cells, [*headers, ""], tablefmt="github", disable_numparse=True), end="\n\n", flush=True)
    return all(row[-1] != "MISSED" for row in cells)
