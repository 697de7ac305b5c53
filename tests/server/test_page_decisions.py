"""A decision belongs to its place in the text."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def type_at(page, offset, text):
    page.locator("#text").evaluate("(area, at) => { area.focus(); area.setSelectionRange(at, at); }", offset)
    page.keyboard.type(text)


def undo_until(page, text):
    """The browser decides how much a step undoes."""
    for _ in range(10):
        if page.input_value("#text") != text:
            page.press("#text", "Control+z")


@pytest.fixture
def keep(page):
    def keep(text):
        page.fill("#text", text)
        page.click("#reject")

    return keep


def test_a_rejection_outlasts_a_change_of_the_suggestion(page, keep, copied):
    keep("She wrote leter")
    type_at(page, 15, " after letter to him.")
    assert copied() == "She wrote leter after letter to him."


def test_a_rejection_stays_with_its_own_word(page, keep, copied):
    keep("teh cat is here")
    type_at(page, 0, "teh dog and ")
    assert copied() == "the dog and teh cat is here"


def test_a_rejection_comes_back_with_undo(page, keep, copied):
    keep("🙂 I saw teh cat.")
    type_at(page, 12, "")
    for _ in range(6):
        page.keyboard.press("Backspace")
    expect(page.locator(".rejected")).to_have_count(0)
    undo_until(page, "🙂 I saw teh cat.")
    assert (page.input_value("#text"), copied()) == ("🙂 I saw teh cat.",) * 2


def test_a_decision_outlasts_the_undoing_of_other_typing(page, copied):
    page.fill("#text", "I saw teh cat.")
    type_at(page, 0, "Then ")
    page.click("#reject")
    undo_until(page, "I saw teh cat.")
    assert copied() == page.input_value("#text") == "I saw teh cat."


def test_a_new_text_and_a_longer_word_start_without_one(page, keep, copied):
    keep("I recieve it.")
    page.fill("#text", "I recieve more.")
    assert copied() == "I receive more."
    page.click("#reject")
    type_at(page, 9, "d")
    assert copied() == "I received more."


def test_a_chosen_alternative_stays_chosen(page, copied):
    page.fill("#text", "The acress")
    page.locator("#choices button", has_text="access").click()
    type_at(page, 10, " won an Oscar for her role in the film.")
    assert copied() == "The access won an Oscar for her role in the film."


def test_an_accepted_real_word_rests_when_its_sentence_is_rewritten(page, copied):
    page.fill("#text", "I got a letter form my bank.")
    page.click("#accept")
    type_at(page, 20, "for ")
    type_at(page, 15, "and a ")
    assert copied() == "I got a letter and a form for my bank."


def test_a_text_that_is_cut_and_pasted_back_is_not_new(page, keep, copied):
    keep("I recieve it.")
    for key in "axv":
        page.press("#text", f"Control+{key}")
    assert copied() == "I recieve it."


def test_a_review_goes_on_while_the_markup_is_fitted(page, copied):
    page.select_option("#syntax", "rst")
    page.fill("#text", text := "We recieve it untill noon\n=========================\n")
    page.locator(".edit").first.click()
    page.route("**/v1/correct", lambda route: None, times=1)
    page.keyboard.type("rr")
    assert copied() == text


@pytest.mark.parametrize("button", ["#accept", "#reject", "#choices button"])
def test_a_double_click_decides_one_edit(page, button):
    page.fill("#text", "I recieve it, and I beleive it.")
    page.locator(button).first.dblclick()
    expect(page.locator(".edit.open")).to_have_count(1)


def test_a_reload_keeps_the_text_the_settings_and_the_decisions(page, keep, copied):
    page.select_option("#syntax", "markdown")
    keep("I recieve `teh`, and I beleive it.")
    type_at(page, 0, "Yes, ")
    page.reload()
    assert copied() == "Yes, I recieve `teh`, and I believe it."
    other = page.context.new_page()
    other.goto(page.url)
    expect(other.locator("#text")).to_have_value("")


def test_the_markup_follows_the_decisions(page, copied):
    page.select_option("#syntax", "rst")
    page.fill("#text", text := "It is untill noon\n=================\n\nText.\n")
    expect(page.locator(".edit")).to_have_count(1)
    assert copied() == "It is until noon\n================\n\nText.\n"
    page.click("#reject")
    assert copied() == text
    page.click("#accept")
    assert copied() == "It is until noon\n================\n\nText.\n"


def test_typing_keeps_the_place_in_a_long_review(page):
    page.fill("#text", "".join(f"I recieve letter number {number}.\n" for number in range(60)))
    page.locator(".edit").nth(50).click()
    scrolled = page.locator("#result").evaluate("(result) => result.scrollTop")
    type_at(page, 0, "Well, ")
    expect(page.locator("#result")).to_contain_text("Well, ")
    expect(page.locator("#card-title")).to_contain_text("51 of 60")
    assert page.locator("#result").evaluate("(result) => result.scrollTop") == scrolled > 0
