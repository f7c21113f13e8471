"""Stand-ins for artefacts."""

from gtrade.report.output import Output


class Built:
    """A step's output, read as the next step reads an artefact."""

    def __init__(self, output):
        self.output, self.summary = output, output.summary

    def read(self, table, columns=None):
        return self.output.data[table][columns or slice(None)].copy()


def made(summary=None, **tables):
    return Built(Output(data=tables, summary=summary or {}))
