from itertools import combinations, product

import numpy as np
import pytest

from gtrade.report.disclosure.audit import audit
from gtrade.report.disclosure.choice import choose
from gtrade.report.disclosure.measure import Measure, Version
from gtrade.report.disclosure.rule import Rule
from gtrade.settings.export import Disclosure

RULES = [{}, {"min_firms": 5, "max_top_share": 1}, {"p_percent": 20}, {"dominance_n": 2, "dominance_k": 90}]


def measure_of(sets, *amounts):
    versions = [Version(np.array(own, dtype=float), np.ones(len(sets), dtype=bool)) for own in amounts]
    return Measure([np.array(members, dtype=int) for members in sets], versions)


def by_groups(*groups, **settings):
    """The status of each group of amounts, under their released total."""
    ends = np.cumsum([0, *map(len, groups)])
    measure = measure_of([range(ends[-1]), *map(range, ends, ends[1:])], np.concatenate(groups))
    total, *status = choose(measure, range(len(groups) + 1), Rule.of(Disclosure(**settings)))
    assert total == "released"
    return "".join(state[0] for state in status)


def test_a_total_needs_a_second_blank_and_no_third():
    assert by_groups([9] * 5, [8] * 5, [7] * 5) == "rrr"
    assert by_groups([9] * 5, [8] * 5, [7] * 5, [5]) == "rrsp"


def test_blanks_are_added_until_they_cover_a_dominant_firm():
    assert by_groups([100] * 9, [4] * 3, [3] * 3, [100, 1, 1]) == "rssp"


@pytest.mark.parametrize("small", [[[5], [6]], [[5], [6, 7]], [[5, 6], [6, 7]], [[5], [6], [7]], [[50], [60, 1, 1]]])
def test_cells_of_one_or_two_firms_protect_no_other(small):
    assert by_groups([20] * 9, [9] * 5, *small) == "rs" + "p" * len(small)


def test_a_set_that_is_one_firm_short_of_another_is_hidden():
    measure = measure_of([range(20), range(21), range(17)], np.arange(1, 22))
    assert choose(measure, range(3), Rule.of(Disclosure())).tolist() == ["released", "secondary", "released"]


def test_a_difference_must_pass_in_every_year():
    years = np.ones(20), np.r_[np.ones(19), 30]
    assert choose(measure_of([range(20), range(16)], years[0]), [0, 1], Rule.of(Disclosure()))[1] == "released"
    assert choose(measure_of([range(20), range(16)], *years), [0, 1], Rule.of(Disclosure()))[1] == "secondary"


def breaks(sizes, settings):
    """The rules, written out plainly."""
    sizes = np.r_[np.sort(sizes[sizes > 0])[::-1], 0, 0]
    total, first, second = sizes.sum(), *sizes[:2]
    return total > 0 and (
        len(sizes) - 2 < settings.get("min_firms", 3)
        or first >= settings.get("max_top_share", 0.85) * total
        or total - first - second < settings.get("p_percent", -1) / 100 * first
        or first + second >= settings.get("dominance_k", 101) / 100 * total
    )


@pytest.mark.parametrize("settings", RULES)
@pytest.mark.parametrize("seed", range(3))
def test_no_sum_or_difference_of_random_released_cells_breaks_the_rule(seed, settings):
    rng, rule = np.random.default_rng(seed), Rule.of(Disclosure(**settings))
    amounts = rng.lognormal(0, 1.3, 60) * (rng.random(60) < 0.9)
    sector = rng.choice(4, 60, p=[0.5, 0.3, 0.16, 0.04])
    recoded = np.where(rng.random(60) < 0.06, rng.integers(4, size=60), sector)
    sets = [np.ones(60, dtype=bool), rng.random(60) < 0.95, *(own == k for own in (sector, recoded) for k in range(4))]
    sets = np.unique([members for members in sets if members.any()], axis=0)
    measure = measure_of(list(map(np.flatnonzero, sets)), amounts)
    released = choose(measure, np.argsort(-sets.sum(axis=1)), rule) == "released"
    assert released.any()
    for size in range(1, 5):
        for chosen, signs in product(combinations(1 * sets[released], size), product([1, -1], repeat=size - 1)):
            weights = np.abs(np.array([1, *signs]) @ chosen)
            assert weights.max() > 1 or not breaks(weights * amounts, settings)
    assert audit(measure, measure.versions[0], released, rule).faults == []
