import os
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from dsdbench.building import signatures
from dsdbench.kernels import jit

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("EXAMPLES", "150")),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def isolated(monkeypatch, tmp_path):
    """No test touches the network, the user's cache or the checkout."""
    monkeypatch.setenv("DSDBENCH_OFFLINE", "1")
    monkeypatch.setenv("DSDBENCH_CACHE", str(tmp_path / "cache"))
    if data := os.environ.get("DSDBENCH_DATA"):
        monkeypatch.setenv(
            "DSDBENCH_DATA", os.pathsep.join(map(os.path.abspath, data.split(os.pathsep)))
        )
    monkeypatch.chdir(tmp_path)


_CHECKED = set()


@pytest.fixture(autouse=True)
def built_ahead():
    """Each kernel that a test reaches must be in the build. `make signatures` lists them anew."""
    yield
    met = {x for x in jit.LOADED.keys() - _CHECKED if x.startswith("dsdbench.")}
    _CHECKED.update(met)
    if path := os.environ.get("DSDBENCH_SIGNATURES"):
        with open(path, "a") as stream:
            stream.writelines(f"{x}\n" for x in met)
    elif met:
        assert met <= {*signatures.listed()}


@pytest.fixture
def eager(monkeypatch):
    """Use every thread, prune and compact, however small the graph is."""
    monkeypatch.setattr("dsdbench.kernels.threads.GRAIN", 1)
    monkeypatch.setattr("dsdbench.kernels.team.GRAIN", 1)
    monkeypatch.setattr("dsdbench.engine.ratio.SMALL", 0)


@pytest.fixture(scope="module")
def browser():
    """The system's Chromium, which is kept from every network."""
    from playwright.sync_api import sync_playwright

    program = next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)
    if not program:
        (pytest.fail if os.environ.get("DSDBENCH_REQUIRE_BROWSER") else pytest.skip)("no Chromium")
    flags = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"]
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program, args=flags)


@pytest.fixture(params=[(1366, 650), (390, 800)], ids=["desktop", "phone"])
def visit(browser, request):
    """Open a file. No page may raise an error, or be wider than its window."""
    page = browser.new_page(viewport=dict(zip(("width", "height"), request.param, strict=True)))
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    page.set_default_timeout(10_000)

    def open_(name):
        page.goto(Path(name).resolve().as_uri())
        return page

    yield open_
    assert page.evaluate("document.documentElement.scrollWidth") <= request.param[0]
    page.close()
    assert not errors


@pytest.fixture
def cli(capsys):
    """Run the command line, and return its status, output and errors."""
    from dsdbench.cli import main

    def run(*args):
        capsys.readouterr()
        try:
            status = main([str(arg) for arg in args])
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return status, out, "".join(x for x in err.splitlines(True) if "compiling" not in x)

    return run
