"""The manifests are valid, and agree with one another and with the server."""

import re
from importlib.metadata import version
from pathlib import PurePosixPath

import pytest
import yaml

from hgsa_service.process.settings import Settings
from tests.e2e.manifests import (
    COMBINATIONS,
    COMPONENTS,
    CUSTOM_KINDS,
    DNS_CACHE_SECONDS,
    GRPC_SECONDS_BETWEEN_LOOKUPS,
    Manifests,
    example,
    render,
)
from tests.e2e.programs import fetch, run
from tests.servers import server_process

WITH_ENVOY = COMBINATIONS["envoy"]
SECONDS_TO_SEND_RESULTS = 5
GRPC_AGE_JITTER = 1.1


@pytest.fixture(params=[*COMBINATIONS, "example"])
def manifests(request) -> Manifests:
    return example() if request.param == "example" else render(*COMBINATIONS[request.param])


def selected(labels: dict, candidates: list[dict]) -> dict:
    [match] = [one for one in candidates if labels.items() <= one["metadata"]["labels"].items()]
    return match


def ports(pod: dict) -> dict[str, int]:
    return {port["name"]: port["containerPort"] for port in pod["containers"][0]["ports"]}


def port_of(address: str) -> int:
    return int(address.rpartition(":")[2])


def test_every_component_is_rendered_here():
    assert {folder.name for folder in COMPONENTS.iterdir()} == set().union(*COMBINATIONS.values())


def test_the_example_carries_its_tokens_under_tls_on_both_sides_of_envoy():
    assert {"HGSA_TOKEN_FILE", "HGSA_TLS_CERT"} <= example().environment().keys()
    config = yaml.safe_load(example().envoy_config())["static_resources"]
    [listener], [cluster] = config["listeners"], config["clusters"]
    for hop in (*listener["filter_chains"], cluster):
        assert hop["transport_socket"]["name"] == "envoy.transport_sockets.tls"


def test_manifests_pass_strict_validation(manifests, tmp_path):
    built_in = [item for item in manifests.all() if item["kind"] not in CUSTOM_KINDS]
    (tmp_path / "all.yaml").write_text(yaml.safe_dump_all(built_in))
    report = run("kubernetes-validate", "--strict", tmp_path / "all.yaml").stdout
    # The validator exits 0 on a kind that it does not know.
    assert report.count("passed for resource") == len(built_in)


def test_every_selector_finds_one_deployment_with_the_ports_it_names(manifests):
    pods = [each["spec"]["template"] for each in manifests.all("Deployment")]
    for service in manifests.all("Service"):
        pod = selected(service["spec"]["selector"], pods)["spec"]
        for port in service["spec"]["ports"]:
            assert ports(pod)[port["targetPort"]] == port["port"]
    for policy in manifests.all("NetworkPolicy"):
        pod = selected(policy["spec"]["podSelector"]["matchLabels"], pods)["spec"]
        rules = policy["spec"].get("ingress", [])
        is_served = any(
            service["spec"]["selector"] == policy["spec"]["podSelector"]["matchLabels"]
            for service in manifests.all("Service")
        )
        opened = {port["port"] for rule in rules for port in rule["ports"]}
        assert opened == set(ports(pod) if is_served else ())
    for item in manifests.all("PodDisruptionBudget") + manifests.all("Deployment"):
        pod = manifests.pod(item["metadata"]["name"])
        spread = [each["labelSelector"] for each in pod.get("topologySpreadConstraints", [])]
        for selector in (item["spec"]["selector"], *spread):
            assert selected(selector["matchLabels"], pods)["spec"] == pod


def test_pods_meet_the_restricted_security_standard(manifests):
    for deployment in manifests.all("Deployment"):
        pod = deployment["spec"]["template"]["spec"]
        assert pod["securityContext"]["runAsNonRoot"]
        assert pod["securityContext"]["seccompProfile"] == {"type": "RuntimeDefault"}
        assert pod["containers"][0]["securityContext"] == {
            "allowPrivilegeEscalation": False,
            "readOnlyRootFilesystem": True,
            "capabilities": {"drop": ["ALL"]},
        }


def test_settings_are_ones_that_the_server_has(manifests):
    assert set(manifests.environment()) <= {
        f"HGSA_{name.upper()}" for name in Settings.model_fields
    }


def test_container_ports_are_those_that_the_server_is_told_to_open(manifests):
    environment = manifests.environment()
    assert ports(manifests.pod()) == {
        "grpc": port_of(environment["HGSA_LISTEN"]),
        "metrics": port_of(environment["HGSA_METRICS_LISTEN"]),
    }


