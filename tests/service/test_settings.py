import re
from pathlib import Path

import pytest

from hgsa_service.addresses import Address, ListenError
from hgsa_service.process.cpus import usable_cpus
from hgsa_service.process.flags import SettingError, read_settings
from hgsa_service.process.settings import Settings
from tests.servers import running_server

DOCS = Path(__file__).parents[2] / "docs"


def test_everything_listens_on_loopback_by_default():
    settings = read_settings([])
    assert (str(settings.listen), str(settings.metrics_listen)) == (
        "127.0.0.1:50051",
        "127.0.0.1:9464",
    )


def test_a_flag_overrides_its_twin_and_an_empty_variable_is_unset(monkeypatch):
    given = {"THREADS": "3", "MAX_MACHINES": "5", "MAX_SOLVES": "", "LISTEN": "[::1]:7"}
    for name, value in given.items():
        monkeypatch.setenv(f"HGSA_{name}", value)
    settings = read_settings(["--max-machines", "9", "--metrics-listen", "off"])
    policy = settings.policy()
    assert (policy.threads, policy.max_solves, policy.limits.max_machines) == (3, 6, 9)
    assert (settings.listen, settings.metrics_listen) == (Address("::1", 7), None)


def test_a_flag_overrides_the_address_in_its_twin(monkeypatch):
    monkeypatch.setenv("HGSA_LISTEN", "localhost:1")
    assert read_settings(["--listen", "127.0.0.1:2"]).listen == Address("127.0.0.1", 2)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--listen 50051", "--listen is '50051': expected HOST:PORT"),
        ("--listen localhost:70000", "expected HOST:PORT"),
        ("--listen ::1", "expected HOST:PORT"),
        ("--max-solves many", "--max-solves is 'many': it must be a valid integer"),
        ("--shutdown-grace nan", "--shutdown-grace is 'nan'"),
        ("--max-message-bytes 4294967296", "--max-message-bytes is"),
        ("--log-level loud", "'debug', 'info', 'warning' or 'error'"),
        ("--tls-cert a.pem", "--tls-cert and --tls-key must be given together"),
        ("--tls-client-ca a.pem", "--tls-client-ca needs --tls-cert"),
        ("--thread 2", "unrecognized arguments: --thread"),
    ],
)
def test_a_bad_flag_is_named(flags, cause):
    with pytest.raises(SettingError, match=re.escape(cause)):
        read_settings(flags.split())


def test_a_bad_variable_is_named(monkeypatch):
    monkeypatch.setenv("HGSA_METRICS_LISTEN", "tcp://127.0.0.1:9464")
    with pytest.raises(SettingError, match="HGSA_METRICS_LISTEN is 'tcp:"):
        read_settings([])


@pytest.mark.parametrize("setting", ["listen", "metrics_listen"])
def test_two_servers_cannot_share_a_port(server, setting):
    taken = {"listen": server.address, "metrics_listen": server.metrics_address}[setting]
    with pytest.raises(ListenError, match="in use"), running_server(**{setting: taken}):
        pass


def test_the_manual_lists_every_setting():
    flags = re.findall(r"^\| `--([a-z-]+)", (DOCS / "server.md").read_text(), re.MULTILINE)
    limits = re.findall(r"\| `(max_\w+)` \|$", (DOCS / "api.md").read_text(), re.MULTILINE)
    assert {flag.replace("-", "_") for flag in flags} | set(limits) == set(Settings.model_fields)


def test_the_help_groups_the_flags_and_asks_no_value_of_a_plain_one(capsys):
    with pytest.raises(SystemExit):
        read_settings(["--help"])
    assert re.search(r"\nwatching:\n  --allow-watch {2,}let any", capsys.readouterr().out)


def test_watching_is_turned_on_by_a_plain_flag_or_by_its_twin(monkeypatch):
    assert not read_settings([]).policy().allow_watch
    assert read_settings(["--allow-watch"]).policy().allow_watch
    monkeypatch.setenv("HGSA_ALLOW_WATCH", "true")
    assert read_settings([]).policy().allow_watch


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, 8),
        ({"cpu.max": "max 100000"}, 8),
        ({"cpu.max": "250000 100000"}, 2),
        ({"cpu.max": "50000 100000"}, 1),
        ({"cpu.max": "1600000 100000"}, 8),
        ({"pod/cpu.max": "300000 100000", "pod/server/cpu.max": "max 100000"}, 3),
        ({"cpu/cpu.cfs_quota_us": "400000", "cpu/cpu.cfs_period_us": "100000"}, 4),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 8),
    ],
)
def test_threads_follow_the_cpu_quota(tmp_path, monkeypatch, files, expected):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(8), raising=False)
    tree = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (tree | {"proc/self/cgroup": "0::/pod/server\n"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert usable_cpus(tmp_path) == expected
