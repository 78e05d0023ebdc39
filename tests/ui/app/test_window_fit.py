"""Each page and dialog fits 1366 × 768, and Tab reaches its controls. With AFE_SCREENSHOTS set to a
folder, each is saved there too, for a look at what no test sees: cut-off text, and colours."""

import gettext
import os
import re

import pytest
from gi.repository import Gio, GLib
from harness import ATSPI, BUILD, wait_for
from logbook import Logbook, measured
from page_tools import write_plan
from standin import module

WIDTH, HEIGHT = 1366, 768
CONTROLS = {"button", "toggle button", "text box", "search box", "combo box", "checkbox",
            "radio button", "slider", "spin button", "list", "tab list"}
# The desktop has keys for the first three, and GTK's shortcuts window hides the others.
GTKS_OWN = {"Minimize", "Maximize", "Close", "GtkSearchEntry", "GtkMenuButton"}
PLAN = "[test noise]\nsamples = 16384\n[limit noise_rms]\nhigh = 0.01\n"


class Tour:
    def __init__(self, launch, desktop, language, style):
        self.launch, self.desktop, self.language, self.style = launch, desktop, language, style
        self.say = gettext.translation("afebench", BUILD / "po", [language], fallback=True).gettext
        self.faults = []

    def start(self, *args, env=None):
        self.window = self.launch(*args, env={"LANGUAGE": self.language, **(env or {})},
                                  menu=self.say("Main menu"))
        self.window.actions("Activate", "sava{sv}", "style", [GLib.Variant("s", self.style)], {},
                            path="")
        return self.window

    def find(self, name, role=None):
        return self.window.find(self.say(name), role)

    def page(self, name):
        self.window.act("page", name)
        wait_for(lambda: self.find(name.title(), "tab").has("selected"), name)

    def unreached(self, top):
        """The controls that never get the focus, while Tab goes round once."""
        focused = [w.path for w in top.walk() if w.role in CONTROLS and w.has("focused")]

        def note(bus, sender, path, interface, signal, arguments):
            if arguments.unpack()[:2] == ("focused", 1):
                focused.append(path)

        def missing():
            """A message dialog has each button twice, for a wide and a narrow layout."""
            reached = {repr(w) for w in wanted if any(part.path in focused for part in w.walk())}
            return [w for w in wanted if repr(w) not in reached]

        def came_round():
            self.window.keys("--delay", 2, *["Tab"] * 20)
            top.call("Accessible", "GetRoleName")
            while GLib.MainContext.default().iteration(False):
                pass
            return not missing() or any(focused.count(path) > 2 for path in focused)

        wanted = [w for w in top.walk() if w.role in CONTROLS and w.name not in GTKS_OWN
                  and not self.is_in_a_group(w) and w.sensitive]
        bus = self.desktop.bus
        watch = bus.signal_subscribe(self.window.name, ATSPI + "Event.Object", "StateChanged", None,
                                     None, Gio.DBusSignalFlags.NONE, note)
        wait_for(came_round, "Tab to go round")
        bus.signal_unsubscribe(watch)
        return missing()

    @staticmethod
    def is_in_a_group(widget):
        """The arrow keys move within a list and a spin button."""
        while widget := widget.parent:
            if widget.role in ("list", "spin button"):
                return True
        return False

    def look(self, name, dialog=None, popover=None):
        """Checks the main window, or the dialog of this title, or this button's popover."""
        if dialog:
            wait_for(lambda: len(self.window.tree().children) > 1, dialog)
            self.window.focus(f"^{re.escape(self.say(dialog))}$")
        top = self.window.tree().children[-1 if dialog else 0]
        if popover:
            popover.click()
            top = wait_for(lambda: [w for w in self.window.all()
                                    if w.name == "GtkPopover" and w.children])[0]
        width, height = top.box()[2:]
        if width > WIDTH or height > HEIGHT:
            self.faults.append(f"{name} is {width} × {height}")
        # A bar that is too long scrolls, and leaves the window's size alone.
        for widget in top.walk() if not popover else []:
            if widget.role in ("spin button", "combo box", "text box", "slider"):
                x, _, own_width, _ = widget.call("Component", "GetExtents", "u", 1)
                if x + own_width > width:
                    self.faults.append(f"{name}: {widget} is cut off")
        if folder := os.environ.get("AFE_SCREENSHOTS"):
            self.window.screenshot(f"{folder}/{name}-{self.language}.png")
        # Neither the language nor the style changes the way of the focus.
        if self.language == "en":
            self.faults += [f"{name}: Tab misses {w}" for w in self.unreached(top)]
        if dialog or popover:
            self.window.keys("Escape")
            wait_for(lambda: top.path not in [w.path for w in self.window.all()], name)
            self.window.focus()


