import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

import browsers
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


@pytest.fixture(scope="module", params=browsers.DRIVERS)
def browser(request):
    if not shutil.which(driver := browsers.DRIVERS[request.param]):
        required = request.param in os.environ.get("DSDBENCH_REQUIRE_BROWSER", "")
        (pytest.fail if required else pytest.skip)(f"no {driver}")
    with browsers.started(request.param) as started:
        started.set_window_size(*browsers.WINDOW)
        yield started


@pytest.fixture(params=[(1366, 650), (390, 800)], ids=["desktop", "phone"])
def visit(browser, request):
    """Open a file. No page may raise an error, or be wider than its window."""
    pages = []

    def open_(name, widest=None):
        width, height = request.param
        pages.append(browsers.Page(browser, name, min(width, widest or width), height))
        return pages[-1]

    yield open_
    assert pages[-1].run("return document.documentElement.scrollWidth") <= pages[-1].width
    assert not pages[-1].errors()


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
