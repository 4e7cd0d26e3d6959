import pytest

from hgsa_client import InputError, OverloadedError, UnavailableError
from hgsa_client.calls.attempts import Attempts
from hgsa_client.calls.failures import Failure, unavailable

BUSY = Failure(OverloadedError("busy"), retry_after=0.25)


def attempts(*addresses, timeout=None, patience=1000):
    return Attempts(addresses, (), timeout, patience)


def test_every_address_is_tried_before_any_wait():
    call = attempts("a", "b", "c")
    tries = [(call.address, call.pause_after(BUSY) > 0) for _ in range(4)]
    assert tries == [("a", False), ("b", False), ("c", True), ("a", False)]


def test_pauses_respect_the_hint_and_grow_to_a_cap():
    call = attempts("a")
    pauses = [call.pause_after(BUSY) for _ in range(30)]
    assert 0.25 < pauses[0] <= 0.3
    assert pauses[:6] == sorted(pauses[:6])
    assert all(1.25 <= pause <= 2.25 for pause in pauses[6:])


def test_no_pause_runs_past_the_timeout():
    with pytest.raises(OverloadedError):
        attempts("a", timeout=0.2).pause_after(BUSY)


def test_a_busy_replica_is_reported_rather_than_a_missing_one():
    call = attempts("a", "b", patience=0)
    call.pause_after(BUSY)
    with pytest.raises(OverloadedError):
        call.pause_after(unavailable("gone"))


def test_patience_of_zero_means_one_round():
    with pytest.raises(UnavailableError):
        attempts("a", patience=0).pause_after(unavailable("gone"))


def test_bad_input_is_not_taken_to_another_replica():
    with pytest.raises(InputError):
        attempts("a", "b").pause_after(Failure(InputError("bad")))
