import json

import pytest
from typer.testing import CliRunner

from gtrade_cli.app import app


@pytest.fixture
def ask():
    """Call a command that builds nothing, in this process. It returns the text, or the object with --json."""

    def call(*arguments):
        done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False, env={"COLUMNS": "80"})
        assert done.exit_code == 0, done.output
        return json.loads(done.stdout) if "--json" in arguments else done.stdout

    return call
