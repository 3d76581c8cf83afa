"""Thirty users on one gunicorn with two workers, on loopback: `python -m benchmarks.classroom`.

Each uploads a log of a length of its own, so that a reply with another's data would show, and moves a slider
once a second for a minute. Then a worker is killed. Exits with 1 on a miss. Not for Windows.
"""

import json
import os
import random
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from statistics import median, quantiles

import psutil

from benchmarks.live import ROOT

USERS, SECONDS, TARGET = 30, 60, 10.0


class User:
    """Sends what the page sends."""

    def __init__(self, address, number, rig="thermosiphon"):
        self.address, self.number, self.state, self.shown = address, number, None, {}
        self.opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
        )
        self.opener.open(address).close()
        self.act("rig", "pick", rig)

    def post(self, path, body, kind):
        with self.opener.open(
            urllib.request.Request(self.address + path, body, {"Content-Type": kind})
        ) as reply:
            return json.load(reply)

    def act(self, do, name="", value=""):
        """The page's updates, as JSON text."""
        request = json.dumps(
            {"state": self.state, "shown": self.shown, "actions": [{"do": do, "name": name, "value": value}]}
        )
        call = {
            "output": "reply.data",
            "outputs": {"id": "reply", "property": "data"},
            "inputs": [{"id": "request", "property": "data", "value": request}],
            "changedPropIds": ["request.data"],
        }
        answer = self.post("_dash-update-component", json.dumps(call).encode(), "application/json")
        reply = json.loads(answer["response"]["reply"]["data"])
        self.state, self.shown = reply["state"], reply["shown"]
        return json.dumps(reply["updates"], ensure_ascii=False)

    def upload(self):
        lines = (ROOT / "sample_data" / "logs" / "synthetic-thermosiphon.csv").read_bytes().splitlines()
        name = f"user-{self.number}.csv"
        receipt = self.post(
            f"upload?name={name}", b"\n".join(lines[: len(lines) - self.number]), "application/octet-stream"
        )
        self.act("uploaded", name, receipt["receipt"])

    def sees_own_log(self):
        """Whether a full redraw has this user's file, with its 481 − n rows."""
        self.shown = {}
        page = self.act("refresh")
        return (
            f'"children": "{481 - self.number}", "id": "indicator-n"' in page
            and f"user-{self.number}.csv" in page
        )

    def slide(self, value):
        start = time.perf_counter()
        page = self.act("slide", "reflectance", f"{value:.4f}")
        assert "indicator-rmse" in page and "notice error" not in page, page[:500]
        return time.perf_counter() - start


@contextmanager
def gunicorn(workers=2):
    """Gives the address and the master process."""
    with tempfile.TemporaryDirectory() as store, socket.create_server(("127.0.0.1", 0)) as listener:
        command = [
            sys.executable,
            "-m",
            "gunicorn",
            "app:server",
            "--workers",
            str(workers),
            "--threads",
            "2",
        ]
        command += ["--bind", f"fd://{listener.fileno()}", "--log-level", "critical"]
        environment = os.environ | {"TROUGHLAB_STORE": store}
        with subprocess.Popen(command, cwd=ROOT, env=environment, pass_fds=[listener.fileno()]) as master:
            try:
                yield f"http://127.0.0.1:{listener.getsockname()[1]}/", psutil.Process(master.pid)
            finally:
                for process in (psutil.Process(master.pid), *psutil.Process(master.pid).children()):
                    process.kill()


def lesson(user, seconds):
    chance, times = random.Random(user.number), []
    due = time.perf_counter() + chance.random()
    for _ in range(seconds):
        time.sleep(max(due - time.perf_counter(), 0))
        times.append(user.slide(chance.uniform(0.4, 0.95)))
        due += 1
    return times


def main():
    with gunicorn() as (address, master):

        def memory_mb():
            return sum(worker.memory_info().rss for worker in master.children()) / 1e6

        users = [User(address, number) for number in range(USERS)]
        for user in users:
            user.upload()
            for value in (0.5, 0.6, 0.7):
                user.slide(value)
        alone = median(lesson(users[0], 15))
        with ThreadPoolExecutor(USERS) as pool:
            running = pool.map(lesson, users, [SECONDS] * USERS)
            time.sleep(SECONDS / 4)
            early = memory_mb()
            times = [one for own in running for one in own]
        late, private = memory_mb(), all(user.sees_own_log() for user in users)
        users[1].state = users[2].state
        private &= "has expired" in users[1].act("refresh")
        master.children()[0].kill()
        kept = all(user.sees_own_log() for user in users[2:])
    slow = quantiles(times, n=20)[-1]
    print(f"{len(times)} moves without an error. Each user saw only their own log: {private}")
    print(
        f"Lone median {1e3 * alone:.0f} ms, 95th percentile {1e3 * slow:.0f} ms: "
        f"{slow / alone:.1f}× (target: at most {TARGET:g}×)"
    )
    print(f"Both workers: {early:.0f} MB after {SECONDS // 4} s, {late:.0f} MB at the end")
    print(f"Every upload outlived a killed worker: {kept}")
    return not (private and kept and slow / alone <= TARGET and late < 1.2 * early)


if __name__ == "__main__":
    sys.exit(main())
