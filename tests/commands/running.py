import contextlib
import io
from typing import NamedTuple
from unittest import mock

import pytest

from brvrp.cli import main
from brvrp.text import speaking


class Result(NamedTuple):
    code: int
    out: str
    err: str


def brvrp_command(*arguments):
    """Run the command line in this process."""
    out, err = io.StringIO(), io.StringIO()
    with (
        speaking("en"),
        mock.patch("sys.argv", ["brvrp", *map(str, arguments)]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        pytest.raises(SystemExit) as ended,
    ):
        main()
    return Result(ended.value.code or 0, out.getvalue(), err.getvalue())
