"""The window's generator, multimeter and power supply."""

from harness import wait_for
from page_tools import write_plan
from scpi_models import Meter, Supply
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
        window.find("Characterize", "button").press()
        window.find("LM9810 · Run 1")
        logged = cli.json("runs", "show", 1)
        assert "34461A" in logged["meter"] and DP832 in logged["psu"]
        window.close()
        assert not supply.on

        window = launch()
        # Connecting measures the current too, just after the supply has come on.
        wait_for(lambda: window.find("Red gain", "slider").sensitive)
        assert supply.on
        amps[0] = 9
        window.act("page", "characterize")
        window.find("Characterize", "button").press()
        wait_for(lambda: not supply.on)
        window.find("LM9810 · Run 2")
        logged = cli.json("runs", "show", 2)
        assert logged["verdict"] == "fail" and logged["meter"] == meters
