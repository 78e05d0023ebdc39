"""Drives the real window from outside: under Xvfb, through AT-SPI and xdotool, warnings fatal.

A conftest.py imports the fixtures `desktop` and `launch`. Then:

    window = launch("--chip", "lm9810")
    window.find("Red gain", "slider").value = 12
    wait_for(lambda: window.find("Red gain code").text == "12")

Each window is closed at the end of its test, and must exit with 0 and no warning.
"""

import os
import re
import signal
import subprocess
import time
from pathlib import Path

import pytest
from gi.repository import Gio, GLib

HERE = Path(__file__).resolve().parent
BUILD = Path(os.environ.get("AFE_BUILD_DIR", HERE.parent.parent / "build"))
TIMEOUT_S = 60  # generous, for sanitizers on a loaded machine; only a failure waits this long
QUARK_BLOCK_BYTES = 2048 * 8
ATSPI = "org.a11y.atspi."
ROOT = "/org/a11y/atspi/accessible/root"
PROPERTIES = "org.freedesktop.DBus.Properties"
STATE_BITS = {"checked": 4, "focused": 12, "pressed": 20, "selected": 23, "sensitive": 24}


def wait_for(condition, what=None):
    """Returns the first true result. A widget that is replaced meanwhile counts as not yet."""
    pause_s = 0.02
    deadline = time.monotonic() + TIMEOUT_S
    while True:
        try:
            result = condition()
        except GLib.Error as error:
            if "No such interface" not in error.message and "does not exist" not in error.message:
                raise
            result = None
        if result:
            return result
        assert time.monotonic() < deadline, f"timed out waiting for {what or condition}"
        time.sleep(pause_s)
        pause_s = min(pause_s * 1.5, 0.3)


def plain_name(name):
    """GTK 4.8 calls a button with a mnemonic "_Save Save"."""
    half = len(name) // 2 + 1
    return name[half:] if "_" in name and name[:half - 1].replace("_", "") == name[half:] else name


def connect(address):
    flags = Gio.DBusConnectionFlags
    return Gio.DBusConnection.new_for_address_sync(
        address, flags.AUTHENTICATION_CLIENT | flags.MESSAGE_BUS_CONNECTION, None, None)


def call(bus, name, path, interface, method, signature=None, *args):
    arguments = GLib.Variant(f"({signature})", args) if signature else None
    reply = bus.call_sync(name, path, interface, method, arguments, None, 0, TIMEOUT_S * 1000)
    values = reply.unpack()
    return values[0] if values else None


def name_of_process(bus, pid):
    daemon = ("org.freedesktop.DBus", "/", "org.freedesktop.DBus")
    for name in call(bus, *daemon, "ListNames"):
        try:
            owner = call(bus, *daemon, "GetConnectionUnixProcessID", "s", name)
            if name[0] == ":" and owner == pid:
                return name
        except GLib.Error:
            continue  # it has left the bus
    return None


class Desktop:
    """An X server, a session bus and an accessibility bus of the tests' own."""

    def __init__(self, folder, size="1366x768"):
        self.env = {key: value for key, value in os.environ.items()
                    if key not in ("WAYLAND_DISPLAY", "GTK_A11Y", "AT_SPI_BUS_ADDRESS")}
        self.env.update(
            GDK_BACKEND="x11", GSK_RENDERER="cairo", GDK_DEBUG="gl-disable", GIO_USE_VFS="local",
            GSETTINGS_BACKEND="memory", ADW_DISABLE_PORTAL="1", GTK_USE_PORTAL="0",
            GTK_IM_MODULE="gtk-im-context-simple", LC_ALL="C.UTF-8", LANGUAGE="",
            XDG_RUNTIME_DIR=str(folder), XDG_CACHE_HOME=str(folder / "cache"))
        self.env.pop("G_DEBUG", None)
        self.servers = []
        self.env["DISPLAY"] = ":" + self.start(
            "Xvfb", "-displayfd", "1", "-screen", "0", f"{size}x24", "-nolisten", "tcp", "-noreset")
        address = self.start("dbus-daemon", "--session", "--nofork", "--print-address")
        self.env["DBUS_SESSION_BUS_ADDRESS"] = address
        self.session_bus = connect(address)
        address = call(self.session_bus, "org.a11y.Bus", "/org/a11y/bus", "org.a11y.Bus",
                       "GetAddress")
        self.env["AT_SPI_BUS_ADDRESS"] = address
        self.bus = connect(address)

    def start(self, *command):
        server = subprocess.Popen(command, env=self.env, stdout=subprocess.PIPE,
                                  stderr=subprocess.DEVNULL, text=True)
        self.servers.append(server)
        line = server.stdout.readline().strip()
        assert line, f"{command[0]} did not start"
        return line

    def close(self):
        for server in reversed(self.servers):
            server.terminate()
            server.wait()


