"""The ordering of firms."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import sparse

from gtrade.errors import InputError
from gtrade.network import order_firms
from gtrade.network.greedy import greedy_order
from gtrade.network.ordering import METHODS
from tests.network.reference import bucket_order, violating_weight


def random_graph(seed, firms, density=0.3):
    rng = np.random.default_rng(seed)
    return rng.lognormal(0, 2, (firms, firms)) * (rng.random((firms, firms)) < density) * (1 - np.eye(firms))


def test_the_example_of_e4():
    graph = np.zeros((5, 5))
    for seller, buyer in ("AB", "CB", "BD", "DC", "DE"):
        graph["ABCDE".index(seller), "ABCDE".index(buyer)] = 1
    found = order_firms(graph, "unweighted")
    assert "".join("ABCDE"[firm] for firm in np.argsort(found.position)) == "ACBDE"
    assert found.violating_links == 1


@pytest.mark.parametrize("seed", range(8))
def test_the_heap_agrees_with_recomputing_every_score(seed):
    graph = random_graph(seed, 60, 0.03 * (1 + seed))
    ours = greedy_order(sparse.csr_array(graph))
    assert violating_weight(graph, ours) == approx(violating_weight(graph, bucket_order(graph)))


def test_the_floor_hides_small_differences():
    # The scores are −1, −4 and 5. Over the largest weight and floored, the first two tie.
    ring = np.array([[0, 5.0, 0], [0, 0, 9], [4, 0, 0]])
    assert order_firms(ring, "weighted").position.tolist() == [0, 1, 2]
    assert greedy_order(sparse.csr_array(ring)).tolist() == [1, 2, 0]


@pytest.mark.parametrize("method", METHODS)
def test_an_acyclic_graph_has_no_violators(method):
    shuffle = np.random.default_rng(0).permutation(80)
    graph = np.triu(random_graph(1, 80, 0.05))[np.ix_(shuffle, shuffle)]
    found = order_firms(graph + np.eye(80), method)
    assert (found.violating_weight, found.total_weight) == (0, approx(graph.sum()))
    assert order_firms(np.zeros((3, 3)), method).total_links == 0


@pytest.mark.parametrize("method", METHODS)
def test_reports_the_weight_of_its_own_order(method):
    graph = random_graph(2, 150)
    found, flows = order_firms(graph, method), sparse.csc_array(graph)
    assert sorted(found.position) == list(range(150))
    assert found.violating_weight == approx(violating_weight(graph, np.argsort(found.position)))
    assert flows.data[found.violators(flows)].sum() == approx(found.violating_weight)


@pytest.mark.parametrize("seed", range(3))
def test_small_graphs_are_solved_exactly(seed):
    graph = random_graph(seed, 6, 0.8)
    minimum = min(violating_weight(graph, order) for order in permutations(range(6)))
    assert order_firms(graph).violating_weight == approx(minimum)


def test_bad_requests_are_explained():
    with pytest.raises(InputError, match="square"):
        order_firms(np.ones((2, 3)))
    with pytest.raises(InputError, match="improved"):
        order_firms(np.ones((2, 2)), "improve")


def test_real_matrices_are_within_two_percent_of_the_proven_minimum(real_data):
    excess = []
    for known in pd.read_csv(real_data / "ordering" / "optima.csv").itertuples():
        found = order_firms(np.loadtxt(real_data / "ordering" / known.instance))
        assert found.total_weight == known.total_weight
        excess.append(found.violating_weight / known.minimum_violating_weight - 1)
    assert len(excess) == 25
    assert min(excess) >= 0
    assert np.mean(excess) < 0.02
