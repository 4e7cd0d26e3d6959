import pytest

from hgsa_client import HgsaError, InputError
from hgsa_client.dashboard.serving.listening import open_listener


@pytest.mark.parametrize(
    "listen", ["8050", ":8050", "127.0.0.1:", "127.0.0.1:65536", "127.0.0.1:x"]
)
def test_a_bad_address_is_refused_with_an_example(listen):
    with pytest.raises(InputError, match="give HOST:PORT"):
        open_listener(listen)


def test_a_port_in_use_is_a_plain_error(caplog):
    with open_listener("127.0.0.1:0")[1] as taken, pytest.raises(HgsaError, match="already in use"):
        open_listener(f"127.0.0.1:{taken.getsockname()[1]}")
    assert not caplog.records


def test_listening_beyond_loopback_is_warned_of(caplog):
    open_listener("0.0.0.0:0")[1].close()
    assert "has no login" in caplog.text
