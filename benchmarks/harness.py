"""Every contestant runs in a process of its own, and is timed in the same way.

A contestant is a program that loads its data and defines `task()`, which returns a few numbers.
It is called once for those numbers, and then in timed batches. The median batch counts.
"""

import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

PEERS_PYTHON = Path(__file__).parents[1] / ".venv-peers" / "bin" / "python"

_PYTHON_TIMER = """
import statistics, timeit
answer = task()
seconds = statistics.median(timeit.repeat(task, "import gc; gc.enable()", number={calls}, repeat=5))
# Not getrusage: on Linux that inherits the peak of the parent process.
peak = [line.split()[1] for line in open("/proc/self/status") if "VmHWM" in line][0]
print(seconds / {calls}, int(peak) * 1024 / 1e6, *answer)
"""
_R_TIMER = """
answer <- task()
seconds <- median(replicate(5, system.time(for (i in 1:{calls}) task())[["elapsed"]]))
cat(format(c(seconds / {calls}, NaN, answer), digits = 15))
"""


_R_ONCE = """
seconds <- system.time(answer <- task())[["elapsed"]]
cat(format(c(seconds, NaN, answer), digits = 15))
"""


@dataclass(frozen=True)
class Timing:
    name: str
    seconds: float
    megabytes: float
    answer: tuple[float, ...]

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s" if self.seconds >= 1 else f"{1e3 * self.seconds:.3g} ms"


@dataclass(frozen=True)
class Row:
    task: str
    ours: str
    peer: str
    result: str
    target: str
    met: bool

    def __str__(self) -> str:
        target = self.target + ("" if self.met else ": **missed**")
        return f"| {self.task} | {self.ours} | {self.peer} | {self.result} | {target} |"


def run_r(program: str) -> str:
    if shutil.which("Rscript") is None:
        sys.exit("The benchmarks need R: see docs/benchmarks.md.")
    return subprocess.check_output(["Rscript", "-"], input=program, text=True)


def time_r(name: str, program: str, calls: int = 1, once: bool = False) -> Timing:
    """`once` is for a task that takes minutes: its one run is both answer and time."""
    return _timing(name, run_r(program + (_R_ONCE if once else _R_TIMER.format(calls=calls))))


def time_python(
    name: str, program: str, calls: int = 1, python: str | Path = sys.executable
) -> Timing:
    source = program + _PYTHON_TIMER.format(calls=calls)
    return _timing(name, subprocess.check_output([python, "-c", source], text=True))


def in_turn(first: Callable[[], Timing], second: Callable[[], Timing]) -> tuple[Timing, Timing]:
    """Of three pairs, the one with the middle ratio. A shared machine's speed drifts."""
    pairs = [(first(), second()) for _ in range(3)]
    return sorted(pairs, key=lambda pair: pair[0].seconds / pair[1].seconds)[1]


def race(task: str, ours: Timing, peer: Timing, at_least: float, tolerance: float) -> Row:
    """Refuses to compare speeds unless the answers agree to the relative `tolerance`."""
    np.testing.assert_allclose(ours.answer, peer.answer, rtol=tolerance, err_msg=task)
    ratio = peer.seconds / ours.seconds
    result, target = f"{ratio:.3g} × as fast", f"{at_least:g} ×"
    return Row(task, str(ours), f"{peer.name}, {peer}", result, target, ratio >= at_least)


def memory(task: str, ours: Timing, under: float) -> Row:
    used = f"{ours.megabytes:.0f} MB"
    return Row(task, used, "", "peak of the process", f"under {under:g} MB", ours.megabytes < under)


def growth(task: str, small: Timing, large: Timing, times_the_size: int) -> Row:
    ratio = large.seconds / small.seconds
    tenth = f"{small} for 1/{times_the_size} of the size"
    return Row(
        task, str(large), tenth, f"{ratio:.3g} × as long", "linear", ratio <= 1.2 * times_the_size
    )


def _timing(name: str, output: str) -> Timing:
    seconds, megabytes, *answer = map(float, output.split())
    return Timing(name, seconds, megabytes, tuple(answer))
