import json

import pytest

from lhdist.cli import main


@pytest.fixture
def command(capsys):
    """Run lhdist, and give its status, standard output and standard error."""
    return lambda *words: (main([str(word) for word in words]), *capsys.readouterr())


@pytest.fixture
def analyze(command):
    """Run `lhdist analyze --json`, and give what it prints."""

    def analyze(*words, status=0):
        found, out, err = command("analyze", *words, "--json")
        assert found == status, err
        return json.loads(out, parse_constant=pytest.fail)

    return analyze
