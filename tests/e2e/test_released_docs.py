"""What each release's own docs show still works. They are taken from the history."""

import ast
import importlib
import re

import pytest
import typer

from hgsa_client.cli.app import application
from hgsa_service.process.settings import Settings
from tests.doc_examples import pages_with_examples, run_examples
from tests.e2e.programs import RELEASES, ROOT, run
from tests.servers import running_server

PACKAGES = {
    "hgsa_client": "clients/python/hgsa_client",
    "hgsa_client.dashboard": "clients/python/hgsa_client/dashboard",
    "hgsa_service": "service/hgsa_service",
    "hgsa_solver": "solver/hgsa_solver",
}


@pytest.fixture(scope="module", params=RELEASES)
def release(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    run("git", "archive", "--output", folder / "all.tar", RELEASES[request.param], cwd=ROOT)
    run("tar", "--extract", "--file", "all.tar", cwd=folder)
    return folder


@pytest.fixture(scope="module")
def manual(release):
    """The pages for users."""
    pages = [release / "README.md", *(release / "docs").glob("*.md")]
    others = ("development.md", "benchmarks.md", "architecture.md")
    return "\n".join(page.read_text() for page in pages if page.name not in others)


def test_its_examples_run(release, server, tmp_path, monkeypatch):
    pages = pages_with_examples(release)
    assert len(pages) > 3
    for page in pages:
        run_examples(release, page, server, tmp_path / page.stem, monkeypatch, exactly=False)


def test_the_python_names_that_it_shows_can_be_imported(release, manual):
    shown = [
        (package, name)
        for package, folder in PACKAGES.items()
        for listed in re.findall(
            r"__all__ = (\[.*?\])", (release / folder / "__init__.py").read_text(), re.DOTALL
        )
        for name in ast.literal_eval(listed)
        if re.search(rf"[`.]{name}\b", manual)
    ]
    assert ("hgsa_client", "Client") in shown
    assert [it for it in shown if not hasattr(importlib.import_module(it[0]), it[1])] == []


def test_the_flags_that_it_shows_are_there(manual):
    commands = typer.main.get_command(application()).commands.values()
    flags = {flag for command in commands for option in command.params for flag in option.opts}
    flags |= {"--help", *(f"--{name.replace('_', '-')}" for name in Settings.model_fields)}
    shown = set(re.findall(r"`(--[a-z]+(?:-[a-z]+)*)[ `]", manual))
    assert "--time-limit" in shown
    of_other_programs = {"--build-arg", "--cacert", "--header", "--seeds", "--servername"}
    assert shown - flags <= of_other_programs


def test_the_metrics_that_it_shows_are_there(manual, url):
    with running_server(database=url) as server:
        families = set(re.findall(r"^# TYPE (\w+)", server.get("/metrics"), re.MULTILINE))
    shown = set(re.findall(r"\bhgsa_[a-z_]+", manual)) - {*PACKAGES, "hgsa_shop"}
    assert len(shown) > 5
    names = {re.sub(r"_(bucket|sum|count)$", "", name) for name in shown}
    assert names - families == set()
