"""The book as a reader meets it. The browser can reach nothing but the test's own host."""

import itertools

import pytest
from browsing import open_page
from helpers import case
from hosting import SCREENS, check_a_phones_aids, host, serious_faults, shared_book
from playwright.sync_api import expect

KINDS = ["index", "02_pick_freeze", "glossary", "gallery", "docs/api", "search"]


@pytest.fixture(scope="module")
def browser_page():
    with open_page() as page:
        yield page


@pytest.fixture(scope="module")
def book(browser_page, tmp_path_factory, request):
    return shared_book(tmp_path_factory, request.config)


@pytest.fixture(scope="module")
def site(book):
    with host(book) as (address, _):
        yield address


@pytest.fixture
def page(browser_page):
    page = browser_page.context.browser.new_page(viewport=SCREENS["laptop"])
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda r: r.url.startswith(("http://127.", "file:")) or faults.append(r.url))
    yield page
    page.context.close()
    assert faults == []


def tab_to(page, target):
    for _ in range(150):
        page.keyboard.press("Tab")
        if target.evaluate("element => element === document.activeElement"):
            return
    pytest.fail(f"The Tab key never reaches {target}.")


def check_formulas(page):
    """All are typeset, with no error and no unknown command. Returns their number."""
    count = page.locator("article .math").count()
    expect(page.locator("article mjx-container")).to_have_count(count, timeout=60_000)
    assert page.locator("merror, mtext[mathcolor=red]").all_text_contents() == [], page.url
    assert page.locator("article math").count() == count  # for screen readers
    return count


def test_from_a_folder_the_search_finds_a_lesson_and_its_formulas_are_laid_out(page, book):
    page.goto((book / "index.html").as_uri())
    page.keyboard.press("Control+k")
    page.keyboard.type("Ishigami shift")
    page.keyboard.press("Enter")
    page.wait_for_url("**/search.html*")
    page.locator("ul.search").get_by_role("link", name="3. The Ishigami shift").first.click()
    page.wait_for_url("**/03_*")
    assert check_formulas(page) > 10
    assert page.evaluate("async () => (await document.fonts.load('1em MJXTEX')).length") == 1


def test_formulas_come_in_turns_but_all_at_once_to_print(page, site):
    page.clock.install(time=0)
    page.clock.pause_at(60)
    page.goto(f"{site}/02_pick_freeze.html")
    typeset, count = page.locator("article mjx-container"), page.locator("article .math").count()
    page.clock.run_for(200)
    assert 0 < typeset.count() < count / 2
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert typeset.count() == count


@pytest.mark.parametrize("way", ["address", "link", "reload"])
def test_a_place_in_a_lesson_stays_in_view_while_formulas_are_typeset(page, site, way):
    # As in Safari, which does not hold the reader's place when the text above it grows.
    unheld = "const css = new CSSStyleSheet(); css.replaceSync('* { overflow-anchor: none }');"
    page.add_init_script(f"{unheld} document.adoptedStyleSheets = [css];")
    page.emulate_media(reduced_motion="reduce")
    page.goto(address := f"{site}/02_pick_freeze.html")
    link = page.locator("nav.page-toc .toc-h2 > a:visible").nth(-4)
    heading = page.locator(place := link.get_attribute("href")).locator("h2")
    if way == "address":
        page.goto("about:blank")
        page.goto(address + place)
    elif way == "link":
        link.click()
    else:
        check_formulas(page)
        heading.evaluate("heading => heading.scrollIntoView()")
        page.reload()
        # Chromium comes back to an element, but other browsers to a height.
        assert page.locator("article .math:not(:has(mjx-container))").count() == 0
    check_formulas(page)
    assert 0 <= heading.bounding_box()["y"] < 120


def test_the_keyboard_alone_starts_a_lesson_opens_a_fold_and_goes_on(page, site):
    page.goto(site)
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Skip to main content")).to_be_focused()
    page.keyboard.press("Enter")
    tab_to(page, page.get_by_role("link", name="Start with lesson 0"))
    page.keyboard.press("Enter")
    page.wait_for_url("**/00_start_here.html")
    tab_to(page, page.locator("article summary").first)
    page.keyboard.press("Enter")
    expect(page.locator("article details p").first).to_be_visible()
    tab_to(page, page.locator("a.right-next"))
    page.keyboard.press("Enter")
    page.wait_for_url("**/01_*.html")


def test_on_a_phone_the_menu_leads_to_a_lesson(page, site):
    page.set_viewport_size(SCREENS["phone"])
    page.goto(f"{site}/gallery.html")
    tab_to(page, page.locator(".primary-toggle:visible"))
    page.keyboard.press("Enter")
    link = page.get_by_role("link", name="2. Pick and freeze")
    expect(link).to_be_in_viewport()
    tab_to(page, link)
    page.keyboard.press("Enter")
    page.wait_for_url("**/02_pick_freeze.html")


@pytest.mark.exhaustive
def test_every_page_is_typeset_and_fits_a_phone(page, book):
    page.set_viewport_size(SCREENS["phone"])
    for path in *book.glob("*.html"), *book.glob("docs/*.html"):
        page.goto(path.as_uri())
        check_formulas(page)
        page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
        widths = "[document.documentElement, ...document.querySelectorAll('.bd-article-container')]"
        assert page.evaluate(f"{widths}.every(e => e.scrollWidth <= e.clientWidth)"), path.name


@pytest.mark.parametrize(
    ("name", "screen", "scheme"),
    [
        case(*each, is_repeat=each != ("index", "phone", "dark"))
        for each in itertools.product(KINDS, SCREENS, ["light", "dark"])
    ],
)
def test_no_serious_fault_of_accessibility(page, site, name, screen, scheme):
    page.set_viewport_size(SCREENS[screen])
    page.emulate_media(color_scheme=scheme)
    page.goto(f"{site}/{name}.html" + "?q=flood" * (name == "search"), wait_until="networkidle")
    check_formulas(page)
    expect(page.locator("html")).to_have_attribute("data-theme", scheme)
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
    assert serious_faults(page) == {}


def test_on_a_phone_pictures_enlarge_formulas_say_they_scroll_and_the_menu_is_near(page, site):
    page.set_viewport_size(SCREENS["phone"])
    page.goto(f"{site}/02_pick_freeze.html")
    check_formulas(page)
    check_a_phones_aids(page, page.locator("article img").last)
    expect(page.locator(".primary-toggle:visible")).to_be_in_viewport()
    assert "Ctrl+Enter" not in page.request.get(f"{site}/00_start_here.html").text()
