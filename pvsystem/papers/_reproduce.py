"""`reproduce` and `figures`: compute, draw and compare the papers and the published limits.

matplotlib and tqdm load on first use, so that the presets cost no more to import than pvsystem.
"""

from __future__ import annotations

import csv
import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pvsystem._errors import InputError, choices
from pvsystem.papers import abrams, baikie, boriskina, single_junction
from pvsystem.papers._exhibits import Paper, Rows
from pvsystem.papers.literature import LIMITS, _report

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PAPERS = {
    "abrams": abrams._PAPER,
    "boriskina": boriskina._PAPER,
    "baikie": baikie._PAPER,
    "single_junction": single_junction._PAPER,
}
_HEADINGS = ("case", "printed", "computed", "verdict")

NAMES = tuple(_PAPERS)
"""The papers that `reproduce` takes by default, which are also the names of their modules."""
LITERATURE = "literature"


def reproduce(
    paper: str | None = None,
    out: str | os.PathLike[str] | None = "figures",
    *,
    optimize: bool = False,
) -> list[Path]:
    """Draw a paper's figures, and print the values that it prints beside the computed ones.

    Each figure becomes a PNG with its data in a CSV of the same name, and the comparison a CSV
    too. Progress goes to standard error, if that is a terminal.

    Parameters
    ----------
    paper
        One of `NAMES`, None for all of those, or ``"literature"`` for the published limits.
    out
        The folder to write to, which is made if need be. Files of an earlier run are replaced.
        With None, the comparison is printed and nothing is written.
    optimize
        For the literature: search for each limit's best gaps afresh.

    Returns
    -------
    list of pathlib.Path
        The files written.
    """
    if paper is not None:
        _check(paper)
    if optimize and paper != LITERATURE:
        raise InputError(f"optimize is for the paper {LITERATURE!r} alone")
    if not isinstance(out, str | os.PathLike | None):
        raise InputError(f"out must name a folder, but is {out!r}")
    folder, names = None if out is None else Path(out), NAMES if paper is None else (paper,)
    try:
        if folder is not None:
            folder.mkdir(parents=True, exist_ok=True)
        if paper == LITERATURE:
            written = _literature(folder, optimize)
        else:
            written = [path for name in names for path in _paper(name, _PAPERS[name], folder)]
    except BrokenPipeError:  # whoever reads the output has left, which is no fault of the folder
        raise
    except OSError as error:
        raise InputError(f"out must name a folder that can be written to: {error}") from None
    if folder is not None:
        print(f"Wrote {len(written)} files to {folder}")
    return written


def figures(paper: str) -> dict[str, Figure]:
    """Open the pictures of `reproduce` in pyplot, and return them by name, as in "figure_3".

    Parameters
    ----------
    paper
        One of `NAMES`, or ``"literature"``.
    """
    _check(paper)
    import matplotlib.pyplot as plt

    from pvsystem.papers._drawing import draw, draw_limits

    if paper == LITERATURE:
        outcomes = [limit.compare() for limit in LIMITS.values()]
        draw_limits(outcomes, picture := plt.figure())
        return {"comparison": picture}
    pictures = {}
    for stem, compute in _PAPERS[paper].exhibits.items():
        exhibit, pictures[stem] = compute(), plt.figure()
        draw(exhibit, pictures[stem])
    return pictures


def _check(paper: str) -> None:
    if paper not in (known := (*NAMES, LITERATURE)):
        raise InputError(f"there is no paper {paper!r}; {choices(paper, known)}")


def _paper(name: str, paper: Paper, folder: Path | None) -> list[Path]:
    from tqdm import tqdm

    from pvsystem.papers._drawing import draw

    written: list[Path] = []
    exhibits = {folder / f"{name}_{stem}": f for stem, f in paper.exhibits.items() if folder}
    steps = len(exhibits) + 1
    with tqdm(desc=name, total=steps, unit="step", leave=False, disable=None) as progress:
        for path, compute in exhibits.items():
            progress.set_postfix_str(path.name)
            exhibit = compute()
            written += [_save(path, draw, exhibit), _write(path, exhibit.rows())]
            progress.update()
        progress.set_postfix_str("comparison")
        rows: Rows = [_HEADINGS, *(comparison.row() for comparison in paper.comparisons())]
    print(f"{paper.citation}\n\n{_aligned(rows)}\n")
    return [*written, _write(folder / f"{name}_comparison", rows)] if folder else []


def _literature(folder: Path | None, optimize: bool) -> list[Path]:
    from tqdm import tqdm

    from pvsystem.papers._drawing import draw_limits

    limits = tqdm(LIMITS.values(), desc=LITERATURE, unit="limit", leave=False, disable=None)
    outcomes = [limit.compare(optimize) for limit in limits]
    print(_report.text(outcomes))
    if folder is None:
        return []
    path = folder / f"{LITERATURE}_comparison"
    return [_save(path, draw_limits, outcomes), _write(path, _report.rows(outcomes))]


def _save(stem: Path, draw: Callable[[Any, Figure], None], subject: Any) -> Path:
    from matplotlib.figure import Figure

    # It bypasses pyplot, and so leaves the user's figures alone.
    picture, path = Figure(), stem.with_suffix(".png")
    draw(subject, picture)
    picture.savefig(path, dpi=130)
    return path


def _write(stem: Path, rows: Rows) -> Path:
    path = stem.with_suffix(".csv")
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def _aligned(rows: Rows) -> str:
    width = max(len(row[0]) for row in rows)
    return "\n".join(f"  {case:<{width}}  {a:>8}  {b:>8}  {said}" for case, a, b, said in rows)
