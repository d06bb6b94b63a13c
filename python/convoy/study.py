"""Many runs: sweeps over settings and seeds, on all cores."""

import concurrent.futures
import contextlib
import csv
import html
import json
import re
import shutil
import sys
import tempfile
import uuid
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import StrPath, core_count, name_or_path, whole
from ._registry import Code, named, registry_of
from ._study_files import write_study
from .errors import ConvoyError, FileError, InvalidInputError
from .table import Table, column

# More shards than processes, so that one with dear runs does not leave the others waiting.
_SHARDS_PER_PROCESS = 8
_MAX_SHARDS = 10_000
_TEXT_COLUMNS = {"scenario", "status", "state_hash", "notes", "view", "metric"}


@dataclass(frozen=True, eq=False)
class StudyResults:
    """The tables of a finished study."""

    folder: Path
    runs: Table
    """One row for each run, as in `runs.csv`."""
    aggregate: Table
    """One row for each combination and metric, as in `aggregate.csv`. Read `missing` before you quote a mean."""

    @property
    def report(self) -> Path:
        """The page with every plot and table."""
        return self.folder / "report.html"

    def _repr_html_(self) -> str:
        plots = sorted((self.folder / "plots").glob("*.svg"), key=lambda path: (len(path.name), path.name))
        drawn = "".join(path.read_text(encoding="utf-8") for path in plots)
        return f"<div><p>{html.escape(str(self.report))}</p>{self.aggregate._repr_html_()}{drawn}</div>"


def sweep(
    study: StrPath | Mapping[str, Any],
    out: StrPath,
    *,
    code: Code | None = None,
    code_version: str | None = None,
    jobs: int | None = None,
    seeds: int | None = None,
    quick: bool = False,
) -> StudyResults:
    """Runs a study as `convoy sweep` does, and returns its tables.

    Ctrl-C or an exception of your code stops the study and is raised here. The finished runs stay in the folder.

    Args:
        study: A built-in name, a path, or a dict with the keys of a study file. In a dict, `scenario` may be a dict
            too, `set` may be a dict of settings, and `axes` may be a dict from keys to their values. The seeds
            count from `first_seed`, whatever the scenario's own is.
        out: The folder for the results. A study that was stopped goes on there.
        code: Your classes that the study may name. They are sent to other processes, so they must be picklable by
            cloudpickle, as lambdas and a notebook's classes are.
        code_version: Any text that you change whenever your code or its data changes. Convoy cannot tell that by
            itself, so without this a study with `code` never resumes.
        jobs: Runs at a time; by default, one for each core. With 1, your code runs in this process.
        seeds: In place of the study's number of seeds.
        quick: Only the ends of each axis, with few seeds.
    """
    folder, classes = Path(out).absolute(), named(code)
    jobs = core_count() if jobs is None else whole("jobs", jobs, 1, 4_096)
    seeds = None if seeds is None else whole("seeds", seeds, 1)
    if classes and code_version is None:
        if (folder / "study.json").exists():
            remedy = "choose another folder; to be able to resume, pass `code_version` from the first sweep on"
            raise InvalidInputError(f"{folder}: it holds results, perhaps of other code\n  help: {remedy}")
        code_version = uuid.uuid4().hex
    with contextlib.ExitStack() as stack:
        if isinstance(study, Mapping):
            study, document = write_study(study, folder, classes)
            stack.enter_context(document.blaming_keys(str(study)))
        order = _Order(name_or_path(study), quick, seeds, classes, code_version)
        checked = order.load()
    if classes and min(jobs, checked.jobs()) > 1:
        _run_in_processes(order, folder, checked.jobs(), jobs)
    else:
        checked.run(folder, "1/1", jobs)
    _native.merge_study(folder)
    results = StudyResults(folder, *_read_tables(folder))
    if (failed := results.runs["status"] == "failed").any():
        first = results.runs["notes"][failed][0]
        warnings.warn(f"{failed.sum()} of {len(failed)} runs failed, and have no figures: {first}", stacklevel=2)
    return results


