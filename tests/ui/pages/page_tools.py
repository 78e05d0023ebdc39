"""What the tests of the pages share."""

from harness import wait_for

CONTROLS = {"button", "toggle button", "text box", "search box", "combo box", "checkbox", "tab",
            "list", "progress bar"}

# Means something to Pango, SQL and a mnemonic.
HOSTILE = "<b>A&_1'%s"


def unnamed_controls(window):
    """GTK names a widget after its class when nobody else does."""
    return [(w, w.parent) for w in window.all()
            if w.role in CONTROLS and (not w.name or w.name.startswith(("Gtk", "Adw", "Afe")))]


def rows(window, table):
    """The cells of each row of a table."""
    return [row.name.split("; ") for row in window.tree(window.find(table, "list")).children]


def row(window, table, *first_cells):
    """Waits for the row that starts with these cells."""
    start = "; ".join(first_cells) + ";"
    return wait_for(lambda: [item for item in window.tree(window.find(table, "list")).children
                             if item.name.startswith(start)], f"row {start!r}")[0]


def save(window, button, title, name):
    window.find(button, "button").press()
    window.choose_file(title, window.folder / name)
    wait_for((window.folder / name).exists, name)
    return (window.folder / name).read_text(encoding="utf-8")


def write_plan(folder, name, text):
    """A plan of the user's own; it hides a shipped one of that name."""
    path = folder / "data" / "afebench" / "plans" / f"{name}.plan"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"[plan]\nformat = 1\ntitle = {name}\n{text}", encoding="utf-8")
