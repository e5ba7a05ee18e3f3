"""Downloading and restoring a student's work in the live edition. It needs no Python there."""

import json

import pytest
from browsing import open_page
from hosting import host
from playwright.sync_api import expect

from gsa_explore.course.live.site import write_live

FIRST_CELL = "jupyterapp.shell.currentWidget.content.widgets[0].model.sharedModel.source"
NAMES = "async () => (await jupyterapp.serviceManager.contents.get('')).content.map(f => f.name)"
CONTENT = "async p => (await jupyterapp.serviceManager.contents.get(p, {content: true})).content"
# The open lesson's own save then falls due after its restored copy is written.
SLOW_DISK = """() => {
    const { contents } = jupyterapp.serviceManager, save = contents.save.bind(contents);
    contents.save = async (path, file) => {
        if (path === 'own/a.bin') await new Promise(wake => setTimeout(wake, 2500));
        return save(path, file);
    };
}"""


@pytest.fixture(scope="module")
def lesson(tmp_path_factory):
    write_live((folder := tmp_path_factory.mktemp("host")) / "course" / "live")
    with host(folder) as (address, _):
        yield f"{address}/course/live/notebooks/index.html?path=02_pick_freeze.ipynb"


def opened(page, lesson):
    page.goto(lesson)
    expect(page.locator(".gsa-backup")).to_contain_text("Safari", timeout=60_000)
    return page


def test_work_moves_to_another_browser_and_nothing_there_is_lost(lesson, tmp_path):
    with open_page() as first:
        first.add_init_script("navigator.storage.persist = () => (window.asked = true)")
        opened(first, lesson).evaluate(f"{FIRST_CELL} = 'My notes, µ'")
        first.wait_for_function("window.asked")
        first.evaluate(
            """async () => {
                const { contents } = jupyterapp.serviceManager;
                const folder = await contents.newUntitled({type: 'directory'});
                await contents.rename(folder.path, 'own');
                await contents.save('own/a.bin', {type: 'file', format: 'base64', content: 'AP8='});
                localStorage['gsa-explore answers /course/'] = '{"answers": {}, "done": ["00"]}';
            }"""
        )
        with first.expect_download() as download:
            first.get_by_role("button", name="Download my work").click()
        download.value.save_as(file := tmp_path / "work.json")
        work = json.loads(file.read_bytes())
        assert sorted(each["path"] for each in work["files"]) == [
            "02_pick_freeze.ipynb",
            "own/a.bin",
        ]

        second = opened(first.context.browser.new_page(), lesson)
        second.evaluate("localStorage['gsa-explore answers /course/'] = '{cut short'")
        for content, said in [
            ("{", "is not a file from"),
            (json.dumps(work | {"version": 2}), "newer edition"),
            (json.dumps(work | {"files": [{"path": "a"}]}), "damaged"),
        ]:
            (tmp_path / "bad.json").write_text(content)
            second.locator(".gsa-backup input").set_input_files(tmp_path / "bad.json")
            expect(second.locator(".gsa-backup")).to_contain_text(said)
        second.evaluate(SLOW_DISK)
        second.evaluate(f"{FIRST_CELL} = 'Other notes'")
        with second.expect_navigation():
            second.locator(".gsa-backup input").set_input_files(file)
        expect(second.locator(".gsa-backup")).to_contain_text("freeze (until", timeout=60_000)
        assert second.evaluate(FIRST_CELL) == "My notes, µ"
        [aside] = [name for name in second.evaluate(NAMES) if "02_pick_freeze (until" in name]
        assert "Other notes" in str(second.evaluate(CONTENT, aside))
        assert second.evaluate(CONTENT, "own/a.bin") == "AP8="
        assert '"00"' in second.evaluate("localStorage['gsa-explore answers /course/']")


def test_an_imitated_ipad_is_told_what_to_do(lesson):
    with open_page() as page:
        page.add_init_script(
            "Object.defineProperties(navigator, "
            "{platform: {value: 'MacIntel'}, maxTouchPoints: {value: 5}})"
        )
        page.goto(lesson)
        expect(page.locator(".gsa-bar")).to_contain_text("Request Mobile Website")
