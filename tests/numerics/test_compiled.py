import numba
import pytest

from gtrade.numerics.compiled import SHORT_LOOP, threads_for


def test_short_loops_run_on_one_thread_and_the_count_is_restored_even_after_an_error():
    before = numba.get_num_threads()
    with threads_for(SHORT_LOOP + 1):
        assert numba.get_num_threads() == before
    with pytest.raises(ValueError, match="on 1"), threads_for(SHORT_LOOP):
        raise ValueError(f"on {numba.get_num_threads()}")
    assert numba.get_num_threads() == before
