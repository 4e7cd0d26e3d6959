"""The kernel cache serves only sound kernels of the kind that was asked for."""

import os
import shutil
import subprocess
import sys

import numba
import pytest

from hgsa_solver.kernels.cache import KernelCache, announcing_misses, cache_folder, source_hash
from tests.servers import server_process

DAMAGE = {
    "empty": lambda data: b"",
    "cut short": lambda data: data[: len(data) // 2],
    "all zeros": lambda data: bytes(len(data)),
    # This one still unpickles, and what it holds would be run as machine code.
    "one bit": lambda data: data[:600] + bytes([data[600] ^ 1]) + data[601:],
}


def double(number):
    return 2 * number


def is_compiled_afresh() -> bool:
    misses = []
    dispatcher = numba.njit(double)
    dispatcher._cache = KernelCache(double)
    with announcing_misses(lambda: misses.append(1)):
        assert dispatcher(21) == 42
    return bool(misses)


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
def test_a_damaged_file_is_compiled_again_and_replaced(tmp_path, monkeypatch, files, damage):
    monkeypatch.setenv("HGSA_CACHE_DIR", str(tmp_path))
    assert is_compiled_afresh()
    [file] = tmp_path.rglob(files)
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert is_compiled_afresh()
    assert not is_compiled_afresh()


def test_kernels_that_check_their_indices_are_kept_apart(monkeypatch):
    hashes = set()
    for checked in (None, 1):
        monkeypatch.setattr(numba.config, "BOUNDSCHECK", checked)
        hashes.add(source_hash.__wrapped__())
    assert len(hashes) == 2


def test_the_command_and_the_server_start_from_a_damaged_cache(tmp_path):
    copy = shutil.copytree(cache_folder(), tmp_path / cache_folder().name)
    quickest = min(copy.glob("*.nbc"), key=lambda file: file.stat().st_size)
    environment = {"HGSA_CACHE_DIR": str(tmp_path)}
    (tmp_path / "shop.csv").write_text("product,operation,machine,duration\nP,cut,saw,3\n")

    quickest.write_bytes(b"")
    command = [sys.executable, "-m", "hgsa_client", "solve", "shop.csv"]
    subprocess.run(command, cwd=tmp_path, env=os.environ | environment, check=True)

    quickest.write_bytes(b"")
    with server_process(env=environment) as server:
        assert server.wait_for_log("compiling")
