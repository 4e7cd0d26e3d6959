"""What the docs say of the source is there."""

import os
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FOLDERS = ("benchmarks", "clients", "k8s", "proto", "service", "solver", "tests")
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]


def test_every_path_and_name_in_the_architecture_exists():
    files = [ROOT / "pyproject.toml"]
    for top in FOLDERS:
        for folder, below, names in os.walk(ROOT / top):
            below[:] = set(below) - {"node_modules", "__pycache__"}
            files += [Path(folder, name) for name in names]
    paths = "\n".join(f"/{file.relative_to(ROOT).as_posix()}/" for file in files)
    source = "".join(file.read_text() for file in files if file.suffix in (".py", ".proto"))
    words = set(re.findall(r"\w+", source))

    def exists(name):
        if "/" in name or name.endswith((".py", ".toml")):
            return f"/{name.rstrip('/')}/" in paths
        return words.issuperset(re.findall(r"\w+", name))

    named = re.findall(r"(?<!`)`([^`\s]+)`", (ROOT / "docs/architecture.md").read_text())
    assert len(named) > 100
    assert [name for name in named if not exists(name)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_to_a_file_leads_to_one(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [it for it in targets if not (page.parent / it).exists()] == []
