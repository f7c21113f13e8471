"""Clean a table of flows. It may have tens of millions of rows, so rules only mark them, and they are copied once."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from gtrade.firms.records import stable_order
from gtrade.numerics.arrays import Bools, Floats, Ints, ratio, sum_by
from gtrade.plausibility.losses import check_ledger, largest_labels, unlike_lengths
from gtrade.storage.ledger import Ledger, scheme_chosen
from gtrade.world.country_schemes import Countries

ROUNDING = 0.005
"""What its parts leave of a total is nothing, if it is less than this share of it."""
EXCESS = 0.1
"""How far products may exceed a wider code that is still taken for their total."""


class Flows:
    """The `value` of each row, which rows are still `kept`, and the ledger of the others."""

    def __init__(self, ledger: Ledger | str, value: Floats) -> None:
        self.ledger = Ledger(ledger, value) if isinstance(ledger, str) else ledger
        self.value = value
        self.kept = np.ones(len(value), dtype=bool)
        self.details: dict[str, str] = {}

    def drop(self, reason: str, where: ArrayLike, labels: pd.Series | None = None) -> None:
        """Rows leave. A warning may name their `labels`, which must be of countries or activities."""
        if (rows := self._among_kept(reason, where, labels)).any():
            self.ledger.drop(reason, self.value[rows])
            self.kept[rows] = False

    def unmatched(self, reason: str, where: Bools, identifiers: pd.Series, known: pd.Series | pd.Index) -> None:
        """Rows leave because their firm is not among the `known`."""
        self.details[reason] = unlike_lengths(identifiers, where & self.kept, known)
        self.drop(reason, where)

    def note(self, reason: str, where: ArrayLike, labels: pd.Series | None = None) -> None:
        """Rows stay, with some change of code."""
        rows = self._among_kept(reason, where, labels)
        self.ledger.touch(reason, self.value[rows])

    def read_as(self, countries: Countries) -> None:
        if reason := scheme_chosen("countries", countries.scheme):
            self.note(reason, True)

    def close(self, values: ArrayLike) -> pd.DataFrame:
        """The ledger, once judged."""
        return check_ledger(self.ledger.close(values), self.details)

    def net_countries(
        self, label: Ints, countries: Countries, owner: Sequence[Ints], apart: Bools | None = None
    ) -> None:
        """Take from each total, such as World or EU27, the rows of the same `owner` that it includes.

        `label` is each row's position in `countries`, or -1. The labels that stand `apart`, as the home market does,
        are in "Total", but in "World" only where the sum shows it.
        """
        codes, whole, members = countries.codes, countries.whole, countries.members
        apart = np.append(np.zeros(len(codes), bool) if apart is None else apart, False)
        totals = [at for at, held in enumerate(members) if held and not apart[at]]
        for at in sorted(totals, key=lambda at: (whole[at], len(members[at] or ()))):
            held = members[at] or frozenset()
            inside = [code in held or bool(own and own <= held) for code, own in zip(codes, members, strict=True)]
            parts = (np.append(inside, False) | whole[at])[label] & (label != at)
            if apart.any() and not countries.labels[at].lower().startswith(("total", "all")):
                self._net(label == at, parts, owner, (-ROUNDING, ROUNDING))
                parts &= ~apart[label]
            self._net(label == at, parts, owner)

    def net_codes(self, label: Ints, codes: Sequence[str], owner: Sequence[Ints]) -> None:
        """The same for codes that start others, as 87 and 8703 start 870323. An empty code starts them all."""
        wider = {code[:length] for code in codes for length in range(len(code)) if length != 1} & set(codes)
        lengths = np.array([*map(len, codes), -1])
        for length in sorted(set(map(len, wider)), reverse=True):
            heads = pd.Index([code for code in wider if len(code) == length], dtype=str)
            head = np.append(heads.get_indexer([code[:length] for code in codes]), -1)[label]
            longer = (lengths > length)[label]
            # A row that its parts exceed is no total, but a flow with a shorter code.
            self._net((head >= 0) & ~longer, (head >= 0) & longer, [*owner, head], (-EXCESS if length else -np.inf, 1))

    def _net(
        self, totals: Bools, parts: Bools, owner: Sequence[Ints], leaves: tuple[float, float] = (-np.inf, 1)
    ) -> None:
        """Subtract `parts` from their owner's `totals`, if the share that this `leaves` lies between two bounds."""
        rows = np.flatnonzero((totals | parts) & self.kept)
        group = pd.DataFrame(dict(enumerate(key[rows] for key in owner))).groupby(list(range(len(owner)))).ngroup()
        group, value, is_total = group.to_numpy(), self.value[rows], totals[rows]
        stated, listed = (sum_by(group, value * which, group.max(initial=0) + 1) for which in (is_total, ~is_total))
        remains, left = 1 - ratio(listed, stated), np.ones(len(self.value))
        left[rows[is_total]] = np.where((leaves[0] <= remains) & (remains <= leaves[1]), remains, 1)[group[is_total]]
        self.drop("a total of other rows", left < ROUNDING)
        netted = np.where(self.kept, self.value * left, self.value)
        self.ledger.clip("a total, less the rows that it includes", self.value, netted)
        self.value = netted

    def _among_kept(self, reason: str, where: ArrayLike, labels: pd.Series | None) -> Bools:
        rows = self.kept & np.asarray(where)
        if labels is not None:
            self.details[reason] = largest_labels(labels, rows, self.value)
        return rows


def repeated_value(ends: Sequence[Ints], value: Floats) -> Floats:
    """The values of the links that have the two `ends` of an earlier one, and so are added into it."""
    key = ends[0].astype(np.int64) * (int(ends[1].max()) + 1) + ends[1]
    order = stable_order(key)
    key = key[order]
    return value[order[1:][key[1:] == key[:-1]]]
