#!/usr/bin/python3
"""A WebKitGTK window for WebDriver: webkit-window.py FOLDER [--private].

Under automation WebKit's own MiniBrowser is always private, and asks where to put each download.
"""

import sys
from pathlib import Path

import gi

gi.require_version("Gtk", "3.0")
gi.require_version("WebKit2", "4.1")
from gi.repository import Gtk, WebKit2  # noqa: E402

folder = Path(sys.argv[1])
if "--private" in sys.argv:
    storage = WebKit2.WebsiteDataManager.new_ephemeral()
else:
    storage = WebKit2.WebsiteDataManager(
        base_data_directory=str(folder / "data"), base_cache_directory=str(folder / "cache")
    )
context = WebKit2.WebContext(website_data_manager=storage)
context.set_automation_allowed(True)
view = WebKit2.WebView(web_context=context, is_controlled_by_automation=True)
view.get_settings().set_enable_write_console_messages_to_stdout(True)


def start_session(_: WebKit2.WebContext, session: WebKit2.AutomationSession) -> None:
    info = WebKit2.ApplicationInfo()
    info.set_name("WebKitGTK")
    info.set_version(WebKit2.get_major_version(), WebKit2.get_minor_version(), WebKit2.get_micro_version())
    session.set_application_info(info)
    session.connect("create-web-view", lambda *_: view)


def place_download(download: WebKit2.Download, name: str) -> bool:
    """A file appears in downloads/ only once it is whole."""
    partial = folder / Path(name).name
    download.set_destination(partial.as_uri())
    download.connect("finished", lambda _: partial.rename(folder / "downloads" / partial.name))
    return True


context.connect("automation-started", start_session)
context.connect("download-started", lambda _, download: download.connect("decide-destination", place_download))
view.connect("close", Gtk.main_quit)
view.connect("web-process-terminated", lambda _, why: print("The web process ended:", why, flush=True))
# With no graphics card, a spinner takes most of a core. This asks pages for reduced motion.
Gtk.Settings.get_default().set_property("gtk-enable-animations", False)
window = Gtk.Window(default_width=1280, default_height=800)
window.add(view)
window.show_all()
Gtk.main()