@dataclass(frozen=True)
class _Order:
    """All that another process needs to load the study."""

    name: str
    quick: bool
    seeds: int | None
    code: dict[str, Any]
    code_version: str | None

    def load(self) -> _native.Study:
        return _native.Study(self.name, self.quick, self.seeds, registry_of(self.code), self.code_version)


# A worker serves one sweep. Loading checks every combination, so it does that once for all its shards.
_study_of_this_worker: _native.Study | None = None


def _run_shard(order: _Order, folder: Path, shard: str) -> None:
    global _study_of_this_worker
    if _study_of_this_worker is None:
        _study_of_this_worker = order.load()
    _study_of_this_worker.run(folder, shard, 1)


def _run_in_processes(order: _Order, folder: Path, job_count: int, processes: int) -> None:
    """Threads would take turns at the GIL. Unlike the standard pool, loky's can send a notebook's classes."""
    import loky

    shards = min(job_count, processes * _SHARDS_PER_PROCESS, _MAX_SHARDS)
    # Each process would otherwise start a thread of linear algebra for every core.
    one_thread = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
    pool = loky.ProcessPoolExecutor(min(processes, shards), env=one_thread)
    shows_progress, is_done = sys.stderr is not None and sys.stderr.isatty(), False
    try:
        parts = [pool.submit(_run_shard, order, folder, f"{number + 1}/{shards}") for number in range(shards)]
        for done, part in enumerate(concurrent.futures.as_completed(parts), 1):
            part.result()
            if shows_progress:
                print(f"\r{done} of {shards} parts done", end="\n" if done == shards else "", file=sys.stderr)
        is_done = True
    finally:
        pool.shutdown(kill_workers=not is_done)


def read_study(folder: StrPath) -> StudyResults:
    """Reads the tables of a folder that `sweep` or `convoy sweep` has finished. It changes nothing there.

    They are made anew from the journals, so a spreadsheet that has saved the CSV files cannot have spoilt them.
    """
    folder = Path(folder)
    with tempfile.TemporaryDirectory() as name:
        copy = Path(name)
        try:
            shutil.copyfile(folder / "study.json", copy / "study.json")
            shutil.copytree(folder / "shards", copy / "shards")
            _native.merge_study(copy)
        except ConvoyError as error:
            raise type(error)(str(error).replace(name, str(folder))) from None
        except OSError as error:
            raise FileError(f"{folder}: cannot read a study: {error}\n  help: name a sweep's folder") from error
        return StudyResults(folder, *_read_tables(copy))


def _read_tables(folder: Path) -> list[Table]:
    metrics = set(json.loads((folder / "study.json").read_text(encoding="utf-8"))["metrics"])
    return [_read_table(folder / name, metrics) for name in ("runs.csv", "aggregate.csv")]


def _read_table(path: Path, metrics: set[str]) -> Table:
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    statistics = header[header.index("metric") + 3 :] if path.name == "aggregate.csv" else metrics
    return Table(
        {name: _column(name, [row[index] for row in rows], name in statistics) for index, name in enumerate(header)}
    )


def _column(name: str, cells: Sequence[str], is_figure: bool) -> NDArray[Any]:
    if is_figure:
        return np.array([float(cell or "nan") for cell in cells])
    if name not in _TEXT_COLUMNS:
        for number in (int, float):
            with contextlib.suppress(ValueError):
                numbers = [number(cell) if cell else None for cell in cells]
                # Labels such as "01" and "1" must stay apart.
                if len(set(numbers)) == len(set(cells)):
                    return column(numbers)
    # The file guards text that a spreadsheet would take for a formula.
    return np.array([re.sub(r"^'(?= *[-=+@\t\r\n])", "", cell) for cell in cells], dtype=str)
