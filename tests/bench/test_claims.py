"""The verdicts follow the stored records, and the report shows them in a browser."""

import json
import shutil
from pathlib import Path

import pytest

from dsdbench.bench import storage
from dsdbench.bench.records import Measured
from dsdbench.bench.report import build, claims
from helpers import ROOT


def verdicts(records):
    return {claim.text.split()[-1]: claim.verdict for claim in claims.judge(records)}


@pytest.fixture
def stored():
    shutil.copytree(ROOT / "results/asv", "results/asv")
    return lambda: build.select(storage.read_all(Path()), None)


def test_a_changed_record_changes_the_verdict(stored):
    assert verdicts(stored())["2ε"] == claims.HOLDS
    path = next(x for x in Path("results/asv").rglob("*.json") if "enron" in x.name)
    record = json.loads(path.read_text())
    record["dsdbench"]["answers"]["merge/drop bahmani@0"]["density"] = "1"
    path.write_text(json.dumps(record))
    assert verdicts(stored())["2ε"] == claims.FAILS


def test_times_decide_the_claims_about_time(stored):
    records = stored()
    assert verdicts(records)["approximate"] != claims.HOLDS
    for record in records:
        for (_, case), rows in record.numbers.items():
            slow = 1000 if case.method == "exact" else 1
            rows[:] = [x._replace(value=slow, samples=[slow] * 5) for x in rows]
    found = verdicts(records)
    assert [found[x] for x in ("approximate", "cores", "slower")] == [
        claims.HOLDS,
        *[claims.FAILS] * 2,
    ]


def test_a_gain_that_rests_on_a_few_rounds_is_within_noise():
    """The machine is slow in two rounds of five on one core, and in three on two."""
    one, two = (
        [t for t in times for _ in range(3)] for times in ([1, 1, 1, 2, 2], [2, 2, 1, 1, 2])
    )
    gain = claims._gain(None, "cbds", Measured(1, 1, one), Measured(2, 2, two))
    assert gain.value == 0.5 and gain.low < 1 <= gain.high


def test_synthetic_graphs_test_no_claim(stored):
    assert {*verdicts([x for x in stored() if x.synthetic]).values()} == {claims.UNTESTED}


def test_the_report(stored, visit):
    page = visit(ROOT / "results/report.html")
    shown = page.texts("#claims td:nth-child(2)")
    assert [x.partition("for our tuned flow")[0] for x in shown] == [*verdicts(stored()).values()]
    assert shown[-1].endswith("on graphs of up to 198,353 edges")
    links = page.all("#claims a")
    assert len(links) == len(shown)
    for link in links:
        link.click()
        assert page.box(":target table").height
    assert page.box("#table2 .bad").right <= page.width
