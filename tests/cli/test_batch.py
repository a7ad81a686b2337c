import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from mesh_files import read_mesh

from curvesmith.addon.batch.lock import locked

JOBS = "shape,output,length\negg,a,50\negg,b,long\negg,folder.stl,55\negg,c,60\n"
JOB_COUNT = 100
LONG_RUN = f"batch --sweep length=1:2:{JOB_COUNT} --resolution 24 --out out --jobs 2"
STL_BYTES = 84 + 50 * (2 * 8 * 24**2 - 8 * 24)  # of each file of that run

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals or a pseudo-terminal")


def record():
    lines = Path("out/curvesmith-record.jsonl").read_text().splitlines()
    return [json.loads(line) for line in lines]


def statuses():
    return {entry["output"]: entry["status"] for entry in record()}


def start_long_run():
    """A run in a process of its own, once it is well under way."""
    command = [sys.executable, "-m", "curvesmith", *LONG_RUN.split()]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    deadline = time.monotonic() + 120
    while len(list(Path("out").glob("*.stl"))) < 12:
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.005)
    return process


def test_bad_rows_fail_alone_and_a_second_run_does_only_what_is_left(curvesmith):
    Path("jobs.csv").write_text(JOBS + "egg,d,70\negg,e,80\n")
    Path("out/folder.stl").mkdir(parents=True)
    result = curvesmith("batch jobs.csv --out out --unit mm")
    assert result.code == 1
    assert [line[:6] for line in result.err.splitlines()] == ["row 3:", "row 4:"]
    assert [entry["status"] for entry in record()] == ["done", "failed", "failed", *["done"] * 3]
    assert "'long' is not a number" in record()[1]["error"]
    assert record()[0]["parameters"] == {"length": 0.05}

    Path("jobs.csv").write_text(JOBS.replace("long", "52").replace("60", "61") + "egg,d,70\n")
    Path("out/folder.stl").rmdir()
    Path("out/d.stl").write_text("damaged")
    with Path("out/curvesmith-record.jsonl").open("a") as file:
        file.write('{"output": "torn')
    assert curvesmith("batch jobs.csv --out out --unit mm").code == 0
    assert len(record()) == 6
    assert [name for name, status in statuses().items() if status != "done"] == ["a.stl"]
    heights = [read_mesh(Path(f"out/{name}.stl")).extents[2] for name in "abcde"]
    assert heights == pytest.approx([50, 52, 61, 70, 80])

    assert "0 made, 5 kept" in curvesmith("batch jobs.csv --out out --unit mm").out
    assert "5 made, 0 failed" in curvesmith("batch jobs.csv --out out --unit mm --force").out


def test_a_dry_run_checks_and_writes_nothing(curvesmith):
    Path("jobs.csv").write_text(JOBS)
    result = curvesmith("batch jobs.csv --out out --dry-run")
    assert (result.code, result.err[:6]) == (1, "row 3:")
    assert "3 would be made, 1 would fail" in result.out
    assert not Path("out").exists()


@posix_only
def test_a_worker_that_dies_costs_one_job(curvesmith):
    psutil = pytest.importorskip("psutil")
    process = start_long_run()
    workers = psutil.Process(process.pid).children()
    assert len(workers) == 2
    for worker in workers:  # stop them first, so that each is sure to die with a job in hand
        worker.suspend()
    time.sleep(0.3)
    for worker in workers:
        worker.kill()
    _, errors = process.communicate(timeout=120)

    failures = [entry for entry in record() if entry["status"] == "failed"]
    assert (process.returncode, len(record())) == (1, JOB_COUNT)
    assert 1 <= len(failures) <= 2  # the second may not have started yet
    assert errors.count("worker died (signal 9)") == len(failures)
    files = {path.name: path for path in Path("out").iterdir() if path.suffix != ".jsonl"}
    assert {path.stat().st_size for path in files.values()} == {STL_BYTES}
    # A worker may die after its file is in place, and before it has said so.
    assert files.keys() | {entry["output"] for entry in failures} == statuses().keys()


