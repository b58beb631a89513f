"""A result as a file to save, under a name that tells it from the others."""

import re
import unicodedata
from dataclasses import replace
from urllib.parse import quote

from starlette.responses import Response

from fourfold import publishing
from fourfold.model.message import msg
from fourfold.publishing import Display
from fourfold.report.findings import Findings

DOCUMENTS = {"docx": "Word", "xlsx": "Excel", "html": msg("Web page"), "md": "Markdown", "csv": "CSV", "json": "JSON"}
_LONGEST_NAME = 70
_MEDIA_TYPES = {
    "html": "text/html",
    "md": "text/markdown",
    "csv": "text/csv",
    "json": "application/json",
    "toml": "application/toml",
    "txt": "text/plain",
    "svg": "image/svg+xml",
    "png": "image/png",
    "pdf": "application/pdf",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
# A download runs nothing and fetches nothing, but has its own styles and images.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"


def attachment(content: bytes, about: str, extension: str) -> Response:
    stem = "-".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", about.lower())))[:_LONGEST_NAME].strip("-")
    name = f"{stem or 'fourfold'}.{extension}"
    header = f'filename="{name}"' if name.isascii() else f"filename*=UTF-8''{quote(name)}"
    headers = {"content-disposition": f"attachment; {header}", "content-security-policy": _POLICY}
    return Response(content, media_type=_MEDIA_TYPES[extension], headers=headers)


def of_findings(findings: Findings, display: Display, about: str, extension: str) -> Response:
    content = publishing.as_bytes(findings, publishing.EXTENSIONS[extension], replace(display, from_page=True))
    return attachment(content, about, extension)
