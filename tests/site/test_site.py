"""The built site in headless Chromium. JCF_SITE names another folder than site/."""

import os
import re
import shutil
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import pytest

sync_api = pytest.importorskip("playwright.sync_api")
expect, sync_playwright = sync_api.expect, sync_api.sync_playwright
pytestmark = pytest.mark.site

ROOT = Path(__file__).resolve().parents[2]
SITE = Path(os.environ.get("JCF_SITE", ROOT / "site"))
PAGES = sorted(
    path.relative_to(ROOT / "docs").with_suffix(".html").as_posix()
    for path in (ROOT / "docs").rglob("*.md")
)
PAGES += sorted(f"examples/{path.stem}.html" for path in (ROOT / "examples").glob("*.ipynb"))
DESKTOP, PHONE = {"width": 1440, "height": 900}, {"width": 375, "height": 740}
PROSE = """() => {
    const article = document.querySelector("article").cloneNode(true);
    article.querySelectorAll("code").forEach(code => code.remove());
    return article.textContent;
}"""


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def url():
    assert (SITE / "index.html").is_file(), "build the site first, with `make docs`"
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=SITE)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    assert shutil.which("chromium"), "these tests need chromium on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def page(browser, url):
    """A tab that fails its test on a script error, or on a request that fails or is remote."""
    problems = []

    def block(route):
        problems.append(route.request.url)
        route.abort()

    with browser.new_context(base_url=url, viewport=DESKTOP) as context:
        context.route(re.compile(f"^(?!{re.escape(url)})"), block)
        context.on("response", lambda response: response.ok or problems.append(response.url))
        tab = context.new_page()
        tab.on("pageerror", lambda error: problems.append(error))
        yield tab
    assert problems == []


@pytest.mark.parametrize("path", PAGES)
def test_page_is_whole_and_fits_a_phone(page, path):
    page.set_viewport_size(PHONE)
    page.goto(path)
    unexpanded = r"\$|\\[(\[a-z]|\[\[[a-z_.]+\]\]|\{\{|@source|@figure|--8<--|:::|```"
    assert re.findall(unexpanded, page.evaluate(PROSE)) == []
    assert page.locator(".arithmatex, merror, blockquote").count() == 0
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_a_fraction_is_typeset(page):
    page.goto("paper/errors.html")
    fraction = page.locator(".equation:has(#eq-40) mfrac > *")
    above, below = (part.bounding_box() for part in fraction.all())
    assert above["height"] > 0
    assert above["y"] + above["height"] <= below["y"]


def test_a_matrix_has_brackets_in_any_font(page):
    page.goto("paper/structure.html")
    expect(page.locator(".equation:has(#eq-13) mtable")).to_have_css("border-left-width", "1px")


def test_an_equation_leads_to_the_line_that_computes_it(page):
    page.goto("paper/errors.html")
    page.locator("#eq-40").click()
    page.locator("tr:has(:target)").get_by_role("link", name="backward_error").first.click()
    expect(page.locator(":target")).to_contain_text("# Eq. (40)")


def test_equation_marks_are_on_the_screen_of_a_phone(page):
    page.set_viewport_size(PHONE)
    page.goto("paper/eigtrip.html")
    edges = page.locator(".hll .c1:visible").evaluate_all(
        "marks => marks.map(mark => mark.getBoundingClientRect().right)"
    )
    assert 0 < max(edges) <= PHONE["width"]


def test_a_kernel_call_leads_to_its_readable_function(page):
    page.goto("paper/eigtrip.html")
    page.locator(".onward:visible").get_by_role("link", name="qr", exact=True).first.click()
    expect(page.locator(":target")).to_contain_text("def qr(")


def test_the_api_reference_leads_to_the_source(page):
    page.goto("api/functions.html")
    page.locator(".onward").get_by_role("link").first.click()
    expect(page.locator(":target")).to_contain_text("def jordan_form(")


def test_a_solution_is_folded_with_its_output(page):
    page.goto("paper/primer.html")
    solution = page.locator("details.success").first
    output = solution.locator(".language-text")
    expect(output).to_be_hidden()
    solution.locator("summary").click()
    expect(output).to_be_visible()
    expect(output).to_contain_text("[7, 4, 2, 1, 0]")


def test_a_notebook_shows_its_outputs_and_can_be_downloaded(page):
    page.goto("examples/1_why_eig_fails.html")
    expect(page.locator(".language-text", has_text="slope 0.25")).to_be_visible()
    expect(page.locator("img.plot")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download this notebook").click()
    stored = ROOT / "examples" / download.value.suggested_filename
    assert download.value.path().read_bytes() == stored.read_bytes()


def test_search_finds_a_function(page):
    page.goto("index.html")
    page.get_by_role("textbox", name="Search").press_sequentially("drazin_inverse")
    hit = page.locator('.md-search-result__link[href*=".JordanForm.drazin_inverse"]')
    expect(hit).to_be_attached(timeout=30_000)


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_figures_follow_the_colour_scheme(page, scheme):
    page.emulate_media(color_scheme=scheme)
    page.goto("index.html")
    look = page.locator("img.plot").evaluate("image => getComputedStyle(image).filter")
    assert ("invert" in look) == (scheme == "dark")
