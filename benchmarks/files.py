"""Reading files, and importing the package."""

import subprocess
import sys
import timeit
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import Row, growth, in_turn, time_python

READ = """
import relia
def task():
    return [len(relia.read_table("{path}"))]
"""


def rows(folder: Path) -> Iterator[Row]:
    for suffix, size in (("csv", 200_000), ("xlsx", 50_000)):
        readers = []
        for count in (size // 10, size):
            table = pd.DataFrame(
                np.random.default_rng(1).lognormal(size=(count, 4)), columns=list("abcd")
            )
            if (path := folder / f"{count}.{suffix}").suffix == ".csv":
                table.to_csv(path, sep=";", decimal=",", index=False, float_format="%.5f")
            else:
                table.to_excel(path, index=False)
            readers.append(partial(time_python, "relia", READ.format(path=path)))
        small, large = in_turn(*readers)
        task = f"Read {size:,} rows of 4 numbers, .{suffix}"
        yield growth(task, small, large, times_the_size=10)
        sizes = f"{large.megabytes:.0f} MB", f"{small.megabytes:.0f} MB for 1/10 of the size"
        yield Row(
            task, *sizes, "peak of the process", "linear", large.megabytes < 10 * small.megabytes
        )

    for statement, limit in (("import relia", 1), ("from relia import life", 0)):
        command = [sys.executable, "-c", statement]
        seconds = min(timeit.repeat(lambda: subprocess.run(command, check=True), number=1))  # noqa: B023
        yield Row(
            f"`{statement}`",
            f"{seconds:.2f} s",
            "",
            "with Python's own start",
            f"under {limit} s" if limit else "none",
            seconds < limit or not limit,
        )
