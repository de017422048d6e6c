import doctest
import re
import shlex
import shutil

import pytest

from materialize.cli.commands import COMMANDS


@pytest.fixture
def readme(project):
    return (project / "README.md").read_text(encoding="utf-8")


def test_the_commands_print_what_the_readme_shows(readme, project, command):
    shutil.copytree(project / "ontologies", "ontologies")
    console = "".join(re.findall(r"```console\n(.*?)```", readme, re.DOTALL))
    steps = re.findall(r"^\$ materialize (.*)\n((?:[^$].*\n)*)", console, re.MULTILINE)
    assert len(steps) == console.count("$ ") > 0
    for line, shown in steps:
        assert command(*shlex.split(line)) == (0, shown, "")


def test_the_python_example(project, monkeypatch):
    monkeypatch.chdir(project)
    failed, attempted = doctest.testfile("README.md", module_relative=False, encoding="utf-8")
    assert attempted and not failed


def test_every_flag_is_in_the_reference(project, command):
    reference = (project / "docs" / "commands.md").read_text(encoding="utf-8")
    helps = "".join(command(name, "--help").out for name in COMMANDS)
    flags = set(re.findall(r"(?m)^  (--?[\w-]+)", helps))
    assert flags and not {flag for flag in flags - {"-h"} if flag not in reference}
