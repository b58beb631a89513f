"""A request, once it is read. In a classroom it is sent to another process to be answered."""

from collections.abc import Mapping
from typing import NamedTuple, Self

from starlette.datastructures import QueryParams
from starlette.requests import HTTPConnection

from fourfold.errors import InputError
from fourfold.model.message import msg
from fourfold.web.uploads import Upload, Uploads

NO_FILES = msg(
    "This calculator is shared, so it takes no files. To analyse a file, use fourfold on your own computer, where "
    "your data stay private."
)


class Visit(NamedTuple):
    """`path` has the parts of the address that its route names, and `site` is the first page's address."""

    query: QueryParams
    path: Mapping[str, str]
    site: str
    uploads: Uploads | None
    body: bytes = b""

    @classmethod
    def of(cls, request: HTTPConnection, body: bytes = b"") -> Self:
        return cls(request.query_params, request.path_params, str(request.base_url), request.app.state.uploads, body)

    @property
    def is_in_classroom(self) -> bool:
        return self.uploads is None

    def upload(self, identifier: object) -> Upload:
        if self.uploads is None:
            raise InputError(NO_FILES, "data")
        return self.uploads.get(identifier)