@pytest.fixture(params=[("en", "light"), ("de", "dark")], ids="-".join)
def tour(request, launch, desktop):
    tour = Tour(launch, desktop, *request.param)
    yield tour
    assert not tour.faults, "\n".join(tour.faults)


def test_live_pages_and_their_dialogs(tour, cli):
    bench = module(cli, "lm98503")
    bench.adapters = [{"type": "FT2232H", "serial": serial} for serial in ("FT01", "FT02")]
    bench.describe()
    window = tour.start("--chip", "lm98503", "--sensor", "ilx511", env=bench.env)
    window.act("running")
    for page in ("scope", "histogram", "spectrum", "noise"):
        tour.page(page)
        window.act("single")
        tour.look(page)
    tour.page("scope")
    tour.look("capture-settings", popover=tour.find("Capture settings"))
    window.act("raw")
    tour.look("registers")
    chooser = window.find(tour.say("Device: %s") % tour.say("Simulated"))
    tour.look("devices", popover=chooser)
    window.act("wiring")
    tour.look("wiring", dialog="Wiring")
    window.act("calibrate")
    tour.look("calibrate", dialog="Calibrate")
    tour.find("Sweep the sampling instants", "button").press()
    tour.look("sampling", dialog="Sampling Instants")
    window.act("show-help-overlay")
    tour.look("shortcuts", dialog="Shortcuts")


def test_characterize_and_station(tour, tmp_path):
    write_plan(tmp_path, "production", PLAN)
    window = tour.start("--chip", "lm9810")
    tour.page("characterize")
    tour.look("characterize-empty")
    tour.find("Characterize", "button").press()
    tour.find("Measurements", "list")
    tour.look("characterize")
    tour.look("lot-and-notes", popover=tour.find("Lot and Notes"))
    tour.look("instruments", popover=tour.find("Instruments"))
    tour.find("Sweep").press()
    tour.find("More")
    tour.look("sweep")
    tour.look("sweep-more", popover=tour.find("More"))
    tour.page("station")
    tour.look("station-setup")
    tour.find("Start Shift", "button").press()
    tour.find("End Shift", "button")
    window.type("B-2")
    window.keys("Return")
    window.find_text("≤ 0.01")
    tour.look("station")


def test_history(tour, tmp_path):
    log = Logbook(tmp_path / "log.db")
    for number in range(60):
        value = 0.4 + number // 2 / 40 + number % 2 / 100
        verdict = "pass" if value <= 1 else "fail"
        run = log.add(f"S-{number // 2}", verdict, [measured("dnl_max", value, verdict, high=1)])
        log.add_curve(run, "dnl", [0, value, -0.1], title="DNL")
    window = tour.start("--db", "log.db")
    tour.page("history")
    tour.find("Runs", "list")
    assert window.all("slider") == []
    tour.look("runs")
    for mode, content in (("Lot Summary", "Lot Report…"), ("Gauge R&R", "By Operator"),
                          ("Parts", "Open a part to see its run, or to waive it.")):
        tour.find(mode).press()
        tour.find(content)
        tour.look(mode.split()[0].lower())
    rows = window.all("list item")
    wait_for(lambda: any(row.has("focused") for row in rows) or window.keys("Tab"), "a row")
    window.keys("End", "Return")
    tour.find("← Back to the Runs", "button")
    tour.look("run")
    tour.find("Waive…", "button").press()
    tour.look("waiver", dialog="Accept This Part by a Waiver?")
