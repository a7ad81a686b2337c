import pytest

from curvesmith.core.fitting.threads import one_thread, thread_controls


@pytest.mark.skipif(not thread_controls(), reason="this numpy brings no OpenBLAS")
def test_threads_are_held_and_given_back_after_an_error():
    get_count, set_count = thread_controls()[0]
    with one_thread():  # which undoes the next line
        set_count(2)
        with pytest.raises(ValueError, match="with 1"), one_thread():
            raise ValueError(f"with {get_count()}")
        assert get_count() == 2
