"""A classroom's calculator under 60 students on loopback, against the same page when it is idle.

    python benchmarks/classroom.py [SECONDS]

Prints the figures of docs/performance.md. 54 students each ask for a simple page every two seconds or so, and fetch
its figure one time in five. Six ask without pause for work near the most that is allowed. In the second run, one more
student keeps 100 such requests open at once.
"""

import http.client
import random
import re
import subprocess
import sys
import threading
import time
from collections import Counter
from contextlib import closing

import numpy as np

STUDENTS, SLOW_STUDENTS, FLOOD = 60, 6, 100
INTERVALS = {"en": "95% CI", "it": "IC 95%", "vi": "KTC 95%"}
RISKS = ";".join(f"{each}%25" for each in range(1, 32))
# A thousand plans are the most that one request may have.
SLOWEST = f"/plan/matched?controls_exposed={RISKS}&n_cases={';'.join(str(50 * each) for each in range(1, 33))}&power=80"


def ask(port, path, student):
    """Seconds, and what came of it. Each student has an address, as a proxy would give it."""
    code = list(INTERVALS)[student % 3]
    start = time.perf_counter()
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=600)) as connection:
        connection.request("GET", path, headers={"Accept-Language": code, "X-Forwarded-For": f"10.0.0.{student}"})
        response = connection.getresponse()
        text = response.read().decode()
    is_foreign = any(words in text for other, words in INTERVALS.items() if other != code)
    outcome = {200: "answered", 503: "refused as busy"}.get(response.status, f"status {response.status}")
    return time.perf_counter() - start, "in another's language" if is_foreign else outcome


def simple(chance, suffix=""):
    return f"/trial{suffix}?treated={chance.randrange(5, 60)}/229&control=90/226"


def lesson(port, seconds, flood):
    end = time.monotonic() + seconds
    found = {"Simple page": [], "Figure": [], "Slowest work": [], "Flood": []}

    def study(student):
        chance = random.Random(student)
        while time.monotonic() < end:
            time.sleep(chance.expovariate(1 / 2))
            found["Simple page"].append(ask(port, simple(chance), student))
            if chance.random() < 1 / 5:
                found["Figure"].append(ask(port, simple(chance, "/result.svg"), student))

    def strain(student, kind):
        while time.monotonic() < end:
            found[kind].append(ask(port, SLOWEST, student))
            time.sleep(0.5 if kind == "Flood" else 0)

    threads = [threading.Thread(target=study, args=(each,)) for each in range(SLOW_STUDENTS, STUDENTS)]
    threads += [threading.Thread(target=strain, args=(each, "Slowest work")) for each in range(SLOW_STUDENTS)]
    threads += [threading.Thread(target=strain, args=(STUDENTS, "Flood")) for _ in range(flood)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    return {kind: each for kind, each in found.items() if each}


def main(seconds):
    line = [sys.executable, "-m", "fourfold", "serve", "--classroom", "--host", "127.0.0.1", "--port", "0"]
    with subprocess.Popen([*line, "--no-browser"], stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            port = int(re.search(r":(\d+)/", server.stdout.readline())[1])
            chance = random.Random(0)
            idle = {
                "Simple page": np.median([ask(port, simple(chance), each)[0] for each in range(60)]),
                "Figure": np.median([ask(port, simple(chance, "/result.svg"), each)[0] for each in range(9)]),
                "Slowest work": ask(port, SLOWEST, 0)[0],
            }
            print("Idle:", ", ".join(f"{kind} {each:.3f} s" for kind, each in idle.items()))
            print("| Run | Request | Outcomes | Median, times idle | 95th percentile |\n|---|---|---|--:|--:|")
            for run, flood in (("60 students", 0), ("And one who floods", FLOOD)):
                for kind, answers in lesson(port, seconds, flood).items():
                    times, outcomes = zip(*answers, strict=True)
                    median, high = np.percentile(times, [50, 95]) / idle.get(kind, idle["Slowest work"])
                    counted = ", ".join(f"{count} {outcome}" for outcome, count in Counter(outcomes).items())
                    print(f"| {run} | {kind} | {counted} | {median:.1f} | {high:.1f} |", flush=True)
        finally:
            server.terminate()


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 30)