def test_every_file_that_is_named_is_in_a_mounted_folder():
    manifests = render(*WITH_ENVOY, "mutual-tls")
    settings = " ".join(manifests.environment().values())
    flags = " ".join(manifests.pod("hgsa-dashboard")["containers"][0]["args"])
    texts = {"hgsa": settings, "hgsa-envoy": manifests.envoy_config(), "hgsa-dashboard": flags}
    for name, text in texts.items():
        pod = manifests.pod(name)
        mounts = {one["mountPath"]: one["name"] for one in pod["containers"][0]["volumeMounts"]}
        folders = {str(PurePosixPath(path).parent) for path in re.findall(r"/etc/[\w./]+", text)}
        assert folders
        assert {mounts[folder] for folder in folders} <= {one["name"] for one in pod["volumes"]}


def test_a_server_with_the_shipped_settings_answers_the_probes():
    manifests = render()
    [container] = manifests.pod()["containers"]
    loopback = ("--listen", "127.0.0.1:0", "--metrics-listen", "127.0.0.1:0")
    with server_process(*loopback, env=manifests.environment()) as server:
        for probe in ("startupProbe", "readinessProbe", "livenessProbe"):
            request = container[probe]["httpGet"]
            assert request["port"] == "metrics"
            assert fetch(f"http://{server.metrics_address}{request['path']}")
    # A draining server is not ready, and must not be killed for that.
    assert container["livenessProbe"]["httpGet"]["path"] == "/healthz"


def test_the_grace_period_outlasts_the_drain(manifests):
    pod = manifests.pod()
    pause = pod["containers"][0]["lifecycle"]["preStop"]["sleep"]["seconds"]
    drain = float(manifests.environment()["HGSA_SHUTDOWN_GRACE"]) + SECONDS_TO_SEND_RESULTS
    assert pod["terminationGracePeriodSeconds"] > pause + drain


def test_a_deleted_pod_serves_until_no_client_can_know_it(manifests):
    """A draining pod refuses calls but keeps its connections, so it prompts no look-up itself."""
    pause = manifests.pod()["containers"][0]["lifecycle"]["preStop"]["sleep"]["seconds"]
    age = float(manifests.environment()["HGSA_MAX_CONNECTION_AGE"]) * GRPC_AGE_JITTER
    assert pause > max(age, GRPC_SECONDS_BETWEEN_LOOKUPS) + DNS_CACHE_SECONDS


def test_the_autoscaler_alone_sets_the_number_of_replicas(manifests):
    target = manifests.one("HorizontalPodAutoscaler")["spec"]["scaleTargetRef"]
    assert "replicas" not in manifests.one(target["kind"], target["name"])["spec"]


def test_images_are_the_versions_under_test():
    manifests = render("envoy", "dashboard")
    for name in ("hgsa", "hgsa-dashboard"):
        assert manifests.pod(name)["containers"][0]["image"] == f"hgsa:{version('hgsa')}"
    envoy_image = manifests.pod("hgsa-envoy")["containers"][0]["image"]
    assert f"/{envoy_image.rpartition('-v')[2]}/" in run("envoy", "--version").stdout


def test_envoy_listens_on_its_ports_and_calls_the_headless_service():
    manifests = render("envoy")
    config = yaml.safe_load(manifests.envoy_config())
    [listener], [cluster] = (config["static_resources"][key] for key in ("listeners", "clusters"))
    assert ports(manifests.pod("hgsa-envoy")) == {
        "grpc": listener["address"]["socket_address"]["port_value"],
        "metrics": config["admin"]["address"]["socket_address"]["port_value"],
    }
    [endpoint] = cluster["load_assignment"]["endpoints"][0]["lb_endpoints"]
    target = endpoint["endpoint"]["address"]["socket_address"]
    assert manifests.one("Service", target["address"])["spec"]["clusterIP"] == "None"
    assert target["port_value"] == ports(manifests.pod())["grpc"]


def test_only_the_queue_lets_a_replica_call_out_and_only_to_postgresql_and_dns():
    base, queue = (render(*each).one("NetworkPolicy")["spec"] for each in [(), ["queue"]])
    rules = queue.pop("egress")
    assert {port["port"] for rule in rules for port in rule["ports"]} == {5432, 53}
    assert queue == base
    assert "Egress" in base["policyTypes"]


def test_watching_is_off_and_the_dashboard_is_closed_unless_they_are_asked_for():
    assert "HGSA_ALLOW_WATCH" not in render().environment()
    manifests = render("dashboard")
    assert manifests.all("Service") == render().all("Service")
    assert "Ingress" in manifests.one("NetworkPolicy", "hgsa-dashboard")["spec"]["policyTypes"]


@pytest.mark.parametrize("job", ["hgsa", "hgsa-envoy"])
def test_a_service_monitor_scrapes_each_pod_once_under_its_job(job):
    manifests = render(*WITH_ENVOY)
    monitor = manifests.one("ServiceMonitor", job)["spec"]
    service = selected(monitor["selector"]["matchLabels"], manifests.all("Service"))
    assert monitor["endpoints"][0]["port"] in {port["name"] for port in service["spec"]["ports"]}
    assert service["metadata"]["labels"][monitor["jobLabel"]] == job
