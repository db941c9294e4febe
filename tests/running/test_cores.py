"""With 64 cores seen and one given, 64 threads only slow each other."""

import pytest

from permopt_models.running import cores

V1 = "cpu,cpuacct/cpu.cfs_"


@pytest.mark.parametrize(
    ("groups", "files", "quotas"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, [1.5]),
        ("0::/pod/job", {"pod/job/cpu.max": "max 100000", "pod/cpu.max": "50000 100000"}, [0.5]),
        ("3:cpu,cpuacct:/docker/a", {f"{V1}quota_us": "200", f"{V1}period_us": "100"}, [2]),
        ("3:cpu,cpuacct:/", {f"{V1}quota_us": "-1", f"{V1}period_us": "100"}, []),
        ("nonsense", {}, []),
    ],
)
def test_quotas_are_read(tmp_path, groups, files, quotas):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | {"proc/self/cgroup": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert list(cores.cpu_quotas(tmp_path)) == quotas


def test_part_of_a_core_is_one(monkeypatch):
    monkeypatch.setattr(cores, "cpu_quotas", lambda: [0.3, 64])
    assert cores.available_cores() == 1
