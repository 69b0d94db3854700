"""Containers' limits, on made-up /proc and /sys trees of a host with 64 cores and 256 GiB."""

from types import SimpleNamespace

import pytest

from dsdbench import limits
from dsdbench.options import check_threads

GIB = 1 << 30
V2 = "30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"


def v1(top="/"):
    return "".join(
        f"33 32 0:30 {top} /sys/fs/cgroup/{name} ro master:9 - cgroup cgroup rw,{name}\n"
        for name in ("cpuset", "cpu,cpuacct", "memory")
    )


@pytest.fixture
def host(monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "ROOT", tmp_path)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    memory = SimpleNamespace(total=256 * GIB, available=200 * GIB)
    monkeypatch.setattr("psutil.virtual_memory", lambda: memory)

    def make(membership, mounts, files):
        files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
        files |= {"proc/self/cgroup": membership, "proc/self/mountinfo": mounts}
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    return make


def seen():
    return limits.available_cores(), limits.total_memory() / GIB, limits.free_memory() / GIB


def test_a_system_without_control_groups(host):
    assert limits.container() == (None, None)
    assert seen() == (64, 256, 200)


def test_docker_on_version_2(host):
    cache = f"anon {GIB}\nfile {3 * GIB}\nshmem {GIB}\nactive_file {GIB}\ninactive_file {GIB}"
    files = {"cpu.max": "200000 100000", "memory.max": 8 * GIB, "memory.current": 4 * GIB}
    host("0::/", V2, files | {"memory.stat": cache})
    assert limits.container() == (2, 8 * GIB)
    assert seen() == (2, 8, 6)
    assert check_threads(None) == 2


@pytest.mark.parametrize("own", ["/docker/abc", "/"])
def test_docker_on_version_1(host, own):
    files = {
        "cpu,cpuacct/cpu.cfs_quota_us": 150000,
        "cpu,cpuacct/cpu.cfs_period_us": 50000,
        "memory/memory.limit_in_bytes": 8 * GIB,
        "memory/memory.usage_in_bytes": 7 * GIB,
        "memory/memory.stat": f"inactive_file 5\ntotal_inactive_file {2 * GIB}",
    }
    host(f"5:cpuset:/\n4:memory:{own}\n3:cpu,cpuacct:{own}\n0::/", v1("/docker/abc") + V2, files)
    assert seen() == (3, 8, 3)


def test_the_tightest_of_nested_groups(host):
    files = {
        "pod/cpu.max": "400000 100000",
        "pod/memory.max": 16 * GIB,
        "pod/memory.current": 15 * GIB,  # most of it a sibling's
        "pod/a:b/cpu.max": "max 100000",
        "pod/a:b/memory.max": 8 * GIB,
        "pod/a:b/memory.current": GIB,
        "pod/a:b/job/cpu.max": "800000 100000",
        "pod/a:b/job/memory.max": "max",
        "pod/sibling/cpu.max": "100000 100000",
    }
    host("0::/pod/a:b/job", V2, files)
    assert seen() == (4, 8, 1)


def test_a_limit_from_a_group_out_of_sight(host):
    host("4:memory:/x", v1("/x"), {"memory/memory.stat": f"hierarchical_memory_limit {GIB}"})
    assert seen() == (64, 1, 1)


def test_version_1_without_limits(host):
    files = {
        "cpu,cpuacct/cpu.cfs_quota_us": -1,
        "cpu,cpuacct/cpu.cfs_period_us": 100000,
        "memory/memory.limit_in_bytes": 9223372036854771712,
    }
    host("4:memory:/\n3:cpu,cpuacct:/", v1(), files)
    assert limits.container() == (None, None)


@pytest.mark.parametrize(
    ("quota", "cores"),
    [("20000 100000", 1), ("250000 100000", 2), ("100 1", 64), ("", 64), ("5 0", 64), ("?", 64)],
)
def test_whole_cores_from_a_quota(host, quota, cores):
    host("0::/", V2, {"cpu.max": quota})
    assert limits.available_cores() == cores


def test_a_mount_with_a_space_and_a_group_over_its_limit(host):
    files = {"a b/memory.max": GIB, "a b/memory.current": 2 * GIB}
    host("0::/", V2.replace("fs/cgroup", r"fs/cgroup/a\040b"), files)
    assert seen() == (64, 1, 0)


def test_limits_are_read_again_only_after_a_while(host, monkeypatch):
    for now, quota, cores in ((0, 2, 2), (1, 4, 2), (60, 4, 4)):
        monkeypatch.setattr(limits, "time", SimpleNamespace(monotonic=lambda now=now: now))
        host("0::/", V2, {"cpu.max": f"{quota}000 1000"})
        assert limits.available_cores() == cores
