"""Linear equations without loops. Written once, they give derivatives both forwards and in reverse."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import scipy  # It loads `sparse` on first use, which spares a plain solve a tenth of a second.

Matrix = Any
"""Dense or sparse. A number or a vector stands for a diagonal matrix."""
Values = dict[str, Any]
"""Variables by name, each a matrix with a column for each direction. One that is missing is zero."""


class LinearGraph:
    """Each variable is a sum of matrices times earlier variables. A name without a definition is an input."""

    def __init__(self) -> None:
        self._terms: dict[str, Mapping[str, Matrix]] = {}
        self._paths: dict[tuple[tuple[str, ...], tuple[str, ...], bool], list[tuple[str, str, Matrix]]] = {}

    def define(self, name: str, /, **terms: Matrix) -> None:
        """`define("y", x=a, z=b)` says y = a x + b z."""
        self._terms[name] = {source: term for source, term in terms.items() if not (np.isscalar(term) and term == 0)}
        self._paths.clear()

    def forward(self, inputs: Values, wanted: Sequence[str]) -> list[Any]:
        """The `wanted` variables, or 0 for one that the inputs do not reach."""
        values = dict(inputs)
        for name, source, term in self._path(tuple(inputs), tuple(wanted), False):
            _add(values, name, _times(term, values[source]))
        return [values.get(name, 0) for name in wanted]

    def backward(self, weights: Values, wanted: Sequence[str]) -> list[Any]:
        """The gradient of a weighted sum of variables with respect to the `wanted` inputs."""
        values = dict(weights)
        for name, source, term in self._path(tuple(wanted), tuple(weights), True):
            _add(values, source, _times(term, values[name]))
        return [values.get(name, 0) for name in wanted]

    def without(self, names: Collection[str], sources: Sequence[str], targets: Sequence[str]) -> "LinearGraph":
        """The equations from the sources to the targets, with these variables substituted out.

        That pays for large variables. Any other variable must depend on them through a sparse matrix.
        """
        graph = LinearGraph()
        terms: dict[str, dict[str, Matrix]] = {}
        for name, source, term in self._edges(sources, targets):
            terms.setdefault(name, {})[source] = term
        for gone in reversed([name for name in terms if name in names]):
            definition = terms.pop(gone)
            for user in (user for user in terms.values() if gone in user):
                outer = user.pop(gone).tocsr()
                for source, inner in definition.items():
                    product = outer @ _as_matrix(inner, outer.shape[1])
                    user[source] = product + _as_matrix(user[source], product.shape[1]) if source in user else product
        for name, own in terms.items():
            graph.define(name, **own)
        return graph

    def _path(self, sources: tuple[str, ...], targets: tuple[str, ...], back: bool) -> list[tuple[str, str, Matrix]]:
        """The edges in the order of a pass, and transposed on the way `back`. An iteration asks for them often."""
        if (key := (sources, targets, back)) not in self._paths:
            edges = self._edges(sources, targets)
            if back:
                edges = [(name, source, t.T if np.ndim(t) == 2 else t) for name, source, t in reversed(edges)]
            self._paths[key] = edges
        return self._paths[key]

    def _edges(self, sources: Sequence[str], targets: Sequence[str]) -> list[tuple[str, str, Matrix]]:
        """The terms that lie on a path from the sources to the targets, in order of definition."""
        reached, needed, edges = set(sources), set(targets), []
        for name, terms in self._terms.items():
            if reached.intersection(terms):
                reached.add(name)
        for name, terms in reversed(self._terms.items()):
            if name in needed:
                edges += [(name, source, term) for source, term in terms.items() if source in reached]
                needed.update(terms)
        return edges[::-1]


def _as_matrix(term: Matrix, size: int) -> Matrix:
    return (
        term if np.ndim(term) == 2 else scipy.sparse.diags_array(np.broadcast_to(term, size), format="csr", dtype=float)
    )


def _times(term: Matrix, value: Any) -> Any:
    if np.ndim(term) == 2:
        return term @ value
    if not np.ndim(term) and term == 1:
        return value
    return value * (term[:, None] if np.ndim(term) else term)


def _add(values: Values, name: str, value: Any) -> None:
    values[name] = values[name] + value if name in values else value
