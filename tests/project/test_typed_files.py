"""Plans, profiles, chip files and sensor files, as people type them."""

import json
import re

import pytest

PLAN = """[plan]
format=2
title=Lot #4
[test noise]
channels=red;green
[test hot]
procedure=noise
set=red_gain=3
suffix=hot
[limit noise_rms]
high=0.01
[bin 7]
name=Noisy
verdict=fail
measurements=noise_*
"""
LOAD = ("profile", "load", "a.profile", "--chip=lm9820", "--device=virtual")


def each_line(text, head, pair):
    lines = []
    for line in text.splitlines():
        key, equals, value = (part.strip() for part in line.partition("="))
        is_pair = equals and not line.startswith("#")
        lines.append(head(line) if line.startswith("[") else pair(key, value) if is_pair else line)
    return "\n".join(lines) + "\n"


def shout(text):
    """All but what is a quantity or a note, where case has a meaning."""
    return text if re.search(r"\d ?[a-zA-Z]{1,2}\b(?<![0-9][xb])|\\", text) else text.upper()


STYLES = {
    "comments": (lambda head: head + "  # why [1]", lambda k, v: f"{k}={v}\t# it's so; a=b"),
    "quotes": (str, lambda k, v: f'{k} = "{v}"'),
    "single quotes": (str, lambda k, v: f"{k}='{v}' # or 'x'" if "'" not in v else f"{k}={v}"),
    "curly quotes": (str, lambda k, v: f"{k}=“{v}”" if "”" not in v else f"{k}={v}"),
    "capitals": (lambda head: head.upper(), lambda k, v: f"{k.upper()}={shout(v)}"),
    "spaces": (lambda head: f"; a note\n [ {head[1:-1].replace(' ', '  ', 1)} ]",
               lambda k, v: f"\t{k}\t= {v} "),
}


@pytest.fixture(params=STYLES)
def retyped(request, cli):
    """Writes a file as it is, and in one of the styles. Gives what a command makes of each."""
    def both(text, name, *words, code=0):
        results = []
        for content in (text, each_line(text, *STYLES[request.param])):
            (cli.folder / name).write_text(content)
            result = json.dumps(cli.json(*words, code=code), ensure_ascii=False)
            results.append(json.loads(result.lower() if request.param == "capitals" else result))
        return results
    return both


def test_a_plan(retyped):
    clean, typed = retyped(PLAN, "a.plan", "run", "--chip=lm9820", "--device=virtual",
                           "--plan=a.plan", "--serial=1", code=1)
    assert typed["bin"] == clean["bin"] == 7
    assert typed["measurements"] == clean["measurements"]
    clean, typed = retyped(PLAN, "a.plan", "plans", "a.plan")
    assert typed["title"].lower() == "lot #4"


@pytest.mark.parametrize("name", ["chips/lm98513.chip", "chips/ad9826.chip", "chips/lm9810.chip",
                                  "sensors/tcd1304.sensor"])
def test_chips_and_sensors(retyped, source_dir, name):
    command, file = name.split("/")
    clean, typed = retyped((source_dir / "data" / name).read_text(), file, command, file)
    assert typed == clean


def test_a_profile(retyped):
    text = "[profile]\nformat=1\nchip=lm9820\n[settings]\nsampling=single\nred_gain=21\n"
    clean, typed = retyped(text, "a.profile", *LOAD)
    assert typed == clean and "21" in json.dumps(typed)


@pytest.mark.parametrize("comment", [" ; as in rev B", "\t;why", " // why", "# why"])
def test_other_marks_of_a_comment(cli, comment):
    text = "[profile]\nformat=1\nchip=lm9820\n[settings]\nred_gain=21\n"
    results = []
    for content in text, re.sub(r"(\d)\n", rf"\1{comment}\n", text):
        (cli.folder / "a.profile").write_text(content)
        results.append(cli.json(*LOAD))
    assert results[0] == results[1]


def test_comment_behind_a_tab_in_free_text(cli):
    (cli.folder / "a.plan").write_text(PLAN.replace("#4", "#4\t#why"))
    assert cli.json("plans", "a.plan")["title"] == "Lot #4"


def test_free_text_of_format_1_stays_whole(cli):
    for note in ("board # 3", '"dark"', "# 4"):
        (cli.folder / "a.profile").write_text(
            f"[profile]\nformat = 1\nchip = lm9820\nnote = {note}\n[settings]\nred_gain = 3 # x\n")
        assert cli.json(*LOAD)["note"] == note


@pytest.mark.parametrize("line, words", [("HIGH=2", "given twice"), ('low="1', "not a number"),
                                         ("low=1#2", "not a number"), ("[bin 8] x", "Expected")])
def test_what_stays_wrong(cli, line, words):
    (cli.folder / "a.plan").write_text(PLAN.replace("high=0.01", "high=9\n" + line))
    assert words in cli("plans", "a.plan", code=2).stderr
