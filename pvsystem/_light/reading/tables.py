"""The table in a file or in a pandas object, and the arguments that say where it is."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from pvsystem._errors import InputError, choices
from pvsystem._light.origin import mask_of
from pvsystem._light.reading import files, jcamp, layout, refractiveindex, rows, workbooks
from pvsystem._light.reading.layout import MASKED, Column, Grid
from pvsystem._light.reading.numbers import as_text, is_number
from pvsystem._units import split

_NUMBER, _TEXT = (int, np.integer), (str,)
_KINDS = {
    "column": _NUMBER + _TEXT,
    "x_column": _NUMBER + _TEXT,
    "sheet": _NUMBER + _TEXT,
    "table": _NUMBER,
}


def given(**options: Any) -> dict[str, Any]:
    """The options that are not None, checked for their type."""
    return {name: _checked(name, value) for name, value in options.items() if value is not None}


def _checked(name: str, value: Any) -> Any:
    if name == "x_range":
        return _ends(value)
    kinds = _KINDS.get(name, _TEXT)
    if isinstance(value, bool) or not isinstance(value, kinds):
        wanted = ["a whole number"] * (int in kinds) + ["a string"] * (str in kinds)
        raise InputError(f"{name} must be {' or '.join(wanted)}, but is {value!r}")
    if name == "decimal" and value not in (".", ","):
        raise InputError(f'decimal must be "." or ",", but is {value!r}')
    return int(value) if isinstance(value, np.integer) else value


def _ends(pair: Any) -> list[Any]:
    """Each end of a range, as a float or as text with a unit."""
    try:
        low, high = map(split, [] if isinstance(pair, str) else pair)
        return [f"{float(end)!r} {unit}" if unit else float(end) for end, unit in (low, high)]
    except (TypeError, ValueError):
        raise InputError(
            f'x_range must be two ends, as in ("400 nm", "950 nm"), but is {pair!r:.80}'
        ) from None


def absolute(path: Any) -> Path:
    """`path`, made independent of the working directory."""
    try:
        return Path(os.fsdecode(path)).expanduser().resolve()
    except (TypeError, ValueError, OSError, RuntimeError):
        raise InputError(f"path must be the name of a file, but is {path!r:.80}") from None


def from_file(path: Path, options: Mapping[str, Any]) -> Grid:
    """The table of a file that `options` choose."""
    content, table = files.load(path), options.get("table")
    if workbooks.is_workbook(content):
        if "encoding" in options:
            raise InputError("it is a workbook, which has no encoding to choose: leave that out")
        return layout.find(_sheet(workbooks.sheets(content), options.get("sheet")), "\t", table)
    if "sheet" in options:
        raise InputError("it is text, which has no sheet to choose: leave that out")
    lines = files.text_lines(content, options.get("encoding"))
    if jcamp.is_jcamp(lines):
        return _one_of(jcamp.tables(lines, options.get("decimal")), table)
    if refractiveindex.is_record(lines):
        return _block(refractiveindex.tables(lines), options)
    return layout.find(*rows.from_text(lines), table)


def has_index_block(path: Path, options: Mapping[str, Any]) -> bool:
    """Whether a file is a record of optical constants with a block that gives n."""
    content = files.load(path)
    if workbooks.is_workbook(content):
        return False
    lines = files.text_lines(content, options.get("encoding"))
    grids = refractiveindex.tables(lines) if refractiveindex.is_record(lines) else []
    return any(column.name == "n" for grid in grids for column in grid.columns)


def _one_of(grids: list[Grid], table: int | None) -> Grid:
    if (table is None and len(grids) == 1) or table in range(len(grids)):
        return grids[table or 0]
    raise InputError(f"choose one of its tables: {layout.listed_tables(g.lines for g in grids)}")


def _block(grids: list[Grid], options: Mapping[str, Any]) -> Grid:
    """The block of optical constants that has the column asked for, or else k."""
    column = options.get("column", "k")
    having = [grid for grid in grids if any(c.name == column for c in grid.columns)]
    is_plain = len(having) == 1 and "table" not in options
    return having[0] if is_plain else _one_of(grids, options.get("table"))


def _sheet(sheets: dict[str, list[rows.Row]], wanted: int | str | None) -> list[rows.Row]:
    if wanted is None:
        names = [
            name for name, found in sheets.items() if any(map(_is_table, layout.blocks(found)))
        ]
        if len(names) > 1:
            raise InputError(f"several sheets hold a table: give sheet= as one of {names}")
        return sheets[names[0]] if names else next(filter(None, sheets.values()), [])
    name = dict(enumerate(sheets)).get(wanted) if isinstance(wanted, int) else wanted
    if name is None or name not in sheets:
        raise InputError(f"it has no sheet {wanted!r}; {choices(wanted, sheets)}")
    return sheets[name]


def _is_table(block: list[int]) -> bool:
    return len(block) > 1


def from_pandas(data: Any, options: Mapping[str, Any]) -> Grid:
    """The columns of a Series or DataFrame, whose index counts as column 0."""
    if not (hasattr(data, "iloc") and hasattr(data, "index")):
        raise InputError(f"expected a Series or a DataFrame, but got a {type(data).__name__}")
    parts = [(data.name, data)] if data.ndim == 1 else list(data.items())
    # A frame's default index is no x; its first column then is.
    if len(parts) < 2 or data.index.name or data.index.tolist() != list(range(len(data))):
        parts.insert(0, (data.index.name, data.index))
    found = [_column(number, *part) for number, part in enumerate(parts)]
    numeric = [column for column in found if any(map(is_number, column.cells))]
    if len(numeric) < 2 or (numeric[0] is not found[0] and "x_column" not in options):
        raise InputError(
            "it needs wavelengths as its index, and numbers as its values. If each row is a "
            "spectrum, pass one of them, as in data.iloc[0]"
        )
    return Grid(numeric, list(range(1, len(data) + 1)))


def _column(number: int, name: Any, values: Any) -> Column:
    cells = np.array([as_text(value) for value in values], dtype=object)
    if (mask := mask_of(values)) is not None:
        cells[mask] = [MASKED]
    return Column(number, [] if name is None else [str(name)], "", cells.tolist())


def mistakable(grid: Grid, options: Mapping[str, Any]) -> list[str]:
    """What to say of a column's number that is also the label of another column."""
    return [
        f"{name}={number} counts the columns, x included, so it is not the one with the label "
        f'{number}. For that one, give {name}="{column.labels[0]}"'
        for name in ("column", "x_column")
        if isinstance(number := options.get(name), int)
        for column in grid.columns
        if column.labels in ([f"{number}"], [f"{number}.0"]) and column.number != number
    ]
