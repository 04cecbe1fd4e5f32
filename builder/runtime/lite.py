"""The site's ``lite`` folder: JupyterLite, with the notebooks."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat
from jupyter_core.paths import jupyter_path
from myst_nb.core.read import read_myst_markdown_notebook

from shrinklab.course import export

from .distribution import HERE, write_json

# Only these: whatever else is installed would be sent to every reader.
_EXTENSIONS = ("@jupyterlite/pyodide-kernel-extension", "@jupyter-widgets/jupyterlab-manager")
_CONFIG = {
    "appName": "shrinklab",
    "exposeAppInBrowser": True,
    "showLoadingIndicator": True,
    "litePluginSettings": {
        "@jupyterlite/pyodide-kernel-extension:kernel": {
            "pyodideUrl": "./../python/loader.js",
            "disablePyPIFallback": True,
        }
    },
    "settingsOverrides": {
        "@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": 2},
        # With cells drawn only as they come into view, running them all leaves the page blank.
        "@jupyterlab/notebook-extension:tracker": {"windowingMode": "none"},
        "@jupyterlab/apputils-extension:themes": {"adaptive-theme": True},
    },
}


def write_lite(site: Path) -> None:
    target = site.resolve() / "lite"
    shutil.rmtree(target, ignore_errors=True)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        export(scratch / "files", "self-study", overwrite=True)
        own = read_myst_markdown_notebook((HERE / "your-picture.md").read_text("utf-8"))
        nbformat.write(own, scratch / "files" / "your-picture.ipynb")
        write_json(scratch / "jupyter-lite.json", {"jupyter-config-data": _CONFIG})
        options = {
            "apps": ["lab"],
            "federated_extensions": list(map(_extension, _EXTENSIONS)),
            "ignore_sys_prefix": True,
            "no_sourcemaps": True,
            "output_dir": str(target),
        }
        write_json(scratch / "jupyter_lite_config.json", {"LiteBuildConfig": options})
        command = [sys.executable, "-m", "jupyterlite_core", "build"]
        run = subprocess.run(command, cwd=scratch, capture_output=True, text=True)
        if run.returncode:
            raise RuntimeError(f"jupyter lite build failed:\n{(run.stdout + run.stderr)[-3000:]}")
    for name in ("lite.js", "lite.css"):
        shutil.copyfile(HERE / name, target / name)
    with (target / "service-worker.js").open("a", encoding="utf-8") as worker:
        worker.write("\n" + (HERE / "queue.js").read_text("utf-8"))
    page = target / "lab" / "index.html"
    ours = '<link rel="stylesheet" href="../lite.css"><script src="../lite.js"></script>'
    page.write_text(page.read_text("utf-8").replace("</title>", f"</title>{ours}", 1), "utf-8")


def _extension(name: str) -> str:
    for folder in map(Path, jupyter_path("labextensions")):
        if (folder / name).is_dir():
            return str(folder / name)
    raise ModuleNotFoundError(f"the extension {name} is missing: install requirements.txt")
