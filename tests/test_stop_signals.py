import signal

import pytest

from bsp._base.run import Run


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
@pytest.mark.parametrize("handler", [signal.default_int_handler, signal.SIG_DFL, signal.SIG_IGN])
def test_only_a_signal_that_acts_as_ctrl_c_ends_the_search(name, handler):
    if (number := getattr(signal, name, None)) is None:
        pytest.skip(f"this system has no {name}")
    before, run = signal.signal(number, handler), Run()
    try:
        with run.interruptible():
            assert signal.getsignal(number) == (
                run.stop if handler is signal.default_int_handler else handler
            )
        assert signal.getsignal(number) is handler
    finally:
        signal.signal(number, before)
