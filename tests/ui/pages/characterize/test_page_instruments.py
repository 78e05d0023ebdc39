"""The window's generator, multimeter and power supply."""

import signal

import pytest

from harness import wait_for
from page_tools import write_plan
from scpi_models import Generator, Meter, Supply
from scpi_servers import raw_socket

DP832 = "RIGOL TECHNOLOGIES,DP832,SN,00.01.19"


def test_instruments_are_checked_used_and_remembered(launch, cli, tmp_path):
    write_plan(tmp_path, "production", "[test power]\n")
    meter = Meter("Keysight Technologies,34461A,SN,A.03.03", lambda: 3.5)
    amps = [0.045]
    supply = Supply(DP832, lambda _: amps[0])
    with raw_socket(meter) as meters, raw_socket(supply) as supplies:
        window = launch("--chip", "lm9810")
        window.find("Device: Simulated").click()
        window.find("Power supply", "text box").text = supplies
        window.find("Check: Power supply", "button").press()
        window.find_text("rigol-dp800")
        assert supply.lines == ["*IDN?"]
        window.find("Voltage (V)", "text box").text = "6"
        window.find("Connect", "button").press()
        window.find_text("not 6 V")
        window.find("Voltage (V)", "text box").text = "4.8"
        window.find("Connect", "button").press()
        wait_for(lambda: supply.on and window.find("Red gain", "slider").sensitive)

        window.act("page", "characterize")
        window.find("Instruments").click()
        for resource, words in ((supplies.replace("SOCKET", "X"), "not a valid"),
                                (meters, "keysight-34400")):
            window.find("Multimeter", "text box").text = resource
            window.find("Check: Multimeter", "button").press()
            window.find_text(words)
        window.keys("Escape")
        window.find("Lot and Notes").click()
        window.find("Supply (V)", "text box").text = "5.2"
        window.keys("Escape")
        window.find("Characterize", "button").press()
        window.find("LM9810 · Run 1")
        logged = cli.json("runs", "show", 1)
        assert "34461A" in logged["meter"] and DP832 in logged["psu"]
        assert logged["supply_v"] == 5.198
        assert [volts for volts, _ in supply.given] == [4.8, 5.2, 4.8]
        window.close()
        assert not supply.on

        window = launch()
        # Connecting measures the current too, just after the supply has come on.
        wait_for(lambda: window.find("Red gain", "slider").sensitive)
        assert supply.on and supply.volts == 4.8
        amps[0] = 9
        window.act("page", "characterize")
        window.find("Characterize", "button").press()
        wait_for(lambda: not supply.on)
        window.find("LM9810 · Run 2")
        logged = cli.json("runs", "show", 2)
        assert logged["verdict"] == "fail" and logged["meter"] == meters


class Station:
    """A window that remembers a supply, and a generator that someone has left on."""

    def __init__(self, launch, folder, psu, source):
        settings = folder / "config/afebench/window.ini"
        settings.parent.mkdir(parents=True, exist_ok=True)
        settings.write_text("[afebench]\nformat=1\n"
                            f"[device]\nchip=lm9810\nname=virtual\npsu={psu}\n"
                            f"[station]\ngenerator=2\ngenerator-address={source}\n")
        write_plan(folder, "production",
                   "[test power]\n[limit power_down_current]\nhigh=99\n[bin 9]\n"
                   "name=Short circuit\nverdict=fail\nmeasurements=short_circuit\n")
        self.launch = launch

    def start(self, *options):
        self.window = self.launch(*options)
        self.window.act("page", "station")
        return self.window

    def begin_shift(self):
        self.window.find("Start Shift", "button").press()
        self.window.find("READY")

    def scan(self, serial):
        self.window.type(serial)
        self.window.keys("Return")


@pytest.fixture
def station(launch, tmp_path):
    generator = Generator("Agilent Technologies,33521B,SN,3.03")
    supply = Supply(DP832, lambda _: 0.045)
    with raw_socket(supply) as psu, raw_socket(generator) as source:
        station = Station(launch, tmp_path, psu, source)
        station.generator, station.supply, station.switched = generator, supply, []
        supply.on_switch = lambda on: station.switched.append((on, generator.on))
        yield station
        assert not any(driven for _, driven in station.switched)


def test_a_stations_socket_has_power_only_during_a_test(station, cli):
    supply = station.supply
    window = station.start("--station")
    station.begin_shift()
    window.act("connect")
    assert not supply.lines

    station.scan("A-1")
    window.find("PASS")
    assert supply.given and not supply.on and not station.generator.on

    station.generator.on, supply.load = True, lambda _: 9
    supply.lines.clear()
    station.scan("A-2")
    window.find("FAIL")
    window.find_text("Short circuit")
    assert supply.lines.count("OUTP CH1,ON") == supply.lines.count("MEAS:CURR? CH1") == 1
    assert not supply.on and cli.json("runs", "show", 2)["bin_name"] == "Short circuit"

    supply.load = lambda _: 0.045
    supply.lines.clear()
    supply.on_switch = lambda _: setattr(supply, "on", "OUTP CH1,ON" in supply.lines)
    station.scan("A-3")
    window.find("ERROR")
    window.find_text("may still be on")
    assert cli.json("runs", "show", 3)["measurements"]


def test_a_shift_takes_the_power_from_a_connected_part(station):
    window = station.start()
    window.find("Device: Simulated")
    assert station.supply.on
    station.generator.on = True
    station.begin_shift()
    wait_for(lambda: not station.supply.on)


def test_a_signal_during_a_test_switches_everything_off(station, cli):
    window = station.start("--station")
    station.begin_shift()

    def interrupt(state):
        station.generator.switch(state)
        window.process.send_signal(signal.SIGTERM)
    station.generator.rules.insert(0, ("OUTP1 (ON)", interrupt))
    station.scan("A-1")
    assert window.process.wait(30) == 0
    assert station.supply.given and not station.supply.on and not station.generator.on
    assert cli.json("runs", "show", 1)["verdict"] == "aborted"


def test_the_self_test_switches_the_generator_off_first(station):
    station.start("--station").act("selftest")
    wait_for(lambda: station.supply.given and not station.supply.on)
