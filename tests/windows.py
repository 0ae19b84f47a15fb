"""A window of Chromium or of Firefox, with a real mouse and real keys. Playwright cannot drive Debian's Firefox."""

import shutil
import socket
from contextlib import contextmanager

import pytest
from browsers import chromium
from workspaces import wait_for

CATCH_ERRORS = "addEventListener('error', ({message}) => (sessionStorage.fault = message));" + (
    "addEventListener('unhandledrejection', ({reason}) => (sessionStorage.fault = reason.stack + reason))"
)


class Window:
    """A browser supplies `load`, `js`, `perform`, `upload`, `resize` and `second`."""

    def goto(self, url):
        self.load("about:blank")
        self.load(url)
        self.js(f"(() => {{{CATCH_ERRORS}}})()")

    def reload(self):
        self.goto(self.js("location.href"))

    def each(self, selector, value="textContent"):
        return self.js(f"[...document.querySelectorAll({selector!r})].map((node) => node.{value})")

    def expect(self, selector, wanted, value="textContent"):
        try:
            wait_for(lambda: self.each(selector, value) == wanted, 20)
        except AssertionError:
            raise AssertionError(f"{selector} has {self.each(selector, value)}, not {wanted}") from None

    def middle(self, selector):
        wait_for(lambda: self.each(selector), 30)
        self.js(f"document.querySelector({selector!r}).scrollIntoView({{block: 'nearest'}})")
        box = self.each(selector, "getBoundingClientRect().toJSON()")[0]
        return round(box["x"] + box["width"] / 2), round(box["y"] + box["height"] / 2)

    def on_screen(self, x, y):
        """Where a point of the page's picture is."""
        matrix = "document.getElementById('stage').getScreenCTM()"
        point = self.js(f"new DOMPoint({x}, {y}).matrixTransform({matrix}).toJSON()")
        return round(point["x"]), round(point["y"])

    def click(self, selector, times=1):
        self.perform(("move", *self.middle(selector)), *[("down",), ("up",)] * times)

    def press(self, *keys):
        self.perform(*(("key", key) for key in keys))

    def drag(self, start, end):
        self.perform(("move", *self.on_screen(*start)), ("down",), ("move", *self.on_screen(*end)), ("up",))


class Chromium(Window):
    def __init__(self, context):
        self.tab = context.new_page()
        self.load, self.js = self.tab.goto, self.tab.evaluate

    def perform(self, *steps):
        mouse, clicks = self.tab.mouse, 0
        for name, *values in steps:
            clicks += name == "down"
            if name in ("down", "up"):
                getattr(mouse, name)(click_count=max(clicks, 1))
            else:
                {"move": mouse.move, "key": self.tab.keyboard.press, "wheel": self._wheel}[name](*values)

    def _wheel(self, x, y, delta):
        self.tab.mouse.wheel(0, delta)

    def upload(self, selector, path):
        self.tab.set_input_files(selector, path)

    def resize(self, width, height):
        self.tab.set_viewport_size({"width": width, "height": height})

    @contextmanager
    def second(self):
        other = Chromium(self.tab.context)
        yield other
        other.tab.close()


class Firefox(Window):
    def __init__(self, client):
        self.client, self.load = client, client.navigate

    def reload(self):
        """By way of a blank page, Firefox changes its process, and can lose the last write to sessionStorage."""
        self.client.refresh()
        self.js(f"(() => {{{CATCH_ERRORS}}})()")

    def js(self, expression):
        return self.client.execute_script(f"return {expression}", sandbox=None)

    def perform(self, *steps):
        from marionette_driver.keys import Keys

        actions = self.client.actions
        mouse, keys = actions.sequence("pointer", "mouse", {"pointerType": "mouse"}), actions.sequence("key", "keys")
        wheel = actions.sequence("wheel", "wheel")
        for name, *values in steps:
            if name == "key":
                chord = [getattr(Keys, key.upper()) if len(key) > 1 else key for key in values[0].split("+")]
                [keys.key_down(key) for key in chord], [keys.key_up(key) for key in chord[::-1]]
            elif name == "wheel":
                wheel.scroll(*values[:2], 0, values[2])
            else:
                getattr(mouse, f"pointer_{name}")(*values)
        {"key": keys, "wheel": wheel}.get(steps[0][0], mouse).perform()

    def upload(self, selector, path):
        self.each(selector, "hidden = false")  # Marionette types only into what is shown
        self.client.find_element("css selector", selector).send_keys(str(path))
        self.each(selector, "hidden = true")

    def resize(self, width, height):
        self.client.set_window_rect(width=width, height=height + 90)

    @contextmanager
    def second(self):
        first = self.client.current_window_handle
        self.client.switch_to_window(self.client.open("tab")["handle"])
        yield self
        self.client.close()
        self.client.switch_to_window(first)


@contextmanager
def open_chromium(folder):
    with chromium() as browser:
        yield Chromium(browser.new_context())


@contextmanager
def open_firefox(folder):
    program = shutil.which("firefox-esr")
    if not program:
        pytest.skip("needs Firefox on PATH (Debian: firefox-esr)")
    marionette = pytest.importorskip("marionette_driver.marionette")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    client = marionette.Marionette(bin=program, port=port, headless=True, gecko_log=str(folder / "firefox.log"))
    try:
        client.start_session()
        yield Firefox(client)
    finally:
        client.quit(in_app=False)
        client.cleanup()
