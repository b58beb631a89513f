"""The order of a Parquet column's categories, which Arrow keeps only as the order of the column's dictionary.

DuckDB does not show a dictionary. But its page is laid out as a page of plain values is, so it is put in a small file
of its own under a new header, and DuckDB unpacks that. Headers are in Thrift's compact protocol.
"""

import struct
from contextlib import suppress
from pathlib import Path

import duckdb

from fourfold.data.sources import engine

_CODECS = {"UNCOMPRESSED": 0, "SNAPPY": 1, "GZIP": 2, "BROTLI": 4, "LZ4": 5, "ZSTD": 6, "LZ4_RAW": 7}
_INT32, _INT64, _TEXT, _LIST, _STRUCT = 5, 6, 8, 9, 12
_DICTIONARY_PAGE, _BYTE_ARRAY, _PLAIN, _RLE = 2, 6, 0, 3
_INNER = 100  # added to the numbers of an inner struct's members
_PAGE_TYPE, _UNPACKED_SIZE, _PACKED_SIZE, _VALUE_COUNT = 1, 2, 3, _INNER + 1  # members of a page's header
_LARGEST_PAGE = 1 << 20
# Other writers make a new dictionary, in the order in which the values come.
_CHUNKS = """
SELECT dictionary_page_offset, data_page_offset, compression FROM parquet_metadata($path)
WHERE path_in_schema = $name AND type = 'BYTE_ARRAY' AND dictionary_page_offset > 0
AND (SELECT bool_and(starts_with(created_by, 'parquet-cpp')) FROM parquet_file_metadata($path))
ORDER BY row_group_id LIMIT 1
"""

Member = tuple[int, bytes]  # its type, and its value as written


def _unsigned(number: int) -> bytes:
    """Seven bits to a byte, whose top bit says that another follows."""
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _unsigned(number >> 7)


def _number(value: int, kind: int = _INT32) -> Member:
    return kind, _unsigned(2 * value)


def _list(*items: Member) -> Member:
    return _LIST, bytes([len(items) << 4 | items[0][0]]) + b"".join(value for _, value in items)


def _struct(members: dict[int, Member]) -> Member:
    written = b""
    last = 0
    for number, (kind, value) in members.items():
        written += bytes([(number - last) << 4 | kind]) + value
        last = number
    return _STRUCT, written + b"\0"


def _read_struct(data: bytes, place: int, into: dict[int, int], base: int = 0) -> int:
    """Read a page's header, which has only numbers, flags and one inner struct. Gives the place after it."""
    number = 0
    while mark := data[place]:
        place += 1
        number += mark >> 4
        if mark & 15 == _STRUCT and not base:
            place = _read_struct(data, place, into, _INNER)
        elif mark & 15 == _INT32:
            size = next(size for size in range(1, 6) if data[place + size - 1] < 128)
            into[base + number] = sum((byte & 127) << 7 * at for at, byte in enumerate(data[place : place + size])) >> 1
            place += size
    return place + 1


def _as_file(page: bytes, codec: int) -> bytes:
    """A Parquet file with one column, whose values are those of a dictionary page."""
    header: dict[int, int] = {}
    body = page[_read_struct(page, 0, header) :][: header[_PACKED_SIZE]]
    unpacked, count = header[_UNPACKED_SIZE], header[_VALUE_COUNT]
    if header[_PAGE_TYPE] != _DICTIONARY_PAGE or max(unpacked, count) > _LARGEST_PAGE:
        raise ValueError
    values = _struct({1: _number(count), 2: _number(_PLAIN), 3: _number(_RLE), 4: _number(_RLE)})
    chunk = _struct({1: _number(0), 2: _number(unpacked), 3: _number(len(body)), 5: values})[1] + body
    name = _TEXT, b"\x01c"
    rows, size, start = (_number(each, _INT64) for each in (count, len(chunk), 4))
    kind = _number(_BYTE_ARRAY)
    column = _struct(
        {1: kind, 2: _list(_number(_PLAIN)), 3: _list(name), 4: _number(codec), 5: rows, 6: size, 7: size, 9: start}
    )
    schema = _list(_struct({4: name, 5: _number(1)}), _struct({1: kind, 3: _number(0), 4: name}))
    group = _struct({1: _list(_struct({2: start, 3: column})), 2: size, 3: rows})
    footer = _struct({1: _number(1), 2: schema, 3: rows, 4: _list(group)})[1]
    return b"PAR1" + chunk + footer + struct.pack("<I", len(footer)) + b"PAR1"


def dictionary_of(path: Path, name: str) -> list[str]:
    """A column's categories in their order. It is empty if the file does not show them."""
    unreadable = (duckdb.Error, ValueError, LookupError, StopIteration)
    with engine.connected() as (connection, folder), suppress(*unreadable), path.open("rb") as file:
        parameters = {"path": engine.literal_path(path, folder), "name": name}
        start, end, codec = connection.execute(_CHUNKS, parameters).fetchall()[0]
        file.seek(start)
        copy = folder / "dictionary"
        copy.write_bytes(_as_file(file.read(max(0, min(end - start, _LARGEST_PAGE))), _CODECS[codec]))
        query = "FROM read_parquet($path, hive_partitioning=false)"
        return [value.decode() for (value,) in connection.execute(query, {"path": str(copy)}).fetchall()]
    return []
