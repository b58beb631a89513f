import os
import shlex
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from fourfold.cli import run

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def words_of(line):
    words = shlex.shlex(line, posix=True)
    words.whitespace_split = True
    words.commenters = ""
    if os.name == "nt":
        words.escape = ""  # there, a backslash is part of a path
    return list(words)


@pytest.fixture
def command(capsys):
    """Run a command line, given without the leading `fourfold`."""

    def call(line, *more):
        status = run([*words_of(line), *map(str, more)])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err, words=" ".join(out.split()))

    return call
