"""The Run button, and JupyterLite behind it."""

import io
import json

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from shrinklab import data, metrics

pytestmark = pytest.mark.site

PATIENCE = 400_000
CELLS = "jupyterapp.shell.currentWidget.content.model.toJSON().cells"
RAN = f"""() => window.jupyterapp?.shell.currentWidget?.context?.isReady && {CELLS}.some(
    (cell, k, cells) => cell.outputs?.some(output => output.output_type == 'error')
        || cell.execution_count && !cells.slice(k + 1).some(later => later.cell_type == 'code'))"""


def printed(page):
    """What the notebook printed, once it has run to its end without a fault."""
    page.wait_for_function(RAN, timeout=PATIENCE, polling=500)
    outputs = [output for cell in page.evaluate(CELLS) for output in cell.get("outputs", [])]
    assert not [o for o in outputs if o["output_type"] == "error" or o.get("name") == "stderr"]
    return "".join("".join(output.get("text", "")) for output in outputs)


def test_a_chapter_runs_and_keeps_edits_and_a_picture_is_denoised(hosted, new_page):
    page = new_page(viewport={"width": 1300, "height": 1000})
    page.goto(f"{hosted.address}/chapters/01-first-look.html")
    hosted.sent.clear()
    page.get_by_role("link", name="Run this chapter").click()
    bar = page.locator("#book-bar")
    bar.get_by_text("Fetching Python").wait_for()
    expect(bar.get_by_role("progressbar")).to_be_hidden(timeout=PATIENCE)
    expect(bar).to_contain_text("Edits are kept")
    assert "ex-universal-denoiser: not attempted" in printed(page)
    print(f"a chapter: {sum(path.stat().st_size for path in set(hosted.sent)) / 1e6:.0f} MB")

    image = page.locator("img.widget-image").first
    before, source = image.screenshot(), image.get_attribute("src")
    page.locator(".noUi-target").first.click(position={"x": 20, "y": 2})
    expect(image).not_to_have_attribute("src", source, timeout=60_000)
    assert image.screenshot() != before

    page.locator(".jp-CodeCell .cm-line:visible").first.click()
    page.keyboard.press("Home")
    page.keyboard.type("# my own edit\n")
    page.wait_for_function("!jupyterapp.shell.currentWidget.context.model.dirty")
    page.reload()
    page.wait_for_function("window.jupyterapp?.shell.currentWidget?.context?.isReady")
    with page.expect_download() as download:
        bar.get_by_role("button", name="Download").click()
    assert download.value.suggested_filename == "01-first-look.ipynb"
    assert "# my own edit" in download.value.path().read_text("utf-8")

    clean = data.picture("coffee")[100:196, 200:328]
    noisy = data.add_noise(clean, 20, rng=0).clip(0, 255).astype(np.uint8)
    Image.fromarray(noisy).save(file := io.BytesIO(), "JPEG", quality=98, subsampling=0)
    bar.get_by_role("button", name="Your picture").click()
    with page.expect_file_chooser() as chooser:
        page.get_by_title("Upload Files").first.click()
    chooser.value.set_files({"name": "my cup.jpg", "mimeType": "", "buffer": file.getvalue()})
    files = page.locator(".jp-DirListing-item")
    files.get_by_text("my cup.jpg").wait_for()
    bar.get_by_role("button", name="Run all").click()
    assert "Wrote my cup-denoised.png" in printed(page)
    files.get_by_text("my cup-denoised.png").click(button="right")
    with page.expect_download() as download:
        page.get_by_role("menuitem", name="Download", exact=True).click()
    result = np.asarray(Image.open(download.value.path()))
    assert metrics.psnr(clean, result, peak=255) > metrics.psnr(clean, noisy, peak=255) + 5
    assert not [fault for fault in page.faults if fault.startswith("outside")]


def test_the_download_is_offered_if_python_cannot_be_fetched(hosted, new_page):
    hosted.missing = {"pyodide-lock.json"}
    page = new_page()
    page.goto(f"{hosted.address}/lite/lab/index.html?path=01-first-look.ipynb")
    page.get_by_text("Python could not be fetched").wait_for()
    with page.expect_download() as download:
        page.get_by_role("link", name="download the notebook").click()
    assert json.loads(download.value.path().read_text("utf-8"))["cells"]


def test_what_is_typed_during_a_save_is_saved_too(hosted, new_page):
    page = new_page(viewport={"width": 1300, "height": 1000})
    page.goto(f"{hosted.address}/lite/lab/index.html?path=your-picture.ipynb")
    expect(page.locator("#book-bar")).to_contain_text("Edits are kept", timeout=PATIENCE)
    page.evaluate(
        """async () => {
            const { context } = jupyterapp.shell.currentWidget;
            const { contents } = jupyterapp.serviceManager;
            contents.save = (...given) => {
                delete contents.save;
                context.model.cells.get(0).sharedModel.setSource("typed meanwhile");
                return contents.save(...given);
            };
            await context.save();
        }"""
    )
    page.wait_for_function("!jupyterapp.shell.currentWidget.context.model.dirty")
    page.reload()
    page.wait_for_function("window.jupyterapp?.shell.currentWidget?.context?.isReady")
    assert page.evaluate(CELLS)[0]["source"] == "typed meanwhile"


def test_kernels_that_ask_about_files_at_once_get_their_own_replies(hosted, new_page):
    page = new_page()
    page.add_init_script(
        """new BroadcastChannel("/sw-api.v1").onmessage = ({ data }) =>
            (window.tab = data.browsingContextId)"""
    )
    page.goto(f"{hosted.address}/lite/lab/index.html?path=your-picture.ipynb")
    page.wait_for_function("window.tab", timeout=PATIENCE)
    names = ["01-first-look.ipynb", "missing", "your-picture.ipynb", "absent"] * 5
    found = page.evaluate(
        """(names) => Promise.all(names.map(async (path) => {
            const data = { method: "lookup", path };
            const body = JSON.stringify({ data, browsingContextId: tab });
            const reply = await fetch("../api/drive", { method: "POST", body });
            return (await reply.json()).ok;
        }))""",
        names,
    )
    assert found == [name.endswith(".ipynb") for name in names]


def test_a_save_waits_for_the_one_before(hosted, new_page):
    """Or it takes that one for somebody else's change, and asks whether to overwrite it."""
    page = new_page()
    page.goto(f"{hosted.address}/lite/lab/index.html?path=your-picture.ipynb")
    expect(page.locator("#book-bar")).to_contain_text("Edits are kept", timeout=PATIENCE)
    page.evaluate(
        """() => {
            const { context } = jupyterapp.shell.currentWidget;
            const { contents } = jupyterapp.serviceManager;
            const pause = () => new Promise((resolve) => setTimeout(resolve, 1000));
            contents.save = async (...given) => {
                delete contents.save;
                await pause();
                const written = await contents.save(...given);
                context.save().then(() => (window.saved = true));
                await pause();
                return written;
            };
            context.save();
        }"""
    )
    page.wait_for_function("window.saved || document.querySelector('.jp-Dialog')")
    expect(page.locator(".jp-Dialog")).to_have_count(0)