class Widget:
    """`name`, `description`, `role` and `children` are as found; the rest is asked afresh."""

    def __init__(self, window, path, parent):
        self.window, self.path, self.parent = window, path, parent
        self.name = self.description = ""
        self.children = []
        self.answered = False  # stays so if it went away while the tree was being read

    def __repr__(self):
        return f"<{self.role} {self.name!r}>"

    def call(self, interface, method, *args):
        interface = interface if "." in interface else ATSPI + interface
        return call(self.window.desktop.bus, self.window.name, self.path, interface, method, *args)

    @property
    def role(self):
        return self.window.roles.get(self.path)

    def is_still(self, name):
        """Whether it has this name or description now, and is on show."""
        try:
            now = self.call(PROPERTIES, "GetAll", "s", ATSPI + "Accessible")
            widget = self
            while widget.parent and (self.window.name, widget.path) in widget.parent.call(
                    "Accessible", "GetChildren"):
                widget = widget.parent
        except GLib.Error:
            return False
        return not widget.parent and name in (plain_name(now["Name"]), now["Description"])

    def walk(self):
        yield self
        for child in filter(lambda child: child.answered, self.children):
            yield from child.walk()

    def has(self, state):
        return bool(self.call("Accessible", "GetState")[0] >> STATE_BITS[state] & 1)

    @property
    def sensitive(self):
        """GTK 4.8 does not hand a container's state down."""
        return self.has("sensitive") and (self.parent.path == ROOT or self.parent.sensitive)

    @property
    def text(self):
        """GTK 4.8 gives no text unless the range is exact, so a live label may need two tries."""
        def length():
            return self.call(PROPERTIES, "Get", "ss", ATSPI + "Text", "CharacterCount")
        while len(text := self.call("Text", "GetText", "ii", 0, length())) != length():
            pass
        return text

    @text.setter
    def text(self, text):
        self.call("EditableText", "SetTextContents", "s", text)

    @property
    def value(self):
        return self.call(PROPERTIES, "Get", "ss", ATSPI + "Value", "CurrentValue")

    @value.setter
    def value(self, value):
        self.call(PROPERTIES, "Set", "ssv", ATSPI + "Value", "CurrentValue",
                  GLib.Variant("d", value))

    def press(self):
        """For a button or a switch."""
        wait_for(lambda: self.sensitive and self.call("Action", "DoAction", "i", 0), self)

    def act(self, action):
        """Activates one of the widget's own actions, such as "plot.fit"."""
        names = [entry[0] for entry in self.call("Action", "GetActions")]
        self.call("Action", "DoAction", "i", names.index(action))

    def box(self):
        """x, y, width and height in its window."""
        return wait_for(lambda: (box := self.call("Component", "GetExtents", "u", 1))[2] and box)

    def point(self, across=0.5, down=0.5):
        """Moves the mouse onto it. For the main window only."""
        x, y, width, height = self.box()
        x, y = round(x + width * across), round(y + height * down)
        self.window.xdotool("mousemove", x + 1, y, "mousemove", x, y)

    def click(self, across=0.5, down=0.5):
        self.point(across, down)
        self.window.xdotool("click", 1)

    def enter(self, text):
        """Types into an entry, and presses Enter."""
        self.click(across=0.2)
        self.window.keys("ctrl+a")
        self.window.type(text)
        self.window.keys("Return")

    def choose(self, index):
        """Picks a drop-down's item."""
        wait_for(lambda: self.sensitive, self)

        def is_open():
            return any(w.name == "GtkListView" for w in self.window.tree(self).walk())
        self.click()
        wait_for(is_open, f"{self} to open")
        self.window.keys("Home", *["Down"] * index, "Return")
        # Until its list has gone, that has the keyboard and would swallow the next keys.
        wait_for(lambda: not is_open(), f"{self} to close")


