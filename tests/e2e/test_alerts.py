"""The alert rules fire when they should, and each is explained."""

import shutil

import yaml

from tests.e2e.manifests import COMPONENTS, write_alert_rules
from tests.e2e.programs import ROOT, run

CASES = COMPONENTS / "monitoring/alerts.test.yaml"


def test_promtool_passes_the_rules_and_their_tests(tmp_path):
    run("promtool", "check", "rules", write_alert_rules(tmp_path))
    run("promtool", "test", "rules", shutil.copy(CASES, tmp_path))


def test_every_alert_fires_in_a_test_and_is_in_the_manual(tmp_path):
    [group] = yaml.safe_load(write_alert_rules(tmp_path).read_text())["groups"]
    alerts = {rule["alert"] for rule in group["rules"]}
    tests = yaml.safe_load(CASES.read_text())["tests"]
    cases = [case for test in tests for case in test["alert_rule_test"]]
    assert {case["alertname"] for case in cases if "exp_alerts" in case} == alerts
    manual = (ROOT / "docs/operations.md").read_text()
    assert {alert for alert in alerts if f"`{alert}`" in manual} == alerts
