"""Clear results of the model for export."""

from collections.abc import Sequence
from dataclasses import replace

from gtrade.report.output import Cells, Output
from gtrade.storage.artefact import Artefact


def releasable(output: Output, firms: Artefact | None, withheld: Sequence[str] = ()) -> Output:
    """Declare an exhibit's tables as aggregates of all the `firms` that the model was fitted to, if there are any."""
    if firms is None:
        return output
    shown = {name: frame for name, frame in output.data.items() if name not in withheld}
    supported = {name: frame.assign(**firms.summary["support"]) for name, frame in shown.items()}
    cells = [Cells(name, list(frame.select_dtypes("float"))) for name, frame in shown.items()]
    return replace(output, data={**output.data, **supported}, cells=cells)
