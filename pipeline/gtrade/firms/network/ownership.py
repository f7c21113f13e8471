"""Group VAT identifiers into firms, and name each firm after a head identifier (the network paper's C.1)."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from gtrade.firms.network.company_names import same_company
from gtrade.firms.network.records import NetworkRecords
from gtrade.numerics.arrays import Bools, Ints
from gtrade.storage.identifiers import positions

EVERY_YEAR = 0


class Control:
    """Who controls whom, as a graph. Its first nodes are the VAT identifiers that have accounts.

    The others are holding companies without accounts and foreign parents, which still join what they own.
    """

    def __init__(self, records: NetworkRecords, control_share: float, name_similarity: float) -> None:
        known = records.firms["firm_id"].cat.categories
        self._known = len(known)
        stakes, parents = (
            pd.DataFrame(columns=columns) if table is None else table[table["share"] >= control_share]
            for table, columns in (
                (records.ownership, ["owner", "owned"]),
                (records.foreign_parents, ["firm_id", "parent"]),
            )
        )
        named = pd.concat([ids.astype(str) for ids in (stakes["owned"], parents["firm_id"], stakes["owner"])])
        node = positions(named, known).astype(np.int64)
        node[node < 0] = len(known) + pd.factorize(named[node < 0])[0]
        first_parent = max(len(known), node.max(initial=0) + 1)
        node = np.r_[node, first_parent + same_company(parents["parent"].tolist(), name_similarity)]
        self._nodes = max(first_parent, node.max(initial=0) + 1)
        self._owned, self._owner = node.reshape(2, -1)
        self._year = np.concatenate([table.get("year", np.full(len(table), EVERY_YEAR)) for table in (stakes, parents)])

    def groups(self, year: int) -> Ints:
        """A group number for each VAT identifier. Two that are joined the year before and after are joined now."""
        now, before, after = (self._as_filed(year + offset) for offset in (0, -1, 1))
        bridged = pd.factorize(before * self._nodes + after)[0]
        # An identifier is an edge between its two groups.
        return _components(now, self._nodes + bridged, 2 * self._nodes)[now]

    def years(self) -> list[int]:
        return sorted(set(self._year.tolist()) - {EVERY_YEAR})

    def _as_filed(self, year: int) -> Ints:
        filed = np.isin(self._year, [year, EVERY_YEAR])
        return _components(self._owned[filed], self._owner[filed], self._nodes)[: self._known]


def choose_heads(members: pd.DataFrame, former_head: Bools) -> Ints:
    """The row of each row's head, among one year's identifiers.

    `members` has a `group`, `full_filer`, `total_assets` (NaN without annual accounts) and `inputs`.
    If the most representative member headed no firm last year and other members did, one of those stays head.
    """
    members = members.reset_index(drop=True)
    group = members["group"].to_numpy()
    shared = np.bincount(group)[group] > 1
    several = members[shared]
    head = _most_representative(several)
    successor = _most_representative(several[former_head[shared]])
    head = head.where(former_head[head], successor.reindex(head.index).fillna(head))
    heads = np.arange(len(members))
    heads[shared] = head[group[shared]]
    return heads


def _most_representative(members: pd.DataFrame) -> pd.Series:
    """Footnote 44: by group, the row of the only full filer, else of the most assets, else of the most inputs."""
    only_filer = members["full_filer"] & (members.groupby("group")["full_filer"].transform("sum") == 1)
    ranked = members.assign(only_filer=only_filer).sort_values(
        ["only_filer", "total_assets", "inputs"], ascending=False
    )
    first = ranked.drop_duplicates("group")
    return pd.Series(first.index, first["group"])


def _components(one: Ints, other: Ints, nodes: int) -> Ints:
    graph = sparse.csr_array((np.ones(len(one), bool), (one, other)), shape=(nodes, nodes))
    return connected_components(graph, directed=False)[1].astype(np.int64)