@posix_only
@pytest.mark.parametrize("ending", ["SIGKILL", "SIGINT", "SIGTERM"])
def test_a_stopped_run_resumes(curvesmith, ending):
    # A shell starts a background job with SIGINT ignored, and the run would inherit that.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = start_long_run()
    signal.signal(signal.SIGINT, inherited)
    process.send_signal(getattr(signal, ending))
    _, errors = process.communicate(timeout=60)
    assert errors == ("curvesmith: interrupted\n" if ending != "SIGKILL" else "")
    assert {path.stat().st_size for path in Path("out").glob("*.stl")} == {STL_BYTES}
    made = {name: Path("out", name).stat().st_mtime_ns for name in statuses()}
    assert 5 < len(made) < JOB_COUNT

    assert curvesmith(LONG_RUN, "--jobs", "1").code == 0
    assert {name for name, status in statuses().items() if status == "kept"} == set(made)
    assert made == {name: Path("out", name).stat().st_mtime_ns for name in made}
    assert len(record()) == len(list(Path("out").iterdir())) - 1 == JOB_COUNT


@posix_only
def test_a_terminal_gets_a_progress_bar(curvesmith, monkeypatch):
    screen, terminal = os.openpty()
    with os.fdopen(terminal, "w") as stream, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", stream)
        assert curvesmith("batch --sweep length=1,2 --out out").code == 0
        shown = os.read(screen, 4096).decode()
    os.close(screen)
    assert "#---" in shown and "1/2" in shown


def test_a_dask_cluster_makes_the_same_files(curvesmith):
    distributed = pytest.importorskip("distributed")
    Path("jobs.csv").write_text(JOBS + "curve,d,\n")
    curvesmith("batch jobs.csv --out local")
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        address = cluster.scheduler_address
        result = curvesmith(f"batch jobs.csv --out out --scheduler {address}")
    assert result.code == 1
    assert "4 made, 1 failed" in result.out
    for path in Path("local").glob("*.stl"):
        assert Path("out", path.name).read_bytes() == path.read_bytes()


def test_a_cluster_with_no_worker_says_so_and_waits(curvesmith, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr("curvesmith.addon.batch.cluster.PATIENCE_SECONDS", 0.1)
    with distributed.LocalCluster(
        n_workers=0, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        said = []

        def say(_, message, stream):
            said.append(message)
            cluster.scale(1)

        monkeypatch.setattr("curvesmith.addon.cli.progress.Progress.say", say)
        line = f"batch --sweep length=1,2 --out out --scheduler {cluster.scheduler_address}"
        assert "2 made" in curvesmith(line).out
    assert len(said) == 1 and "no worker" in said[0]


def test_a_run_is_refused_while_another_has_the_folder(curvesmith, refused):
    with locked(Path("out")):
        assert "another run" in refused("batch --sweep length=1 --out out")


def test_an_unreadable_scheduler_address_is_refused(refused):
    pytest.importorskip("distributed")
    assert "unknown address scheme" in refused(
        "batch --sweep length=1 --out out --scheduler tpc://"
    )


def test_without_dask_the_command_names_the_extra(refused, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    line = "batch --sweep length=1,2 --out out --scheduler 127.0.0.1:8786"
    assert "curvesmith[cluster]" in refused(line)


@posix_only
def test_a_file_that_does_not_fit_is_not_left_half_written(curvesmith):
    Path("jobs.csv").write_text(
        "shape,output\negg,a.stl\negg,a.ply\negg,a.obj\negg,a.blend\negg,a.fbx"
    )
    limited = (
        "import resource, sys; from curvesmith.addon.cli import main\n"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))\n"  # as a full disk would
        "sys.exit(main('batch jobs.csv --resolution 64 --out out'.split()))"
    )
    result = subprocess.run([sys.executable, "-c", limited], capture_output=True, timeout=120)
    assert (result.returncode, list(statuses().values())) == (1, ["failed"] * 5)
    assert record()[-1]["error"] == "the file could not be written: File too large"
    assert [path.suffix for path in Path("out").iterdir()] == [".jsonl"]
