import os
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import convoy
import numpy as np
import pandas as pd
import polars as pl
import pytest


def acc_class():
    """A class that no other process can import, as in a notebook."""

    @dataclass
    class OwnAcc(convoy.Controller):
        gain: float = 0.1
        needs = "lidar"

        def control(self, view):
            Path(f"process-{os.getpid()}").touch()
            if self.gain > 5 and not Path("mended").exists():
                raise OverflowError("too much gain")
            error_m = view.ahead.gap_m - view.spacing.gap_m(view.speed_mps)
            return (view.ahead.speed_mps - view.speed_mps + self.gain * error_m) / view.spacing.headway_s

    return OwnAcc


@pytest.fixture
def study(platoon):
    def make(controller, key, values):
        scenario = platoon(controller=controller, leader="Step(from_mps: 25, to_mps: 20, at_s: 1)")
        axes = {key: values, "radio.tech": ["Dsrc", "Ideal"]}
        return {"scenario": scenario, "axes": axes, "seeds": 3, "metrics": ["min_gap_m", "notify_all_ms"]}

    return make


def test_a_sweep_writes_what_the_command_does(command):
    results = convoy.sweep("flow", Path("ours"), quick=True)
    command("sweep", "flow", "--quick", "--out", "theirs")
    for name, table in [("runs.csv", results.runs), ("aggregate.csv", results.aggregate)]:
        assert Path("ours", name).read_bytes() == Path("theirs", name).read_bytes()
        expected = pd.read_csv(Path("theirs", name), dtype={"state_hash": str})
        pd.testing.assert_frame_equal(pd.DataFrame(table).replace("", np.nan).astype(object), expected.astype(object))
        assert pl.DataFrame(table).shape == expected.shape
    assert results.report.is_file() and "<svg" in results._repr_html_()


def test_python_code_runs_in_several_processes_and_gives_the_built_in_results(study):
    built_in = convoy.sweep(study("Acc", "platoons.0.control.acc.lambda", [0.1, 0.4]), "built-in").runs
    ours = study("OwnAcc", "platoons.0.controller.gain", np.array([0.1, 0.4]))
    many = convoy.sweep(ours, "many", code=[acc_class()], jobs=2).runs
    assert not Path(f"process-{os.getpid()}").exists() and list(Path().glob("process-*"))
    one = convoy.sweep(ours, "one", code=[acc_class()], jobs=1).runs
    assert list(many.state_hash) == list(one.state_hash) and len(set(one.state_hash)) == 12
    np.testing.assert_allclose(many.min_gap_m, built_in.min_gap_m, atol=1e-9)
    assert many["platoons.0.controller.gain"].tolist() == [0.1] * 6 + [0.4] * 6
    assert np.isnan(many.notify_all_ms).all()


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_exception_stops_a_study_which_resumes_only_under_its_code_version(study, jobs):
    def sweep(version):
        gains = study("OwnAcc", "platoons.0.controller.gain", [0.1, 6])
        return convoy.sweep(gains, "out", code=[acc_class()], code_version=version, jobs=jobs)

    with pytest.raises(OverflowError) as raised:
        sweep("1")
    assert "in control" in str(raised.getrepr(style="native"))
    Path("mended").touch()
    for other in ("2", None):
        with pytest.raises(convoy.InvalidInputError, match="holds results"):
            sweep(other)
    assert list(sweep("1").runs.status) == ["ok"] * 12


def test_runs_that_fail_give_a_warning_and_no_figures(platoon):
    code = {"Broken": lambda view: np.nan}
    with pytest.warns(UserWarning, match="2 of 2 runs failed.*car 1.*NaN"):
        results = convoy.sweep({"scenario": platoon(controller="Broken"), "seeds": 2}, "out", code=code, jobs=1)
    assert np.isnan(results.aggregate["mean"]).all()


def test_a_study_takes_cases_plots_a_search_and_a_file_in_the_working_folder(platoon):
    Path("mine.ron").write_text(convoy.Scenario(platoon()).to_ron())
    cases = [{"label": "=Few", "set": {"platoons.0.cars": 2}}, {"label": "Many"}]
    search = {"name": "run_s", "key": "duration_s", "from": 1, "to": 9, "step": 1}
    content = {
        "scenario": "mine.ron",
        "set": {"beacons.policy": "Fixed(hz: 5)"},
        "axes": [{"name": "Size", "cases": cases}],
        "search": search | {"until": [{"metric": "packets", "at_least": 40}]},
        "metrics": ["packets"],
        "plots": [{"x": "Size", "y": "run_s", "only": [["Size", "Many"]]}],
        "seeds": 2,
    }
    found = convoy.sweep(content, "out").aggregate
    assert (found.Size.tolist(), found.run_s.tolist()) == (["=Few", "Many"], [4, 2])
    with pytest.raises(convoy.InvalidInputError, match="`seedz`") as raised:
        convoy.sweep(content | {"seedz": 1}, "other")
    assert raised.value.setting == "seedz"


def test_the_first_releases_study_opens(command, repository):
    shutil.copytree(repository / "tests/fixtures/study-1", "old")
    command("merge", "old")
    expected = pd.read_csv("old/runs.csv", dtype={"state_hash": str})
    Path("old/runs.csv").write_text("as;a;spreadsheet;left;it")
    assert list(convoy.read_study("old").runs.state_hash) == list(expected.state_hash) != []
    shutil.rmtree("old/shards")
    Path("old/shards").mkdir()
    with pytest.raises(convoy.ConvoyError, match=r"^old: shard 1/1 is missing"):
        convoy.read_study("old")
    with pytest.raises(convoy.FileError, match="nowhere"):
        convoy.read_study("nowhere")


@pytest.mark.parametrize("code", ["None", "{'Unused': abs}"])
def test_ctrl_c_stops_a_study_and_journals_no_broken_run(code):
    program = f"""
import convoy
try:
    long = {{"map": "ring", "duration_s": 2e6, "platoons": [{{"cars": 30}}]}}
    convoy.sweep({{"scenario": long}}, "out", code={code}, jobs=2)
except KeyboardInterrupt:
    print("stopped")
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE, text=True) as process:
        while not list(Path().glob("out/shards/*")) and process.poll() is None:
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=30)[0] == "stopped\n"
    assert all(len(journal.read_text().splitlines()) <= 1 for journal in Path().glob("out/shards/*"))


@pytest.mark.outside
def test_the_installed_command_submits_a_study_to_slurm():
    subprocess.run(["convoy", "sweep", "flow-quick", "--out", "out", "--slurm", "2"], check=True)
    while subprocess.run(["squeue", "-h"], capture_output=True, check=True).stdout:
        time.sleep(0.5)
    assert set(convoy.read_study("out").runs.status) == {"ok"}


def test_an_axis_takes_sections_whole_floats_and_labels_like_numbers(platoon):
    def sweep(name, axes):
        scenario = platoon(duration_s=2) | {"radio": {"tech": "NrMode2"}}
        return convoy.sweep({"scenario": scenario, "seeds": 1, "axes": axes}, name).runs

    sections = sweep("a", {"radio": [{"power_dbm": 10}, {"power_dbm": 20}], "platoons.0.cars": np.linspace(2, 3, 2)})
    keys = sweep("b", {"radio.power_dbm": [10, 20], "platoons.0.cars": [2, 3]})
    assert list(sections.cbr) == list(keys.cbr)
    assert list(sweep("c", [{"name": "n", "cases": [{"label": "01"}, {"label": "1"}]}]).n) == ["01", "1"]
