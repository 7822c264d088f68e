"""The README and the manual say what the product does."""

import re
import shlex
from pathlib import Path

import pytest
from click.shell_completion import ShellComplete
from click.testing import CliRunner

from tariffdb import api
from tariffdb.cli import main

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
PAGES = sorted((ROOT / "docs").glob("*.md"))
COMMANDS = main.list_commands(None)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def run(line):
    program, *arguments = shlex.split(line, comments=True)
    result = CliRunner().invoke(main, arguments, prog_name=program, catch_exceptions=False)
    assert (program, result.exit_code) == ("tariffdb", 0), f"{line}\n{result.output}"
    return result.stdout


@pytest.fixture
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_readmes_examples_run_and_its_quote_is_the_real_one(empty_folder):
    (commands,) = blocks(README, "sh")
    for line in commands.splitlines():
        assert run(line)
    Path("order.toml").write_text(blocks(README, "toml")[0])
    (shown,) = (block for block in blocks(README, "console") if block.startswith("$ "))
    command, printed = shown.removeprefix("$ ").split("\n", 1)
    assert run(command).split() == printed.split()


def test_the_examples_of_ingesting_and_of_the_api_run(empty_folder):
    run("tariffdb demo --no-serve")
    (commands,) = blocks(ROOT / "docs" / "ingesting.md", "sh")
    for line in commands.splitlines():
        assert run(line)
    (program,) = blocks(ROOT / "docs" / "api.md", "python")
    exec(program, {})


def test_the_example_of_a_parser_test_passes(rates):
    names = {}
    exec(blocks(ROOT / "docs" / "conventions.md", "py")[0], names)
    (test,) = (value for name, value in names.items() if name.startswith("test_"))
    test(rates)


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_is_documented_and_its_examples_use_its_options(name):
    assert f"`{name}`" in README.read_text()
    assert name == "demo" or any(f"tariffdb {name}" in page.read_text() for page in PAGES)
    examples = re.findall(rf"^ {{4}}tariffdb {name}\b.*", run(f"tariffdb {name} --help"), re.MULTILINE)
    options = {option for parameter in main.get_command(None, name).params for option in parameter.opts}
    assert examples and set(re.findall(r"(?<= )--[a-z-]+", " ".join(examples))) <= options


def test_every_public_name_is_documented():
    text = (ROOT / "docs" / "api.md").read_text()
    assert [name for name in api.__all__ if not re.search(rf"`{name}[`(]", text)] == []


@pytest.mark.parametrize("page", [README, *PAGES], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    assert page == README or f"(docs/{page.name})" in README.read_text()
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


def test_the_version_and_shell_completion():
    assert re.fullmatch(r"tariffdb, version \d+\.\d+\.\d+\n", run("tariffdb --version"))
    complete = ShellComplete(main, {}, "tariffdb", "_TARIFFDB_COMPLETE")
    assert [each.value for each in complete.get_completions([], "in")] == ["ingest", "inspect"]
    assert [each.value for each in complete.get_completions(["refresh"], "--w")] == ["--watch"]
