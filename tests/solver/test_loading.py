import os
import subprocess
import sys

from benchmarks.shops import job_shop
from benchmarks.trees import Trees, shop_floor
from hgsa_solver import Parameters, solve
from hgsa_solver.kernels import cache
from hgsa_solver.kernels.assistant import Assistant
from hgsa_solver.kernels.jit import entry_points

SIGNATURES = """
from hgsa_solver import load_kernels
from hgsa_solver.kernels.jit import entry_points
load_kernels(lambda: print("compiling"))
print({len(kernel.signatures) for kernel in entry_points})
"""


def test_a_second_start_loads_every_kernel_and_compiles_none():
    assert subprocess.check_output([sys.executable, "-c", SIGNATURES], text=True) == "{1}\n"


def test_a_first_start_says_that_it_is_compiling(tmp_path):
    program = "import os, hgsa_solver; hgsa_solver.load_kernels(lambda: os._exit(42))"
    environment = {**os.environ, "HGSA_CACHE_DIR": str(tmp_path)}
    assert subprocess.run([sys.executable, "-c", program], env=environment).returncode == 42


def test_no_search_needs_a_kernel_for_other_types():
    restless = Parameters(mutation_rate=1, cooling_rate=1, population_size=3, annealing_moves=60)
    for problem in (
        shop_floor(Trees(10, 25, 8, 0.6).problem(1), 1),
        job_shop(12, 6, 1, no_wait=True, alternatives=1),
        job_shop(15, 5, 1, no_wait=True, flow_line=True),
    ):
        first = solve(problem, max_generations=2, parameters=restless)
        solve(problem, max_generations=2, initial_schedule=first.schedule()[:1])
    assert {len(kernel.signatures) for kernel in entry_points} == {1}


def test_the_cache_is_keyed_on_every_kernel_source(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_PACKAGE", tmp_path)
    callee, hashes = tmp_path / "callee.py", set()
    for constant in (1, 2):
        callee.write_text(f"from hgsa_solver.kernels.jit import inline\nLIMIT = {constant}\n")
        hashes.add(cache.source_hash.__wrapped__())
    assert len(hashes) == 2


def test_an_assistant_finds_the_modules_that_its_caller_does(tmp_path, monkeypatch):
    (tmp_path / "errand.py").write_text(f"open({str(tmp_path / 'done')!r}, 'w').close()")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    with Assistant("import errand") as assistant:
        assistant.start()
        assistant.wait()
    assert (tmp_path / "done").exists()
