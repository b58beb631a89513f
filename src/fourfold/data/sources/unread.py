"""Formats that are recognised only to say how to get the data out of them."""

import re
import zipfile
from contextlib import suppress
from pathlib import Path

from fourfold.errors import InputError
from fourfold.model.message import Message, msg

_ARCHIVE = msg("The file is a compressed archive. Unpack it, and give the data file that is inside.")
_BY_START = {
    rb"%PDF-": msg("The file is a PDF. Copy its table into a spreadsheet, and save that."),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": msg("The file is a picture. Type its table into a spreadsheet, and save that."),
    rb"\0\x01\0\0Standard (Jet|ACE)": msg(
        "The file is an Access database, as Epi Info 7 keeps. Export the table from that program as Excel or CSV."
    ),
    rb"SQLite format 3\0": msg("The file is an SQLite database. Export the table as CSV."),
    rb"ARROW1\0|FEA1\0|Obj\x01|ORC[\0-\x08\x11]": msg(
        "The file is Arrow, Feather, Avro or ORC. Save it as Parquet, or open it in Python and give the frame."
    ),
    rb"\x89HDF|MATLAB \d\.\d MAT": msg("The file is HDF5 or MATLAB. Export the table as CSV."),
    rb"\*\*COMPRESSED\*\*": msg(
        "The file is from SAS's PROC CPORT. Open it with PROC CIMPORT, and save it as sas7bdat or CSV."
    ),
    rb"RD[AB][23]\n[AB]\n": msg(
        "The file is from R, but not in its usual form. In R, save the data frame with saveRDS()."
    ),
    rb"\x80[\x02-\x05]": msg(
        "The file is a Python pickle, which is not safe to open. Save the frame as Parquet or CSV."
    ),
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": _ARCHIVE,
    rb"(?s)\W*(\?xml[^>]*>\s*<)?EpiData\b": msg(
        "The file is an EpiData Manager project. Export the data from that program as Stata or CSV."
    ),
    rb"(?i)\W*<(!doctype html|html|table|\?xml)\b": msg(
        "The file is a web page or XML, whatever its name. Open it in a spreadsheet, and save it as xlsx or CSV."
    ),
}


def _zipped(path: Path) -> Message | None:
    with suppress(zipfile.BadZipFile, NotImplementedError, ValueError, OSError), zipfile.ZipFile(path) as archive:
        names = archive.namelist()
        if "word/document.xml" in names:
            return msg("The file is a Word document. Copy its table into a spreadsheet, and save that.")
        if any(name.endswith(".iwa") for name in names):
            return msg("The file is from Apple Numbers. Choose File, Export To, and then Excel or CSV.")
        if "xdata.json" in names:
            return msg("The file is from jamovi. Export the data from that program as CSV.")
        if not any(name.lower().startswith(("xl/", "xl\\", "content.xml", "[content_types]")) for name in names):
            return _ARCHIVE
    return None


def refuse_if_known(path: Path, start: bytes) -> None:
    known = (fault for pattern, fault in _BY_START.items() if re.match(pattern, start))
    fault = _zipped(path) if start.startswith(b"PK\x03\x04") else next(known, None)
    if fault:
        raise InputError(fault, "data")
