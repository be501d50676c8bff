"""Copies of the notebooks in plain Markdown. Usage: student | colab [FOLDER].

Students get no solutions. Colab gets a first cell that fetches and installs the book.
"""

import re
import shutil
import sys
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import nbformat
import yaml
from pybtex.database import parse_file

BOOK = Path(__file__).parents[1]
# What the notebooks import, read or link to.
HELPERS = (
    "booktools.py",
    "diagrams.py",
    "published",
    "examples",
    "*.csv",
    "your-own-data.md",
)
COLAB_SET_UP = """\
# Fetch the book and install relia. This takes about half a minute.
import os

if not os.path.exists("booktools.py"):
    !test -d reliability || git clone -q --depth 1 {address} reliability
    os.chdir("reliability/book")
%pip install -q .."""


def plain_copy(path: Path, solutions: bool) -> Any:
    notebook = nbformat.read(path, as_version=4)
    quoted = {
        output.metadata.scrapbook.name: text.strip("'")
        for cell in notebook.cells
        for output in cell.get("outputs", ())
        if "scrapbook" in output.get("metadata", ())
        for text in output.data.values()
    }
    cells = [
        c for c in notebook.cells if "remove-cell" not in c.metadata.get("tags", ())
    ]
    notebook.cells, numbers = (
        cells if solutions else list(_without_solutions(cells)),
        count(1),
    )
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _plain_markdown(cell.source, quoted, numbers)
        else:
            cell.outputs, cell.execution_count = [], None
    return notebook


def _without_solutions(cells: list[Any]) -> Iterator[Any]:
    """Each solution gives way to one empty cell."""
    inside = False
    for cell in cells:
        if inside:
            if ":::{solution-end}" not in cell.source:
                continue
            cell.source = re.split(r":::\{solution-end\}\s*:::", cell.source)[1]
        cell.source, start, _ = cell.source.partition(":::{solution-start}")
        if cell.source.strip():
            yield cell
        if inside := bool(start):
            yield nbformat.v4.new_code_cell(id=f"{cell.id}-answer")


def _plain_markdown(text: str, quoted: dict[str, str], numbers: Iterator[int]) -> str:
    def directive(found: re.Match[str]) -> str:
        kind, body = found[1], re.sub(r"(?m)^:\w+:.*\n", "", found[2]).strip()
        title = (
            f"Exercise {next(numbers)}"
            if kind == "exercise"
            else kind.split("-")[0].capitalize()
        )
        return "" if kind == "solution-end" else f"**{title}.** {body}"

    text = re.sub(r"\{glue:text\}`(\w+)`", lambda found: quoted[found[1]], text)
    text = re.sub(
        r"\{cite:([tp])\}`(\w+)`", lambda found: _citation(*found.groups()), text
    )
    return re.sub(r"(?ms)^:::\{([\w-]+)\}[^\n]*\n(.*?)^:::$", directive, text).strip()


def _citation(style: str, key: str) -> str:
    entry = parse_file(BOOK / "references.bib").entries[key]
    if not (authors := entry.persons.get("author")):
        return "(its title page is missing from our copy)"
    names = " ".join(authors[0].last_names) + " et al." * (len(authors) > 1)
    return ("{} ({})" if style == "t" else "({}, {})").format(
        names, entry.fields["year"]
    )


def write_student_copies(folder: Path) -> None:
    for path in BOOK.glob("*.ipynb"):
        nbformat.write(plain_copy(path, solutions=False), folder / path.name)
    for path in (path for pattern in HELPERS for path in BOOK.glob(pattern)):
        if path.is_dir():
            unwanted = shutil.ignore_patterns("__pycache__")
            shutil.copytree(
                path, folder / path.name, ignore=unwanted, dirs_exist_ok=True
            )
        else:
            shutil.copy(path, folder)


def write_colab_copies(folder: Path, address: str) -> None:
    for path in BOOK.glob("*.ipynb"):
        notebook = plain_copy(path, solutions=True)
        set_up = nbformat.v4.new_code_cell(
            COLAB_SET_UP.format(address=address), id="set-up"
        )
        notebook.cells.insert(0, set_up)
        nbformat.write(notebook, folder / path.name)


if __name__ == "__main__":
    kind, *named = sys.argv[1:] or [""]
    if kind not in ("student", "colab"):
        sys.exit(__doc__)
    target = Path(named[0]) if named else BOOK.parent / "_build" / kind
    config = yaml.safe_load((BOOK.parent / "_config.yml").read_text(encoding="utf-8"))
    if kind == "colab" and not config["repository"]["url"]:
        print("No copies for Colab: repository.url is not set in _config.yml.")
        sys.exit()
    target.mkdir(parents=True, exist_ok=True)
    if kind == "student":
        write_student_copies(target)
    else:
        write_colab_copies(target, config["repository"]["url"])
    print(f"Wrote {target}")