class Window:
    """One run of the program, with a home of its own."""

    def __init__(self, desktop, folder, args, env=None):
        self.desktop, self.folder = desktop, folder
        self.roles, self.seen = {}, []
        self.used_file_dialog = False
        self.env = dict(desktop.env, HOME=str(folder), G_DEBUG="fatal-warnings",
                        LSAN_OPTIONS=f"suppressions={HERE / 'leaks.txt'}:print_suppressions=0"
                                     ":report_objects=1:exitcode=0")
        for name in ("DATA", "CONFIG", "STATE"):
            self.env[f"XDG_{name}_HOME"] = str(folder / name.lower())
        settings = folder / "config" / "gtk-4.0" / "settings.ini"
        settings.parent.mkdir(parents=True, exist_ok=True)
        settings.write_text("[Settings]\ngtk-enable-animations=0\n")
        self.env.update(env or {})
        self.log = folder / "stderr.txt"
        with self.log.open("w") as log:
            self.process = subprocess.Popen([BUILD / "afebench", *map(str, args)], cwd=folder,
                                            env=self.env, stderr=log)

    def attach(self, menu="Main menu"):
        def appeared():
            assert self.process.poll() is None, self.log.read_text()
            name = name_of_process(self.desktop.bus, self.process.pid)
            listed = call(self.desktop.bus, ATSPI + "Registry", ROOT, ATSPI + "Accessible",
                          "GetChildren")
            return (name, ROOT) in listed and name
        self.name = wait_for(appeared, "the program")
        # GTK 4.8 crashes when it is asked for its windows before it has seen the registry's
        # reply. That is in its queue by now, and each round trip turns its main loop once.
        for _ in range(3):
            Widget(self, ROOT, None).call("Accessible", "GetRoleName")
        self.find(menu)
        self.session_name = name_of_process(self.desktop.session_bus, self.process.pid)
        self.focus()

    def tree(self, under=None):
        """What is on show. Many questions go out at once, since a reply can take a frame."""
        assert self.process.poll() is None, self.log.read_text()
        root = Widget(self, under.path if under else ROOT, None)
        pending = [0]

        def ask(widget, interface, method, arguments, take):
            def answered(bus, result):
                pending[0] -= 1
                try:
                    take(bus.call_finish(result).unpack()[0])
                except GLib.Error:
                    pass  # the widget has gone
            pending[0] += 1
            self.desktop.bus.call(self.name, widget.path, interface, method, arguments, None, 0,
                                  TIMEOUT_S * 1000, None, answered)

        def visit(widget):
            def take_properties(properties):
                widget.answered = True
                widget.name = plain_name(properties["Name"])
                widget.description = properties["Description"]
                if properties["ChildCount"]:
                    ask(widget, ATSPI + "Accessible", "GetChildren", None, take_children)

            def take_children(children):
                widget.children = [Widget(self, path, widget) for _, path in children]
                for child in widget.children:
                    visit(child)
            ask(widget, PROPERTIES, "GetAll", GLib.Variant("(s)", (ATSPI + "Accessible",)),
                take_properties)
            if widget.path not in self.roles:
                ask(widget, ATSPI + "Accessible", "GetRoleName", None,
                    lambda role: self.roles.update({widget.path: role}))

        visit(root)
        while pending[0]:
            GLib.MainContext.default().iteration(True)
        return root

    def all(self, role=None):
        self.seen = list(self.tree().walk())
        return [w for w in self.seen if role in (None, w.role)]

    def find(self, name, role=None):
        """Waits for a widget by accessible name or description; a control wins over a label."""
        def pick(widgets):
            found = [w for w in widgets if name in (w.name, w.description)
                     and role in (None, w.role)]
            return sorted(found, key=lambda w: w.role == "label")[:1]
        # Walking the whole tree is what these tests spend their time on.
        for widget in pick(self.seen):
            if (widget.role != "label" or widget.description == name) and widget.is_still(name):
                return widget
        return wait_for(lambda: pick(self.all()), f"{role or 'widget'} {name!r}")[0]

    def find_text(self, part):
        """Waits for a label that holds `part`."""
        return wait_for(lambda: [w for w in self.all() if part in w.name], f"text {part!r}")[0]

    def figure(self, channel, column):
        """A function that reads one cell of the table under a live plot."""
        cell = self.find(f"{channel}, {column}")
        return lambda: float(cell.text.replace("–", "nan").split()[0])

    def actions(self, method, *args, path="/window/1"):
        return call(self.desktop.session_bus, self.session_name, "/org/afebench/Afebench" + path,
                    "org.gtk.Actions", method, *args)

    def enabled(self, action):
        return self.actions("Describe", "s", action)[0]

    def act(self, action, target=None):
        """Activates a win.* action, as soon as it is enabled."""
        wait_for(lambda: self.enabled(action), f"action {action}")
        self.actions("Activate", "sava{sv}", action, [GLib.Variant("s", target)] if target else [],
                     {})

    def xdotool(self, *args):
        return subprocess.run(["xdotool", *map(str, args)], env=self.env, check=True, text=True,
                              capture_output=True, timeout=TIMEOUT_S).stdout

    def focus(self, title="afebench$"):
        """Gives a window the keyboard; there is no window manager to do it."""
        self.xdotool("search", "--sync", "--onlyvisible", "--name", title, "windowfocus", "--sync")

    def keys(self, *keys):
        self.xdotool("key", *keys)

    def type(self, text):
        self.xdotool("type", "--delay", 2, "--", text)

    def choose_file(self, title, path):
        """Answers the file dialog that has this title."""
        self.used_file_dialog = True
        self.focus(f"^{title}$")
        self.keys("ctrl+a" if title.startswith(("Save", "Export")) else "ctrl+l")
        self.type(str(path))
        pressed = [0]

        # The dialog drops an Enter that comes while it is still reading the folder.
        def accepted():
            search = ["xdotool", "search", "--onlyvisible", "--name", f"^{title}$"]
            if subprocess.run(search, env=self.env, capture_output=True).returncode != 0:
                return True
            if time.monotonic() - pressed[0] > 4:
                self.keys("Return")
                pressed[0] = time.monotonic()
            return False
        wait_for(accepted, "the file dialog to close")
        self.focus()

    def screenshot(self, path):
        subprocess.run(["import", "-window", "root", path], env=self.env, check=True)

    def close(self):
        self.process.send_signal(signal.SIGTERM)
        try:
            self.process.wait(TIMEOUT_S)
        finally:
            self.process.kill()
        log = self.log.read_text()
        assert self.process.returncode == 0, log
        assert "runtime error:" not in log and "ERROR: AddressSanitizer" not in log, log
        # GLib has no frame pointers, so no suppression can name its leaks. It drops its table of
        # quarks on purpose each time that grows, and GTK's file dialog leaks a few small things.
        sizes = map(int, re.findall(r"^0x\w+ \((\d+) bytes\)$", log, re.MULTILINE))
        assert self.used_file_dialog or all(size % QUARK_BLOCK_BYTES == 0 for size in sizes), log


@pytest.fixture(scope="session")
def desktop(tmp_path_factory):
    servers = Desktop(tmp_path_factory.mktemp("desktop"))
    yield servers
    servers.close()


@pytest.fixture
def launch(desktop, tmp_path):
    windows = []

    def start(*args, env=None, **names):
        windows.append(Window(desktop, tmp_path, args, env))
        windows[-1].attach(**names)
        return windows[-1]
    yield start
    for window in windows:
        window.close()
