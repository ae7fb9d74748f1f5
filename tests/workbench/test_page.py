"""The page, used as a person uses it."""

import pytest
from support import MODELS, traced

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=60_000)

LIGHT = MODELS / "traffic_light.yaml"


class User:
    def __init__(self, page, served):
        self.page = page
        self.panel = page.locator("#panel")
        page.goto(served.url)
        self.settle()

    def settle(self):
        self.page.wait_for_selector("body[aria-busy=false]")

    def press(self, name, within="body"):
        self.page.locator(within).get_by_role("button", name=name, exact=True).first.click()
        self.settle()

    def add(self, noun, **fields):
        self.press(f"Add {noun}")
        for label, text in fields.items():
            self.page.locator("#dialog").get_by_label(label, exact=True).fill(text)
        self.page.keyboard.press("Enter")
        self.page.wait_for_selector("#dialog", state="hidden")

    def field(self, label):
        return self.panel.get_by_label(label, exact=True)

    def set(self, **fields):
        for label, text in fields.items():
            self.field(label.rstrip("_")).fill(text)
            self.page.keyboard.press("Control+Enter")
            self.settle()

    def link(self, tool, *ends):
        self.press(tool)
        for end, role in zip(ends, ("source", "target"), strict=True):
            self.page.wait_for_selector(f".prompt:has-text('Click the {role}')")
            self.page.locator(f"#edit-diagram {end}").first.click()
        self.settle()

    def open(self, tab):
        self.page.get_by_role("tab", name=tab).click()


def state(name):
    return f".state.offered text:text-is('{name}')"


def port(name, of_component=True):
    return f".offered{'[data-port]' if of_component else '.port'} text:has-text('{name}')"


def build_the_light(user):
    user.add("atomic model", name="Light")
    for name, seconds in [("green", "57.0"), ("yellow", "3.0"), ("red", "60.0")]:
        user.add("parameter", name=f"{name}_time", declaration=seconds)
        user.press("Light")
    user.add("input", name="interrupt", type="str")
    user.add("output", name="show", type="str")
    cycle = [("green", "yellow"), ("yellow", "red"), ("red", "green")]
    for name, following in cycle:
        user.add("state", name=name)
        user.set(after=f"{name}_time", output=f'send(show, "{following}")')
    user.add("state", name="manual")
    for source, target in cycle:
        user.link("Timeout transition", state(source), state(target))
    user.link("Input transition", state("green"), state("manual"))
    for name in ("yellow", "red"):
        user.field("from").get_by_label(name).check()
        user.settle()
    user.set(if_='msg == "manual"', do='send(show, "black")')
    user.link("Input transition", state("manual"), state("red"))
    user.set(if_='msg == "auto"', do='send(show, "red")')


def build_the_rest(user):
    user.add("atomic model", name="Officer")
    user.add("output", name="says", type="str")
    for name, seconds, word in [("resting", "200", "manual"), ("working", "100", "auto")]:
        user.add("state", name=name)
        user.set(after=seconds, output=f'send(says, "{word}")')
    user.link("Timeout transition", state("resting"), state("working"))
    user.link("Timeout transition", state("working"), state("resting"))
    user.add("coupled model", name="Crossing")
    user.add("output", name="show", type="str")
    user.add("component", name="light", model="Light")
    user.add("component", name="officer", model="Officer")
    user.link("Connection", port("says"), port("interrupt"))
    user.link("Connection", port("show"), port("show", of_component=False))
    user.press("Experiment")
    user.set(model="Crossing", until="400")
    user.add("figure", name="light", expression="light.state")


def test_the_traffic_light_is_built_simulated_and_generated_by_clicking(page, served, tmp_path):
    served.path.unlink(missing_ok=True)
    user = User(page, served)
    build_the_light(user)
    build_the_rest(user)
    expect(page.locator("#findings")).to_have_text("No errors or warnings.")
    assert traced(served.path, tmp_path) == traced(LIGHT, tmp_path)

    user.open("Simulate")
    user.press("Step")
    expect(page.locator("#clock")).to_have_text("t = 57 · step 1 · next at 60")
    expect(page.locator("#run-diagram .label")).to_have_text(["yellow", "resting", '"yellow"'])
    page.locator("#run-diagram .component text:has-text('light')").first.click()
    expect(page.locator("#run-diagram .state.current")).to_contain_text("yellow")
    page.get_by_label("Speed").select_option("Full speed")
    user.press("Run")
    expect(page.get_by_role("table", name="Report")).to_have_text('light"green"')
    expect(page.locator("#timelines .lane")).to_contain_text("manual from 200")

    user.open("Generate")
    rule = page.locator(".dv-rule")
    for key in ("ArrowRight", "End"):
        before = rule.text_content()
        page.keyboard.press(key)
        expect(rule).not_to_have_text(before)
    page.locator("#derivation").get_by_text("self.yellow_time").last.click()
    page.locator(".dv-origin button:has-text('Show in the model')").click()
    expect(page.locator("#edit")).to_be_visible()
    expect(page.locator("#contents [aria-current=true]")).to_have_text("Light")


def test_edits_from_both_sides_meet_safely(page, served):
    markup = "<img src=x onerror=alert(1)>&amp;"
    text = LIGHT.read_text().replace("resting", f"'{markup}'")
    served.write(text)
    user = User(page, served)
    page.locator("#edit-diagram .component text:has-text('officer')").first.dblclick()
    page.locator("#edit-diagram .state", has_text=markup).locator("text").first.click()
    expect(user.field("name")).to_have_value(markup)
    assert page.locator("img").count() == 0

    user.set(name="idle", after="nothing")
    expect(page.locator("#edit-diagram .state.error")).to_contain_text("idle")
    user.press("Undo")
    assert served.path.read_text() == text.replace(markup, "idle")

    user.field("after").fill("1")
    served.write(changed := served.path.read_text().replace("after: 200", "after: 250"))
    expect(user.field("after")).to_have_value("250")
    expect(page.locator("#notice")).to_contain_text("You had typed: 1")
    expect(page.locator("#undo")).to_be_disabled()
    user.press("Crossing")
    assert served.path.read_text() == changed

    served.write("atomic: {Light: a\n")
    expect(page.locator("#findings")).to_contain_text("model.yaml:1:9 error: this '{' is not closed")
