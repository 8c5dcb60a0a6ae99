"""The kind of file that every checkpoint is.

Format 1, which every later release must read. Lines are only ever appended, so a kill can spoil
no more than the last. The first line is JSON: ``{"format": ..., "version": 1, ...}``, with the
mappings that tell whose file it is. Each later line is the CRC-32 of some JSON in eight hexadecimal
digits, a space, and that JSON.
"""

import errno
import json
import os
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pint

from pvsystem._atomic import replacing
from pvsystem._errors import InputError

OPAQUE = "an object"
"""What `as_json` gives for a value that it cannot spell."""

_VERSION = 1
_LONGEST_HEADER = 1 << 24


class Journal:
    """A file of one `form`. Opening it creates it with `header`, or refuses any other kind of file.

    `study` is what messages call the work that it belongs to.
    """

    def __init__(self, path: Any, form: str, study: str, header: Mapping[str, Any]) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"checkpoint must be the path of a file, but is {path!r}")
        self._path, self._study = Path(path).expanduser().absolute(), study
        ours = json.dumps({"format": form, "version": _VERSION, **header}).encode()
        try:
            if self._path.exists() and not self._path.is_file():
                raise OSError(errno.EINVAL, "it is not a file")
            with self._path.open("a+b") as file:  # which shows that it can be written to
                file.seek(max(file.tell() - 1, 0))
                self._torn = file.read() != b"\n"
                file.seek(0)
                line = file.readline(_LONGEST_HEADER)
            if ours.startswith(line):  # it is new, or was cut short of its first newline
                line, self._torn = ours + b"\n", False
                with replacing(self._path) as file:
                    file.write(line)
        except OSError as error:
            raise InputError(
                f"the checkpoint {self._path} cannot be used ({error.strerror}): name a file in a "
                "folder that exists and can be written to"
            ) from error
        self.header = self._parsed(line, form, header)
        """The mappings that the file has in the place of those given."""

    def entries(self) -> Iterator[dict[str, Any]]:
        """The entries that are undamaged."""
        with self._path.open("rb") as file:
            file.readline()
            for line in file:
                if (text := line[9:].rstrip()) and line[:8] == b"%08x" % zlib.crc32(text):
                    yield json.loads(text)

    def append(self, entry: Mapping[str, Any]) -> None:
        """Add an entry, on a line of its own even if a kill tore the last."""
        text = json.dumps(entry).encode()
        with self._path.open("ab") as file:
            file.write(b"\n" * self._torn + b"%08x %b\n" % (zlib.crc32(text), text))
        self._torn = False

    def refusal(self, why: str) -> InputError:
        """The error for a file that other work wrote."""
        return InputError(
            f"the checkpoint {self._path} belongs to a different {self._study}: {why}. Name "
            "another file, or delete this one"
        )

    def _parsed(self, line: bytes, form: str, ours: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
        try:
            # Release 0.1 could join an entry to a header that had lost its newline.
            theirs = json.JSONDecoder().raw_decode(line.decode())[0]
            version = int(theirs["version"]) if theirs["format"] == form else 0
            if version == _VERSION:
                return {key: dict(theirs[key]) for key in ours}
        except (ValueError, TypeError, KeyError, RecursionError):
            version = 0
        if version > _VERSION:
            raise InputError(
                f"the checkpoint {self._path} has format {version}, from a later pvsystem: upgrade"
            )
        raise InputError(
            f"{self._path} is not the checkpoint of a {self._study}: name another file"
        )


def as_json(value: Any) -> Any:
    """`value` as JSON, as far as that is the same in every process and release."""
    if isinstance(value, pint.Quantity):
        return [as_json(value.magnitude), f"{value.units:D}"]
    if isinstance(value, np.ndarray | np.generic):
        return as_json(value.tolist())
    if isinstance(value, Mapping):
        return as_json(list(value.items()))
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    return value if value is None or isinstance(value, str | int | float) else OPAQUE
