"""`curvesmith batch`: many files, from a job file or from sweeps."""

import argparse
import os
import sys
import time
from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any

from ...core.batch.job_files import MAX_FILE_BYTES, read_table
from ...core.batch.jobs import SCHEMA, Batch, Job
from ...core.batch.sweeps import parse_sweep
from ...core.batch.tables import MAX_JOBS, Table
from ...core.errors import CurvesmithError
from ...core.export.models import PARAMETER_NAMES, PARAMETERS
from ...core.export.outputs import FORMATS, UNITLESS_FORMATS, format_of
from ...core.text import MEGABYTE, encoding_named
from ..batch.cluster import cluster_crew
from ..batch.record import RECORD_NAME
from ..batch.runs import MAX_THREADS, Outcome, local_crew, run_batch
from .export import (
    NAME_MEANING,
    SLICER_NOTE,
    UNIT_MEANING,
    add_unlisted_flags,
    given_cells,
    is_tiny_in_meters,
)
from .parsing import add_command, add_unit, explained, integer, one_of
from .progress import Progress

EXAMPLES = """
curvesmith batch jobs.csv --out meshes --unit mm --jobs 4
curvesmith batch jobs.json --dry-run
curvesmith batch --shape apple --width 8cm --sweep seed=1:36 --format glb --out crate
curvesmith batch --shape egg --width 44mm --sweep length=50mm:60mm:11 --out eggs
curvesmith batch --sweep shape=apple,peach --sweep resolution=4,8 --format glb --out fruit
"""
NOTES = f"""\
A job file has the columns shape ({", ".join(PARAMETERS)}),
output, name, and any parameters. An empty cell is the default:

  shape,output,length,width
  egg,hen.stl,57mm,44mm
  apple,apple.glb,,8cm

Any flag of shape, revolve, loft, curve and mesh changes the default of its column.
A run leaves {RECORD_NAME} in DIR, and the same command resumes it.
Limits: {MAX_FILE_BYTES // MEGABYTE} MB and {MAX_JOBS:,} jobs."""


def add_commands(commands: Any) -> None:
    parser = add_command(commands, "batch", "export many models", EXAMPLES, NOTES)
    add = parser.add_argument
    add("job_file", nargs="?", type=Path, metavar="JOBS", help="a CSV, TSV, .xlsx or JSON file")
    add(
        "--encoding",
        type=explained(encoding_named),
        help="of the job file, such as cp1251 or cp932 [UTF-8, UTF-16 or cp1252]",
    )
    add("-o", "--out", type=Path, metavar="DIR", help="the folder to write to")
    add(
        "--sweep",
        action="append",
        default=[],
        metavar="NAME=VALUES",
        help="repeat each job for A,B,C or FIRST:LAST:COUNT (whole numbers need no count); "
        "several sweeps make a grid",
    )
    add("--shape", type=one_of(PARAMETERS, "shape"), help="the shape of jobs that name none")
    add(
        "--format",
        type=one_of(FORMATS, "file format"),
        default="stl",
        help=f"for outputs with no extension: {', '.join(FORMATS)} [stl]",
    )
    add("--name", help=NAME_MEANING)
    add_unit(parser, UNIT_MEANING)
    where = parser.add_mutually_exclusive_group().add_argument
    where("-j", "--jobs", type=integer, default=1, metavar="N", help="workers; 0 for all cores [1]")
    where("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("--dry-run", action="store_true", help="check every job and write nothing")
    add("--force", action="store_true", help="also make the files that an earlier run made")
    add_unlisted_flags(parser, PARAMETER_NAMES)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> bool:
    if not options.job_file and not options.sweep:
        raise CurvesmithError("give a job file or --sweep; see 'curvesmith batch --help'")
    if not options.out and not options.dry_run:
        raise CurvesmithError("give the folder to write to, with --out DIR")
    if not 0 <= options.jobs <= MAX_THREADS:
        raise CurvesmithError(f"--jobs must be from 0 to {MAX_THREADS}")
    batch = Batch(
        options.out or Path(),
        options.job_file and _read_table(options.job_file, options.encoding),
        options.job_file.parent if options.job_file else Path(),
        [parse_sweep(text, ("shape", *PARAMETER_NAMES)) for text in options.sweep],
        given_cells(options, ("shape", "name", "unit", *PARAMETER_NAMES)),
        options.format,
    )
    for note in batch.table.notes if batch.table else ():
        print(f"{options.job_file.name}: {note}", flush=True)
    return _check(batch) if options.dry_run else _make(batch, options)


def _read_table(path: Path, encoding: str | None) -> Table:
    if str(path) in PARAMETERS and not path.exists():
        raise CurvesmithError(f"there is no job file {path}; for the shape, write --shape {path}")
    return read_table(path, SCHEMA, encoding)


def _check(batch: Batch) -> bool:
    failures, reports = 0, dict[str, None]()
    for job in batch:
        if error := job.rehearse():
            failures += 1
            print(f"{job.place}: {error}", file=sys.stderr)
        else:
            print(f"{batch.out / job.output}: {job.model}")
            reports |= _report_of(job)
    print(f"{batch.count - failures:,} would be made, {failures:,} would fail", *reports, sep="\n")
    return not failures


def _make(batch: Batch, options: argparse.Namespace) -> bool:
    counts, start, progress = Counter[str](), time.perf_counter(), Progress(batch.count)
    notes: dict[str, None] = {}
    if options.scheduler:
        warn = partial(progress.say, stream=sys.stderr)
        crew = cluster_crew(batch.out, options.scheduler, batch.count, options.verbose, warn)
    else:
        crew = local_crew(batch.out, options.jobs or _usable_cores(), options.verbose)

    with progress:

        def report(job: Job, status: str, outcome: Outcome) -> None:
            counts[status] += 1
            if status != "failed":
                notes.update(_report_of(job, outcome.get("report", "")))
            if status == "failed":
                progress.say(f"{job.place}: {outcome['error']}", sys.stderr)
            elif "needs" in outcome:
                notes[f"the .blend files need {outcome['needs']} or newer"] = None
            elif not options.unit and _may_mislead_a_slicer(batch, job, outcome):
                notes[SLICER_NOTE] = None
            progress.advance()

        run_batch(batch, crew, report, options.force)

    kept = f", {counts['kept']:,} kept from an earlier run" if counts["kept"] else ""
    print(
        f"{counts['done']:,} made{kept}, {counts['failed']:,} failed "
        f"in {time.perf_counter() - start:.1f} s; see {batch.out / RECORD_NAME}"
    )
    for note in notes:
        print(note)
    return not counts["failed"]


def _usable_cores() -> int:
    """A scheduler may give this process only some of the host's."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _report_of(job: Job, from_worker: str = "") -> dict[str, None]:
    """As a key, since many jobs may share a profile."""
    report = from_worker or (job.model and job.model.report)
    return {report: None} if report else {}


def _may_mislead_a_slicer(batch: Batch, job: Job, outcome: Outcome) -> bool:
    """The file is in meters, though its row or its size suggests a smaller unit."""
    assert job.model
    units = set(batch.table.units.values() if batch.table else ()) - {"m", "%"}
    is_in_meters = job.model.unit == "m" and format_of(Path(job.output)) in UNITLESS_FORMATS
    return is_in_meters and (bool(units) or is_tiny_in_meters(outcome))
