"""Clean a table of flows. It may have tens of millions of rows, so rules only mark them, and they are copied once."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from gtrade.firms.records import stable_order
from gtrade.numerics.arrays import Bools, Floats, Ints, ratio, sum_by
from gtrade.plausibility.losses import check_ledger, largest_labels
from gtrade.storage.ledger import Ledger, scheme_chosen
from gtrade.world.country_schemes import Countries

ROUNDING = 0.005
"""What its parts leave of a total is nothing, if it is less than this share of it."""


class Flows:
    """The `value` of each row, which rows are still `kept`, and the ledger of the others."""

    def __init__(self, ledger: Ledger | str, value: Floats) -> None:
        self.ledger = Ledger(ledger, value) if isinstance(ledger, str) else ledger
        self.value = value
        self.kept = np.ones(len(value), dtype=bool)
        self._labels: dict[str, list[str]] = {}

    def drop(self, reason: str, where: ArrayLike, labels: pd.Series | None = None) -> None:
        """Rows leave. A warning may name their `labels`, which must be of countries or activities."""
        if (rows := self._among_kept(reason, where, labels)).any():
            self.ledger.drop(reason, self.value[rows])
            self.kept[rows] = False

    def note(self, reason: str, where: ArrayLike, labels: pd.Series | None = None) -> None:
        """Rows stay, with some change of code."""
        rows = self._among_kept(reason, where, labels)
        self.ledger.touch(reason, self.value[rows])

    def read_as(self, countries: Countries) -> None:
        if reason := scheme_chosen("countries", countries.scheme):
            self.note(reason, True)

    def close(self, values: ArrayLike) -> pd.DataFrame:
        """The ledger, once judged."""
        return check_ledger(self.ledger.close(values), self._labels)

    def net_countries(
        self, label: Ints, countries: Countries, owner: Sequence[Ints], apart: Bools | None = None
    ) -> None:
        """Take from each total, such as World or EU27, the rows of the same `owner` that it includes.

        `label` is each row's position in `countries`, or -1. The labels that stand `apart` are in no total but "Total".
        """
        codes, whole, members = countries.codes, countries.whole, countries.members
        totals = [at for at, held in enumerate(members) if held and (apart is None or not apart[at])]
        for at in sorted(totals, key=lambda at: (whole[at], len(members[at] or ()))):
            held = members[at] or frozenset()
            inside = np.array(
                [code in held or bool(own and own <= held) for code, own in zip(codes, members, strict=True)]
            )
            inside = np.append(inside, False) | whole[at]
            if apart is not None and not countries.labels[at].lower().startswith(("total", "all")):
                inside[:-1] &= ~apart
            self._net(label == at, inside[label] & (label != at), owner)

    def net_codes(self, label: Ints, codes: Sequence[str], owner: Sequence[Ints]) -> None:
        """The same for codes that start others, as 87 and 8703 start 870323. An empty code starts them all."""
        wider = {code[:length] for code in codes for length in range(len(code)) if length != 1} & set(codes)
        lengths = np.array([*map(len, codes), -1])
        for length in sorted(set(map(len, wider)), reverse=True):
            heads = pd.Index([code for code in wider if len(code) == length], dtype=str)
            head = np.append(heads.get_indexer([code[:length] for code in codes]), -1)[label]
            longer = (lengths > length)[label]
            self._net((head >= 0) & ~longer, (head >= 0) & longer, [*owner, head])

    def _net(self, totals: Bools, parts: Bools, owner: Sequence[Ints]) -> None:
        rows = np.flatnonzero((totals | parts) & self.kept)
        group = pd.DataFrame(dict(enumerate(key[rows] for key in owner))).groupby(list(range(len(owner)))).ngroup()
        group, value, is_total = group.to_numpy(), self.value[rows], totals[rows]
        stated, listed = (sum_by(group, value * which, group.max(initial=0) + 1) for which in (is_total, ~is_total))
        left = np.ones(len(self.value))
        left[rows[is_total]] = (1 - ratio(listed, stated))[group[is_total]]
        self.drop("a total of other rows", left < ROUNDING)
        netted = np.where(self.kept, self.value * left, self.value)
        self.ledger.clip("a total, less the rows that it includes", self.value, netted)
        self.value = netted

    def _among_kept(self, reason: str, where: ArrayLike, labels: pd.Series | None) -> Bools:
        rows = self.kept & np.asarray(where)
        if labels is not None:
            self._labels[reason] = largest_labels(labels, rows, self.value)
        return rows


def repeated_value(ends: Sequence[Ints], value: Floats) -> Floats:
    """The values of the links that have the two `ends` of an earlier one, and so are added into it."""
    key = ends[0].astype(np.int64) * (int(ends[1].max()) + 1) + ends[1]
    order = stable_order(key)
    key = key[order]
    return value[order[1:][key[1:] == key[:-1]]]
