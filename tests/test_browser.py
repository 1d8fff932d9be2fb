import os
import subprocess
import sys
import urllib.error
import urllib.request
from functools import partial

import pytest
from playwright.sync_api import expect, sync_playwright

from stablepop import datasets
from tests.browser import changes_picture, faults, find_chromium, lab, opened, run_all
from tests.support import LESSONS


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        chromium = find_chromium(playwright)
        if chromium is None:
            required = os.environ.get("STABLEPOP_REQUIRE_BROWSER")
            (pytest.fail if required else pytest.skip)("Chromium is not installed")
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-quic"])


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with lab(tmp_path_factory.mktemp("home")) as running:
        yield running


def test_the_launcher_opens_lesson_00_and_asks_for_its_token(server):
    assert server["opens"] == "/lab/tree/00_start_here.ipynb"
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="403"):
        direct.open(f"{server['url']}/api/contents")
    assert direct.open(f"{server['url']}/api/contents?token={server['token']}").status == 200


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_reads_unrun_then_runs_and_its_explorer_works(browser, server, lesson):
    pictures = lesson.read_text(encoding="utf-8").count('"image/png": "')
    with opened(browser, server, lesson.name) as page:
        expect(page.locator(".jp-RenderedImage img")).to_have_count(pictures, timeout=30_000)
        assert faults(page) == []
        run_all(page)
        if "explorers." in lesson.read_text(encoding="utf-8"):
            page.locator("img.widget-image").wait_for()
            sliders = page.locator(".widget-slider .noUi-handle").all()
            assert sliders
            for handle in sliders:
                at_top = handle.get_attribute("aria-valuenow") == handle.get_attribute(
                    "aria-valuemax"
                )
                key = "ArrowLeft" if at_top else "ArrowRight"
                assert changes_picture(page, partial(handle.press, key))
            menus = page.locator(".widget-dropdown select:visible")
            menu = menus.nth(5) if lesson.name.startswith("08") else menus.first  # The method.
            assert changes_picture(page, partial(menu.select_option, index=2))
            for play in page.locator(".widget-play").all():
                assert changes_picture(page, play.locator("button").first.click)
        assert faults(page) == []


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_trusted_lesson_shows_no_widget_error_unrun(browser, server, lesson):
    copy = server["folder"] / f"trusted_{lesson.name}"
    copy.write_bytes(lesson.read_bytes())
    subprocess.run([sys.executable, "-m", "nbformat.sign", copy], env=server["env"], check=True)
    with opened(browser, server, copy.name) as page:
        trusted = "[...jupyterapp.shell.currentWidget.model.cells].some(cell => cell.trusted)"
        assert page.evaluate(trusted)
        pictures = lesson.read_text(encoding="utf-8").count('"image/png": "')
        expect(page.locator(".jp-RenderedImage img")).to_have_count(pictures, timeout=30_000)
        assert faults(page) == []


def test_an_upload_gives_a_projection_and_downloads(browser, server, tmp_path):
    name, file = "<b>x</b> $a$", tmp_path / "town.csv"
    datasets.paper_census("Alaska").assign(Area=name).to_csv(file, sep=";")
    with opened(browser, server, LESSONS[8].name) as page:
        run_all(page)
        with page.expect_file_chooser() as chooser:
            page.locator("button.widget-upload").click()
        assert changes_picture(page, partial(chooser.value.set_files, file))
        expect(page.get_by_text(f"{name}: 710,231 in 2010 becomes")).to_be_visible()
        saved = {}
        for kind in ("table", "figure"):
            with page.expect_download() as download:
                page.get_by_text(f"Download the {kind}").click()
            saved[kind] = download.value.path().read_bytes()
        assert f'"{name}","0 to 4",53996.0,58802.'.encode() in saved["table"]
        assert saved["figure"].startswith(b"\x89PNG")
        assert faults(page) == []
