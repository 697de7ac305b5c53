import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

TEXT = "🙂 I got a leter form my bank, and I recieve more."

pytestmark = pytest.mark.slow


def test_review_by_mouse(page, copied):
    page.fill("#text", TEXT)
    expect(page.locator(".edit ins")).to_have_text(["letter", "from", "receive"])
    expect(page.locator(".edit small").first).to_contain_text("%")
    page.locator(".edit").nth(1).click()
    page.click("#reject")
    page.locator(".edit").first.click()
    page.locator("#choices button").first.click()
    expect(page.locator(".edit")).to_have_class(["edit accepted", "edit rejected", "edit open current"])
    assert copied() == "🙂 I got a letter form my bank, and I receive more."


def test_review_by_keyboard_survives_more_typing(page, copied):
    page.fill("#text", TEXT)
    page.press("#text", "Control+Enter")
    expect(page.locator(".edit").first).to_be_focused()
    for key in ("r", "ArrowRight", "a", "Escape", "End", " ", "O", "K"):
        page.keyboard.press(key)
    expect(page.locator("#result")).to_contain_text("OK")
    assert copied() == "🙂 I got a leter from my bank, and I receive more. OK"


def test_markup_stays_text(page, copied):
    text = '<img src=x onerror="document.title=1"> a leter </div><script>document.title=2</script>'
    page.fill("#text", text)
    expect(page.locator(".edit")).to_have_count(1)
    assert (page.locator("#result img, #result script").count(), page.title()) == (0, "spellchan")
    assert copied() == text.replace("leter", "letter")


def test_the_channel_can_be_chosen_on_a_narrow_screen(page):
    page.set_viewport_size({"width": 340, "height": 640})
    page.select_option("#channel", "ocr")
    page.fill("#text", "He was rnuch agitated. " + "x" * 200)
    expect(page.locator(".edit ins")).to_have_text(["much"])
    assert page.evaluate("document.documentElement.scrollWidth") <= 340


@pytest.mark.parametrize("language", ["en", "de", "fr", "ru", "zh"])
def test_each_language_has_a_name_and_an_example(page, language):
    expect(page.locator("#language option")).to_have_text(
        ["English", "Deutsch", "Français", "Русский", "中文", "Detect"]
    )
    page.select_option("#language", language)
    page.click("#example")
    expect(page.locator(".edit").first).to_be_visible()
    expect(page.locator("#notice")).to_be_hidden()


def test_text_in_another_language_is_not_called_correct(page):
    page.fill("#text", "Ich habe gestern einen Breif von meiner Bank bekommen, und ich muss ihn heute beantworten.")
    expect(page.locator("#notice")).to_contain_text("This text seems to be in German")
    expect(page.locator("#status")).not_to_contain_text("Nothing")
    page.click("#detect")
    expect(page.locator(".edit ins")).to_have_text(["Brief"])
    page.fill("#text", "Ayer recibí una carta de mi banco, y tengo que contestarla hoy mismo sin falta.")
    expect(page.locator("#notice")).to_contain_text("Spanish")
    expect(page.locator("#detect")).to_be_hidden()


def test_a_few_misspelled_words_are_not_called_foreign(page):
    page.fill("#text", "I dont recieve mesages")
    expect(page.locator(".edit")).to_have_count(3)
    expect(page.locator("#notice")).to_be_hidden()


def test_unknown_words_are_marked(page):
    page.fill("#text", "🙂 We met the qzxwvk today.")
    expect(page.locator(".unknown")).to_have_text(["qzxwvk"])
    expect(page.locator("#status")).to_have_text("1 unknown word")


def test_the_page_recovers_when_the_server_does(page, copied):
    page.route("**/{healthz,v1/correct}", lambda route: route.abort())
    page.fill("#text", "A leter.")
    expect(page.locator("#status")).to_contain_text("Trying again")
    page.reload()
    expect(page.locator("#status")).to_contain_text("Trying again")
    page.unroute_all()
    assert copied() == "A letter."


def test_a_check_that_never_ends(page, copied):
    page.fill("#text", "A leter.")
    expect(page.locator("#copy")).to_be_enabled()
    page.clock.install()
    page.route("**/v1/correct", lambda route: None)
    page.select_option("#syntax", "html")
    expect(page.locator("#status")).to_have_text("Checking…")
    expect(page.locator("#copy:enabled, #accept:enabled")).to_have_count(0)
    page.clock.fast_forward(30_000)
    expect(page.locator("#status")).to_contain_text("took too long")
    page.unroute_all()
    page.click("#retry")
    assert copied() == "A letter."


def test_an_error_is_in_plain_words(page):
    page.route("**/v1/correct", lambda route: route.fulfill(status=413, body="<h1>Entity too large</h1>"))
    page.fill("#text", "A leter.")
    expect(page.locator("#status")).to_have_text("This text is too long. Check it in parts.")
    expect(page.locator("#copy")).to_be_disabled()


def test_a_tapped_marks_buttons_are_on_a_phones_screen(page):
    page.set_viewport_size({"width": 360, "height": 640})
    page.fill("#text", "I recieve a letter from the bank.\n" * 30)
    page.locator(".edit").nth(12).click()
    for selector in ("#accept", "#reject", ".edit.current"):
        expect(page.locator(selector)).to_be_in_viewport(ratio=0.99)


def test_the_keys_work_on_a_russian_layout_and_on_a_button(page):
    page.fill("#text", TEXT)
    expect(page.locator("#copy")).to_be_enabled()
    page.focus("#accept")
    page.context.new_cdp_session(page).send("Input.dispatchKeyEvent", {"type": "keyDown", "key": "к", "code": "KeyR"})
    page.focus("#copy")
    page.keyboard.press("a")
    expect(page.locator(".edit")).to_have_class(["edit rejected", "edit accepted", "edit open current"])


def test_nothing_is_checked_during_a_composition(page):
    page.wait_for_load_state("networkidle")
    sent, browser = [], page.context.new_cdp_session(page)
    page.on("request", lambda request: sent.append(request.post_data_json["text"]))
    page.focus("#text")
    browser.send("Input.imeSetComposition", {"text": "tianqi", "selectionStart": 6, "selectionEnd": 6})
    page.wait_for_timeout(600)
    browser.send("Input.insertText", {"text": "天气"})
    expect(page.locator("#result")).to_have_text("天气")
    assert sent == ["天气"]


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_an_accessibility_checker_finds_nothing(page, scheme):
    page.emulate_media(color_scheme=scheme)
    assert Axe().run(page).response["violations"] == []
    page.fill("#text", TEXT + " It is a qzxwvk.\n\nIch habe gestern einen Brief von meiner Bank bekommen.")
    page.click("#accept")
    page.click("#reject")
    expect(page.locator("#notice")).to_be_visible()
    assert Axe().run(page).response["violations"] == []
