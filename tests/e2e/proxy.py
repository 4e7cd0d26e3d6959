"""A real Envoy with the shipped configuration. Only its addresses are changed, to loopback."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from subprocess import Popen

import yaml

from tests.e2e.manifests import Manifests, render
from tests.e2e.programs import fetch, free_addresses, in_background, wait_until_ready
from tests.servers import wait_until


@dataclass(frozen=True)
class Envoy:
    address: str
    admin_address: str
    process: Popen

    def statistic(self, name: str) -> float:
        page = fetch(f"http://{self.admin_address}/stats/prometheus")
        values = re.findall(rf"^envoy_(?:cluster_)?{name}{{.*}} (\S+)$", page, re.MULTILINE)
        assert values, f"Envoy has no statistic {name}"
        return sum(map(float, values))


def socket_address(address: str) -> dict:
    host, port = address.split(":")
    return {"socket_address": {"address": host, "port_value": int(port)}}


def envoy_command(manifests: Manifests, folder: Path) -> list[str]:
    """The container's command, for an envoy.yaml in this folder."""
    [container] = manifests.pod("hgsa-envoy")["containers"]
    arguments = [argument.replace("/etc/envoy", str(folder)) for argument in container["args"]]
    return ["envoy", *arguments, "--log-level", "error"]


@contextmanager
def running_envoy(replicas: Sequence, folder: Path, tls: bool = False) -> Iterator[Envoy]:
    """With `tls`, the folder stands for the mounted Secret."""
    manifests = render("envoy", "tls", "envoy-tls") if tls else render("envoy")
    config = yaml.safe_load(manifests.envoy_config().replace("/etc/hgsa/tls", str(folder)))
    address, admin_address = free_addresses(2)
    config["admin"]["address"] = socket_address(admin_address)
    config["static_resources"]["listeners"][0]["address"] = socket_address(address)
    config["static_resources"]["clusters"][0]["load_assignment"]["endpoints"][0]["lb_endpoints"] = [
        {"endpoint": {"address": socket_address(replica.address)}} for replica in replicas
    ]
    (folder / "envoy.yaml").write_text(yaml.safe_dump(config))

    [container] = manifests.pod("hgsa-envoy")["containers"]
    with in_background(*envoy_command(manifests, folder)) as process:
        envoy = Envoy(address, admin_address, process)
        probe = container["readinessProbe"]["httpGet"]["path"]
        wait_until_ready(process, f"http://{envoy.admin_address}{probe}")
        wait_until(lambda: envoy.statistic("membership_healthy") == len(replicas))
        yield envoy
