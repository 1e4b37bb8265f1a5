"""The manual is true: its examples run, its settings are valid and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest
from typer.main import get_command

import wearout
from wearout.cli.main import app
from wearout.study.settings import read_settings

ROOT = Path(__file__).parents[1]
PAGES = {page.name: page for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
TEXTS = {name: page.read_text("utf-8") for name, page in PAGES.items()}
BLOCK = re.compile(r"^```(console|python|toml)\n(.*?)^```", re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("name", [name for name, text in TEXTS.items() if BLOCK.search(text)])
def test_the_examples_run_in_order_in_an_empty_folder(name, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in BLOCK.findall(TEXTS[name]):
        if language == "python":
            exec(block, names)
        elif language == "toml":
            read_settings(block)
        else:
            for command in re.findall(r"^\$ wearout (.*)", block, re.MULTILINE):
                outcome = cli(*shlex.split(command))
                assert outcome.code == 0, f"{command}: {outcome.err}"


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_to_a_file_and_a_heading(name):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", TEXTS[name]):
        target = PAGES[name].parent / file if file else PAGES[name]
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_every_page_flag_and_public_name_is_in_the_manual():
    manual = "".join(TEXTS.values())
    commands = get_command(app).commands.values()
    flags = {
        flag for it in commands for option in it.params for flag in option.opts if "--" in flag
    }
    assert [flag for flag in flags if flag not in manual] == []
    assert [name for name in wearout.__all__ if f"`{name}`" not in TEXTS["library.md"]] == []
    assert [name for name in PAGES if f"docs/{name}" not in TEXTS["README.md"]] == ["README.md"]
