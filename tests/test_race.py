"""The adapters of the C and C++ peers, on stand-in programs that print as they do."""

import sys
from fractions import Fraction
from pathlib import Path

import pytest
from dsdbench.bench.race import programs, rivals

import dsdbench


@pytest.fixture
def fake(monkeypatch):
    for variable in programs.VARIABLES.values():
        monkeypatch.delenv(variable, raising=False)

    def install(name, *lines):
        Path("peer").write_text(f"#!{sys.executable}\n" + "".join(f"print({x!r})\n" for x in lines))
        Path("peer").chmod(0o755)
        monkeypatch.setenv(programs.VARIABLES[name], "peer")

    return install


def test_gbbs_prints_twice_the_density(fake):
    fake("GBBS peeling", "Subgraph is: 5.25", "### Running Time: 0.3", "### Running Time: 2e-05")
    assert programs.gbbs("GBBS peeling", Path("g"), 1, 2) == (2e-05, 2.625)


def test_pkc_gets_its_fastest_variant_but_not_its_reading(fake):
    fake("PKC", "Reading input file took time: 0.01 sec", "BZ time:  0.7 sec", "PKC time:  0.4 sec")
    assert programs.pkc(Path("g"), 2) == 0.4
    fake("PKC", "PKC time:     0.000 sec")
    with pytest.raises(programs.PeerFailed, match="clock"):
        programs.pkc(Path("g"), 2)


def test_a_peer_with_another_answer_stops_the_race(fake):
    fake("IPC", "c Iteration 0", "c Optimal solution found", "c C(S, S) = 9, q(S) = 5")
    measure = rivals.ipc_time(dsdbench.load_dataset("karate"), Path())
    assert programs.ipc(Path("ipc"))[1] == Fraction(9, 5)
    with pytest.raises(dsdbench.InputError, match="IPC found 9/5"):
        measure()


def test_absent_peers_are_left_out_with_a_note(fake, monkeypatch):
    monkeypatch.setattr(rivals.peers, "version", lambda _: None)
    text = rivals.race(small=True, only=["as20000102"])[1].plain()
    assert all(part in text for part in ("set DSDBENCH_PKC", "no peer", "NetworkX cores"))
