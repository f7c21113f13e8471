import numpy as np

from gtrade.advantage.draws import FIRM_STREAM, ParetoFirms
from gtrade.advantage.elementary import log_in_place, scaled_exp


def test_logs_and_exponentials_are_numpys():
    rng = np.random.default_rng(0)
    exponents = np.concatenate([rng.uniform(-690, 690, 5000), rng.normal(0, 1e-3, 5000), [0, np.log(2) / 2]])
    values = np.empty_like(exponents)
    scaled_exp(exponents / 4, 4.0, values)
    np.testing.assert_array_max_ulp(values, np.exp(exponents), 2)
    logs = np.log(values)
    log_in_place(values)
    np.testing.assert_array_max_ulp(values, logs, 4)


def test_firms_drawn_in_instalments_are_one_running_sum():
    for seed in (3, 2**40):
        firms = ParetoFirms(seed, draw=1)
        for sizes in ([[0], [5]], [[7], [2]], [[30], [40]]):
            lists = firms.log_ranks(np.array(sizes))
        plain = np.random.Generator(np.random.SFC64((seed, FIRM_STREAM, 1, 1))).standard_exponential(40)
        np.testing.assert_allclose(lists[1], np.log(plain.cumsum()), rtol=1e-14)
