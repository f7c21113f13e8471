"""Tables written in a line, and the notices that reading them raises."""

import io

import pandas as pd

from gtrade.checks import collecting


def table(text):
    """A frame from CSV in which spaces separate the lines."""
    return pd.read_csv(io.StringIO("\n".join(text.split())), dtype=str, keep_default_na=False)


def noticed(read, *arguments, **options):
    """What the reader returns, and its notices by code. A code's first notice is kept."""
    with collecting() as notices:
        result = read(*arguments, **options)
    return result, {notice.code: notice for notice in reversed(notices)}
