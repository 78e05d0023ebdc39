"""The gateware through the outside tools: lint, place and route, and the netlist's behaviour."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).parent
GATEWARE = HERE.parents[2] / "gateware"
SCRIPT = GATEWARE / "build-bitstream"


def need(*tools):
    for tool in tools:
        if not shutil.which(tool):
            pytest.skip(f"{tool} is not installed")


def run(*args, code=0, **options):
    done = subprocess.run(list(map(str, args)), capture_output=True, text=True, **options)
    assert done.returncode == code, done.stdout + done.stderr
    return done


@pytest.fixture(scope="module")
def cells(tmp_path_factory):
    """yosys's models of the iCE40's cells, without the one test that Verilator cannot compile."""
    need("yosys", "verilator")
    models = Path(shutil.which("yosys")).resolve().parent.parent / "share/yosys/ice40/cells_sim.v"
    path = tmp_path_factory.mktemp("cells") / "cells.v"
    path.write_text(models.read_text().replace(" || CLOCK_ENABLE === 1'bz", ""))
    path.with_suffix(".vlt").write_text(f"""`verilator_config
        lint_off -file "{path}"
        lint_off -rule COMBDLY -file "{path}"
""")
    return ["-DNO_ICE40_DEFAULT_ASSIGNMENTS", "--timescale", "1ps/1ps",
            path.with_suffix(".vlt"), "-v", path]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    need("yosys", "nextpnr-ice40", "icepack")
    folder = tmp_path_factory.mktemp("with space")
    run(SCRIPT, "54", "listener", cwd=folder)
    return folder / "bitstreams"


@pytest.mark.parametrize("top", ["icebreaker", "icebreaker_listener"])
def test_lint_is_clean(cells, top):
    done = run("verilator", "--lint-only", "-Wall", "--top-module", top, *cells,
               *sorted(GATEWARE.glob("*.v")))
    assert done.stderr == ""


@pytest.mark.parametrize("name, mhz", [("bridge-54", 54), ("listener", 60)])
def test_timing_is_met_at_the_top_rate(built, name, mhz):
    clocks = json.loads((built / f"{name}.timing.json").read_text())["fmax"]
    achieved = {net[:3]: clock["achieved"] for net, clock in clocks.items()}
    assert achieved.keys() == {"clk", "sck"}
    assert achieved["clk"] >= mhz and achieved["sck"] >= 30
    assert b"\x7e\xaa\x99\x7e" in (built / f"{name}.bin").read_bytes()[:32]


def top_of(built, name):
    modules = json.loads((built / f"{name}.json").read_text())["modules"]
    return next(module for module in modules.values() if "top" in module["attributes"])


@pytest.mark.parametrize("name", ["bridge-54", "listener"])
def test_pin_37_never_selects_the_psram(built, name):
    port = re.search(r"^set_io (\w+) 37$", (GATEWARE / "icebreaker.pcf").read_text(), re.M)[1]
    assert top_of(built, name)["ports"][port] == {"direction": "output", "bits": ["1"]}


def test_listener_has_no_driver_on_a_pmod_pin(built):
    top = top_of(built, "listener")
    pmod = set(top["ports"]["pmod"]["bits"])
    cells = [cell for cell in top["cells"].values()
             if any(pmod.intersection(bits) for bits in cell["connections"].values())]
    # The top four bits of PIN_TYPE select the output, and 0000 is none.
    assert [(cell["type"], cell["parameters"]["PIN_TYPE"][:4]) for cell in cells] == [
        ("SB_IO", "0000")] * 24


def test_netlist_passes_the_gateware_tests(built, cells, build_dir, tmp_path):
    need("c++", "pkg-config")
    program = build_dir / "tests/hw/fpga/test-gateware"
    if not program.exists():
        pytest.skip("the build was configured without Verilator")
    run("yosys", "-q", "-p", "chtype -map SB_PLL40_PAD pll_model; splitnets; opt_clean -purge",
        "-o", "net.v", built / "bridge-54.json", cwd=tmp_path)
    run(HERE / "verilate", tmp_path, "-Wno-lint", *cells, HERE / "netlist.v", tmp_path / "net.v")
    root = run("verilator", "--getenv", "VERILATOR_ROOT").stdout.strip()
    run("c++", "-Og", "-w", "-shared", "-fPIC", "-I.", f"-I{root}/include",
        *run("pkg-config", "--cflags", "glib-2.0").stdout.split(),
        "model.cpp", "runtime.cpp", HERE / "simulator.cpp", "-o", "libsimulator.so", cwd=tmp_path)

    env = dict(os.environ, LD_LIBRARY_PATH=str(tmp_path))
    assert str(tmp_path / "libsimulator.so") in run("ldd", program, env=env).stdout
    results = run(program, env=env).stdout
    assert len(re.findall(r"^ok ", results, re.M)) == int(re.search(r"1\.\.(\d+)", results)[1]) > 0


@pytest.mark.parametrize("mhz", ["54.75", "60", "33", "50", "fast", ""])
def test_script_refuses_other_clocks(mhz, tmp_path):
    assert "multiple of 0.75 MHz" in run(SCRIPT, mhz, code=2, cwd=tmp_path).stderr
    assert not list(tmp_path.iterdir())
