import pytest

from fourfold.data.sources import delimited


@pytest.fixture(params=["python", "duckdb"])
def write(request, tmp_path, monkeypatch):
    """Save a text file. Each test runs twice: as a small file, and as a large one would be read."""
    if request.param == "duckdb":
        monkeypatch.setattr(delimited, "LARGE_FILE", 0)

    def save(content, name="list.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save
