"""The rules of docs/architecture.md that a compiler does not see."""

import re
from collections import Counter

BELOW = {"base": set()}
BELOW["result"] = {"base"}
BELOW["chip"] = BELOW["analysis"] = BELOW["result"] | {"result"}
BELOW["hw"] = BELOW["store"] = BELOW["io"] = BELOW["chip"] | {"chip", "analysis"}
BELOW["bench"] = BELOW["hw"] | {"hw", "store", "io"}
BELOW["cli"] = BELOW["ui"] = BELOW["bench"] | {"bench"}


def sources(source_dir):
    root = source_dir / "src"
    found = [(path.relative_to(root), path.read_text()) for path in root.rglob("*.[ch]")]
    assert {path.parts[0] for path, _ in found} == set(BELOW)
    return found


def test_includes_point_one_way(source_dir):
    wrong = [(str(path), layer) for path, text in sources(source_dir)
             for layer in re.findall(r'#include "(\w+)/', text)
             if layer not in BELOW[path.parts[0]] | {path.parts[0]}]
    assert wrong == []


def test_no_two_modules_include_each_other(source_dir):
    found = sources(source_dir)
    modules = {str(path.with_suffix("")) for path, _ in found if path.suffix == ".c"}
    uses = {(str(path.with_suffix("")), used) for path, text in found
            for used in re.findall(r'#include "(.+)\.h"', text) if used in modules}
    assert len(uses) > len(modules)
    assert sorted((a, b) for a, b in uses if a < b and (b, a) in uses) == []


def test_no_two_types_share_a_name(source_dir):
    defined = Counter(name for _, text in sources(source_dir) for name in re.findall(
        r"^(?:} |G_DECLARE_\w+_TYPE\(|typedef [^;{(]*\(\*|typedef (?!struct)[^;{(]* \**)"
        r"(Afe\w+)", text, flags=re.M))
    assert defined["AfeChip"] == defined["AfeWindow"] == defined["AfeCommandFunc"] == 1
    assert [name for name, count in defined.items() if count > 1] == []


def test_only_the_virtual_board_knows_its_parts(source_dir):
    private = re.compile(r'#include "hw/virtual/(?!virtual\.h)|(->|\.)model\.')
    assert [str(path) for path, text in sources(source_dir)
            if private.search(text) and path.parts[:2] != ("hw", "virtual")] == []


def test_no_code_names_a_sensor(source_dir):
    sensors = "|".join(path.stem for path in (source_dir / "data/sensors").iterdir())
    assert [str(path) for path, text in sources(source_dir)
            if re.search(rf"\b({sensors})\b", text, re.I)] == []


def test_no_code_names_a_chip(source_dir):
    chips = "|".join(path.stem for path in (source_dir / "data/chips").iterdir())
    assert [str(path) for path, text in sources(source_dir)
            if re.search(chips, re.sub(r"/\*.*?\*/", "", text, flags=re.S), re.I)] == []
