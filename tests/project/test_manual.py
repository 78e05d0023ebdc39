"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NOT_AT_HAND = re.compile(
    r"ftdi|fpga|sigrok:|scpi:|manual|devices|analyze \w+\.(csv|raw|txt|sr)|runs (merge|push)")


def anchors(page):
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", page.read_text(), re.M)}


def test_links():
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, path, anchor))
    assert broken == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_pictures_are_those_that_the_script_makes(tmp_path):
    subprocess.run([ROOT / "scripts/pictures", tmp_path], check=True)
    shown = {name for page in PAGES for name in re.findall(r"pictures/(.*?)\)", page.read_text())}
    for folder in (tmp_path, ROOT / "docs/pictures"):
        assert {path.name for path in folder.iterdir()} == shown


def first_ini_block(page):
    return re.search(r"```ini\n(.*?)```", page.read_text(), re.S)[1]


def examples(page):
    text = page.read_text().replace("\\\n", " ")
    return [line.removeprefix("$ ") for line in map(str.strip, text.splitlines())
            if re.match(r"(\$ )?afebench-cli ", line)]


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda p: p.name)
def test_examples(cli, page):
    """Each page's commands run in order. One that needs hardware or a file of the reader's own can
    only be checked for its options."""
    env = dict(cli.env, PATH=f"{cli.program.parent}:{cli.env['PATH']}")
    if page.name == "adding-a-chip.md":
        (cli.folder / "tiny12.chip").write_text(first_ini_block(page))
    for line in examples(page):
        if page.name == "getting-started.md" and " wiring " not in line:
            line = line.replace("--device ftdi", "--device virtual:input=grounded")
        words = shlex.split(line, comments=True)
        if NOT_AT_HAND.search(" ".join(words)) and words[1] != "wiring":
            known = cli(*words[1:3 if words[1] == "runs" else 2], "--help").stdout
            assert [word for word in words if word.startswith("--") and word not in known] == []
            continue
        done = subprocess.run(line, shell=True, cwd=cli.folder, env=env, capture_output=True,
                              text=True)
        expected = 1 if "fault=" in line else 0
        assert done.returncode == expected, line + done.stderr


def test_the_small_chip_can_be_tested(cli):
    (cli.folder / "tiny.chip").write_text(first_ini_block(ROOT / "docs/adding-a-chip.md"))
    run = cli.json("run", "--chip", "tiny.chip", "--device", "virtual", "--serial", "TRY")
    assert (run["chip"], run["verdict"]) == ("tiny", "pass")
