import pytest
from playwright.sync_api import expect

TEXT = "🙂 I got a leter form my bank, and I recieve more."

pytestmark = pytest.mark.slow


@pytest.fixture
def page(browser, server):
    context = browser.new_context(permissions=["clipboard-read", "clipboard-write"])
    page, faults = context.new_page(), []
    page.on("pageerror", faults.append)
    page.on("request", lambda request: request.url.startswith(str(server.base_url)) or faults.append(request.url))
    page.goto(str(server.base_url))
    expect(page.locator("#language")).to_have_value("en")
    yield page
    context.close()
    assert faults == []


def copied(page):
    page.click("#copy")
    expect(page.locator("#copy")).to_have_text("Copied")
    return page.evaluate("navigator.clipboard.readText()")


def test_review_by_mouse(page):
    page.fill("#text", TEXT)
    expect(page.locator(".edit ins")).to_have_text(["letter", "from", "receive"])
    expect(page.locator(".edit small").first).to_contain_text("%")
    page.locator(".edit").nth(1).click()
    page.click("#reject")
    page.locator(".edit").first.click()
    page.locator("#choices button").first.click()
    expect(page.locator(".edit")).to_have_class(["edit accepted", "edit rejected", "edit open current"])
    assert copied(page) == "🙂 I got a letter form my bank, and I receive more."


def test_review_by_keyboard_survives_more_typing(page):
    page.fill("#text", TEXT)
    page.press("#text", "Control+Enter")
    expect(page.locator(".edit").first).to_be_focused()
    for key in ("r", "ArrowRight", "a", "Escape", "End", " ", "O", "K"):
        page.keyboard.press(key)
    expect(page.locator("#result")).to_contain_text("OK")
    assert copied(page) == "🙂 I got a leter from my bank, and I receive more. OK"


def test_markup_stays_text(page):
    text = '<img src=x onerror="document.title=1"> a leter </div><script>document.title=2</script>'
    page.fill("#text", text)
    expect(page.locator(".edit")).to_have_count(1)
    assert (page.locator("#result img, #result script").count(), page.title()) == (0, "spellchan")
    assert copied(page) == text.replace("leter", "letter")


def test_the_channel_can_be_chosen_on_a_narrow_screen(page):
    page.set_viewport_size({"width": 340, "height": 640})
    page.select_option("#channel", "ocr")
    page.fill("#text", "He was rnuch agitated. " + "x" * 200)
    expect(page.locator(".edit ins")).to_have_text(["much"])
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
