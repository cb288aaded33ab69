"""R objects as bytes, in the format of R's own ``serialize`` (version 2, XDR).

One format serves both directions, Python calling R and R calling Python, and neither
needs a conversion layer in R. Only data is supported: ``plain`` in rpkg/R/plain.R
replaces functions and environments before they reach this module. The format is
described in "R Internals", section "Serialization Formats".
"""

from __future__ import annotations

import io
import struct
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pyglasso.errors import InputError

NA_INTEGER = -(2**31)
NA_REAL_BITS = 0x7FF00000000007A2

_SYMBOL, _PAIRLIST, _STRING, _NULL, _REFERENCE = 1, 2, 9, 254, 255
_CODES = {
    "logical": 10,
    "integer": 13,
    "double": 14,
    "complex": 15,
    "character": 16,
    "list": 19,
    "raw": 24,
    "S4": 25,
}
_TYPES = {code: name for name, code in _CODES.items()}
DTYPES = {"logical": "i4", "integer": "i4", "double": "f8", "complex": "c16", "raw": "u1"}
_IS_OBJECT, _HAS_ATTRIBUTES, _HAS_TAG = 1 << 8, 1 << 9, 1 << 10
_LATIN1, _UTF8, _IS_S4, _ASCII = 1 << 14, 1 << 15, 1 << 16, 1 << 18
_HEADER = b"X\n" + struct.pack(">3i", 2, 0x040000, 0x020300)


@dataclass(frozen=True, eq=False)
class RValue:
    """An R object exactly as R holds it.

    Attributes
    ----------
    type : str
        R's ``typeof``.
    data : ndarray or list
        The elements in column-major order: a flat array for numbers and logicals,
        a list of ``str`` or None for text, a list of `RValue` for a list.
    attributes : dict of RValue
    """

    type: str
    data: Any = ()
    attributes: dict[str, RValue] = field(default_factory=dict)

    def attribute(self, name: str) -> list[Any]:
        """The elements of an attribute; empty when there is none."""
        return list(self.attributes[name].data) if name in self.attributes else []


NULL = RValue("NULL")


def dumps(value: RValue) -> bytes:
    """The bytes that R's ``unserialize`` turns into `value`."""
    stream = io.BytesIO()
    stream.write(_HEADER)
    _write(stream, value)
    return stream.getvalue()


def loads(message: bytes) -> RValue:
    """Read the output of R's ``serialize(x, NULL, version = 2)``."""
    if bytes(message[:6]) != _HEADER[:6]:
        raise ValueError("The bytes are not in R's XDR serialization format, version 2.")
    return _Reader(message).value()


def _write_integers(stream: io.BytesIO, *numbers: int) -> None:
    stream.write(struct.pack(f">{len(numbers)}i", *numbers))


def _write_string(stream: io.BytesIO, text: str | None) -> None:
    if text is None:
        _write_integers(stream, _STRING, -1)
        return
    if "\0" in text:
        raise InputError(f"R's strings cannot hold the NUL character, as in {text!r:.60}.")
    encoded = text.encode()
    _write_integers(stream, _STRING | (_ASCII if text.isascii() else _UTF8), len(encoded))
    stream.write(encoded)


def _write(stream: io.BytesIO, value: RValue) -> None:
    if value.type == "NULL":
        _write_integers(stream, _NULL)
        return
    flags = _CODES[value.type]
    flags |= _HAS_ATTRIBUTES if value.attributes else 0
    flags |= _IS_OBJECT if "class" in value.attributes else 0
    if value.type == "S4":
        _write_integers(stream, flags | _IS_S4)
    else:
        _write_integers(stream, flags, len(value.data))
    if value.type in DTYPES:
        stream.write(np.ascontiguousarray(value.data, ">" + DTYPES[value.type]).data)
    elif value.type == "character":
        for text in value.data:
            _write_string(stream, text)
    else:
        for item in value.data:
            _write(stream, item)
    for name, attribute in value.attributes.items():
        _write_integers(stream, _PAIRLIST | _HAS_TAG, _SYMBOL)
        _write_string(stream, name)
        _write(stream, attribute)
    if value.attributes:
        _write_integers(stream, _NULL)


class _Reader:
    def __init__(self, message: bytes) -> None:
        self.message = memoryview(message)
        self.position = len(_HEADER)
        self.symbols: list[str] = []

    def take(self, size: int) -> memoryview:
        self.position += size
        return self.message[self.position - size : self.position]

    def integer(self) -> int:
        return int.from_bytes(self.take(4), "big", signed=True)

    def string(self) -> str | None:
        encoding = "latin-1" if self.integer() & _LATIN1 else "utf-8"
        size = self.integer()
        return None if size < 0 else str(self.take(size), encoding, "replace")

    def symbol(self) -> str:
        flags = self.integer()
        if flags & 0xFF == _REFERENCE:
            return self.symbols[(flags >> 8) - 1]
        self.symbols.append(self.string() or "")
        return self.symbols[-1]

    def elements(self, kind: str) -> Any:
        length = self.integer()
        if length < 0:
            length = int.from_bytes(self.take(8), "big")
        if kind in DTYPES:
            stored = np.dtype(">" + DTYPES[kind])
            return np.frombuffer(self.take(length * stored.itemsize), stored).astype(DTYPES[kind])
        return [self.string() if kind == "character" else self.value() for _ in range(length)]

    def value(self) -> RValue:
        flags = self.integer()
        code = flags & 0xFF
        if code == _NULL:
            return NULL
        if code not in _TYPES:
            raise ValueError(f"An R object of internal type {code} is not data.")
        kind = _TYPES[code]
        value = RValue(kind, () if kind == "S4" else self.elements(kind))
        while flags & _HAS_ATTRIBUTES and self.integer() != _NULL:
            name = self.symbol()
            value.attributes[name] = self.value()
        return value
