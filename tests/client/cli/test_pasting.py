"""Windows' own `cmd` is stood in for by Wine's, in tests/e2e/windows."""

import subprocess
import sys

import pytest

from hgsa_client.text.pasting import command_line


def test_a_posix_shell_gets_each_argument_back():
    arguments = ["", "a b", "it's", '"', "$HOME", "`id`", "a;b", "*", "~", "\\", "Größe"]
    line = command_line(["printf", "%s\\n", *arguments])
    assert subprocess.check_output(["sh", "-c", line], text=True).splitlines() == arguments


@pytest.mark.parametrize(
    ("argument", "quoted"),
    [
        ("--time-limit", "--time-limit"),
        ("C:\\plans\\week.xlsx", "C:\\plans\\week.xlsx"),
        ("", '""'),
        ("duration=Run time", '"duration=Run time"'),
        ("R&D^2|<it's>", '"R&D^2|<it\'s>"'),
        ("C:\\my plans\\", '"C:\\my plans\\\\"'),
        ("%PATH%", '%^"PATH^"%'),
        ('2" & up', '^"2^"\\^"^" ^& up^"'),
    ],
)
def test_cmd_gets_double_quotes_and_carets(argument, quoted, monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert command_line(["hgsa", argument]) == f"hgsa {quoted}"


@pytest.mark.parametrize(("platform", "quoted"), [("win32", '"a b c"'), ("linux", "'a b c'")])
def test_a_line_break_cannot_start_a_second_command(platform, quoted, monkeypatch):
    monkeypatch.setattr(sys, "platform", platform)
    assert command_line(["a\r\nb\tc"]) == quoted
