import os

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


@pytest.fixture(scope="module")
def spark():
    if not os.environ.get("FOURFOLD_TEST_SPARK"):
        pytest.skip("set FOURFOLD_TEST_SPARK=1, with PySpark and Java installed")
    from pyspark.sql import SparkSession

    session = (
        SparkSession.builder.master("local[2]")
        .config("spark.ui.enabled", False)
        .config("spark.driver.host", "127.0.0.1")
        .getOrCreate()
    )
    yield session
    session.stop()
