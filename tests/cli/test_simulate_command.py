"""Very small members through the real solver: the files, resuming, kills, and a cluster."""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import pandas as pd
import psutil
import pytest
from typer.testing import CliRunner

from betaphi import buckle, load_results, run_study, simulate, write_outputs
from betaphi.cli.app import app
from betaphi.errors import CancelledError, InputError
from betaphi.tasks.scratch import scratch_folder

MANUAL = (Path(__file__).parents[2] / "docs/simulation.md").read_text(encoding="utf-8")
COARSE = "[simulation]\nfineness = 0.5\n"
STUDY = f"""format = 1
database = {{ file = "t.csv" }}
section = {{ shape = "rhs", depth = "H", width = "H", thickness = "t", inner_radius = 0 }}
material = {{ E = 203000, fy = 350 }}
member = {{ length = "L", k_y = 0.5 }}
{COARSE}"""
# The first takes half a second. The second takes a hundred times as long, and is never left to end.
QUICK, SLOW = "quick,30,0.6,30\n", "slow,400,1,3000\n"


def betaphi(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


def write_study(rows, more=""):
    Path("t.csv").write_text(f"id,H,t,L\n{rows}")
    Path("study.toml").write_text(STUDY + more)
    return "study.toml"


def saved(folder="simulated"):
    return {path.name: path.stat().st_mtime_ns for path in Path(folder).glob("solved/*.npz")}


def wait_for(condition):
    for _ in range(6000):
        if found := condition():
            return found
        time.sleep(0.02)
    raise AssertionError("it did not happen")


def solvers(pid=None):
    """Those at work below this process."""
    found = []
    for process in psutil.Process(pid).children(recursive=True):
        with suppress(psutil.Error):
            found += [process] * ("-i" in process.cmdline() and process.name().startswith("ccx"))
    return found


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE


@pytest.fixture(autouse=True)
def in_an_empty_folder(needs, tmp_path, monkeypatch):
    needs(shutil.which("ccx"), "CalculiX")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The temporary folder of this process, and of those that it starts."""
    (folder := tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    return lambda: list(folder.glob("betaphi*"))


def test_the_manual_goes_from_five_beams_to_a_phi(edit, phi_by_hand, no_figures):
    Path("beams.csv").write_text(re.findall("```csv\n(.*?)```", MANUAL, re.DOTALL)[0])
    init, solve, judge = (
        shlex.split(line)[1:] for line in re.findall("```sh\n(.*?)```", MANUAL, re.DOTALL)[0].splitlines()
    )
    assert 'betaphi simulate "study.toml"' in betaphi(*init).stdout
    edit(Path("study.toml"), "[simulation]\n", COARSE)
    edit(Path("study.toml"), "# length = 2000", 'k_y = 0.5\nlength = "max(75, 60 + hole_mm)"')
    done = betaphi(*solve, "--workers", 1)
    assert done.exit_code == 0 and "Solving 5 members on 1 worker: about" in done.stderr
    assert Path(shlex.split(done.stdout.splitlines()[-1])[-1]) == Path(judge[-1])

    table = pd.read_csv("simulated/simulated.csv")
    assert table.iloc[:, :7].equals(pd.read_csv("beams.csv")) and list(table)[7:9] == ["M_fe_kNm", "status"]
    H, B, t = table.H_mm, table.B_mm, table.t_mm
    plastic = table.fy_MPa * (B * H**2 - (B - 2 * t) * (H - 2 * t) ** 2) / 4e6
    assert (table.M_fe_kNm / plastic).between(0.55, 1.02).all() and set(table.status) == {"ok"}
    assert table.fe_local_imperfection_mm.abs().tolist() == pytest.approx((t / 10).tolist())

    assert "simulated" in betaphi(*judge).stdout
    results = load_results("simulated/phi/results.json")
    ratios = table.M_fe_kNm / results.models[0].predicted
    assert results.assessments[0].without_factor.phi_required == pytest.approx(phi_by_hand(ratios))
    assert [(one.validation, len(one.rows)) for one in results.simulated] == [("betaphi", 5)]
    assert load_results("simulated/results.json").members[0].strength == table.M_fe_kNm[0]


def test_only_what_is_missing_is_solved_and_a_bad_row_stops_nothing():
    study, said = write_study(f"{QUICK}twin,30.0,0.6,30\nthick,30,20,30\nother,30,0.5,30\n"), []
    first = simulate(study, "out", where="id != 'other'", workers=1, announce=said.append)
    earlier = saved("out")
    assert [one.status for one in first.members] == ["ok", "ok", "invalid"] and len(earlier) == 1
    assert first.members[2].line == 4 and "no flat part" in first.members[2].reason

    other = simulate(study, "out", where="id == 'other'", workers=1, announce=said.append)
    whole = simulate(study, "out", announce=said.append)
    assert whole.members == first.members + other.members and earlier.items() < saved("out").items()
    assert [sentence.split(":")[0] for sentence in said] == 2 * ["Solving 1 member on 1 worker"] + [
        "Already solved"
    ]

    (damaged := Path("out/solved", *earlier)).write_bytes(damaged.read_bytes()[:-200])
    assert simulate(study, "out", workers=1, announce=said.append) == whole
    assert said[-1].startswith("Already solved: 1 member. Solving 1 member")

    write_outputs(whole, "out")
    loaded = load_results("out/results.json")
    assert loaded == whole and loaded.shape(loaded.members[0]).movements.any()


def test_a_time_out_has_no_strength_and_is_not_saved():
    done = betaphi("simulate", write_study(QUICK, "timeout = 0"), "--json", "--keep-decks")
    (member,) = json.loads(done.stdout)["members"]
    assert (done.exit_code, member["status"], member["strength"], saved()) == (3, "timed-out", None, {})
    assert pd.read_csv("simulated/simulated.csv").M_fe_kNm.isna().all()
    (deck,) = Path("simulated/decks").glob("line-2-*/*.inp")
    assert "*BUCKLE" in deck.read_text() and "quick" not in deck.read_text()


def test_the_next_study_keeps_the_columns_their_units_and_the_ends(edit):
    study = write_study("")
    Path("t.csv").write_text("status,H,t,L\n,(cm),(mm),(mm)\n=old,3,0.1,900\n")
    edit(Path(study), '"rhs"', '"channel"')
    edit(Path(study), "k_y = 0.5", 'load = "compression"')
    edit(Path(study), "[simulation]", "[simulation]\ntimeout = 0")
    result = simulate(study, workers=1)
    assert list(result.to_frame())[:6] == ["status.2", "H (cm)", "t (mm)", "L (mm)", "P_fe_kN", "status"]
    assert any("the thickness is outside" in one for one in result.warnings)
    assert "k_t = 0.5" in result.next_study and any("stop warping" in one for one in result.warnings)
    edit(Path(study), '"t.csv"', '"t.csv", by = "status"')
    assert simulate(study, workers=1).next_study == ""


def test_a_column_too_long_to_count_as_braced_is_predicted_at_its_length(edit, no_figures):
    study = write_study("a,50,2.5,0\nb,50,2,0\nc,50,2.2,400\n", "timeout = 0")
    edit(Path(study), '"rhs"', '"hat", lip = 20')
    edit(Path(study), "k_y = 0.5", 'load = "compression"')
    assert "lines 2, 3: with no length" in betaphi("simulate", study, "--workers", 1).stderr
    table = pd.read_csv("simulated/simulated.csv").assign(status="ok", P_fe_kN=[100, 90, 95])
    table.to_csv("simulated/simulated.csv", index=False)
    predicted = run_study("simulated/simulated.toml").models[0].predicted
    for row, k in enumerate((0.5, 0.5, 1)):
        sizes = {"depth": 50, "width": 50, "lip": 20, "thickness": table.t[row], "inner_radius": 0}
        span = {"length": table.fe_length_mm[row], "k_x": k, "k_y": k, "k_t": 0.5}
        alone = buckle(shape="hat", **sizes, **span, E=203000, fy=350, load="compression")
        assert predicted[row] == pytest.approx(alone.loads["Pn"])


def test_a_solver_that_dies_costs_only_its_own_row():
    killer = threading.Thread(target=lambda: wait_for(solvers)[0].kill())
    killer.start()
    result = simulate(write_study(QUICK + SLOW), "out", workers=1)
    killer.join()
    assert [one.status for one in result.members] == ["ok", "crashed"] and len(saved("out")) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="these signals are those of Unix")
@pytest.mark.parametrize(
    ("how", "rows"), [("Ctrl-C", SLOW), ("kill -9", SLOW + QUICK)], ids=["Ctrl-C", "kill"]
)
def test_a_stopped_run_leaves_no_process_and_loses_no_result(scratch, how, rows):
    command = [sys.executable, "-m", "betaphi.cli", "simulate", write_study(rows), "--workers", "2"]
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(command, start_new_session=True, stderr=subprocess.PIPE, text=True) as run:
        signal.signal(signal.SIGINT, previous)
        wait_for(lambda: len(saved()) == (QUICK in rows) and solvers(run.pid))
        family = psutil.Process(run.pid).children(recursive=True)
        os.killpg(run.pid, signal.SIGINT) if how == "Ctrl-C" else run.kill()
        wait_for(lambda: not any(map(is_alive, family)))
        assert "Traceback" not in run.stderr.read()
    if how == "Ctrl-C":
        assert (run.returncode, scratch()) == (130, [])
        return
    earlier = saved()
    assert scratch() and simulate("study.toml", "simulated", where="id == 'quick'").solved
    assert (scratch(), saved()) == ([], earlier)


def test_a_scratch_folder_in_use_is_left_alone(scratch):
    with scratch_folder() as first:
        with scratch_folder():
            assert len(scratch()) == 2
        assert scratch() == [first]
    assert scratch() == []


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_cluster_survives_a_killed_worker_and_stops_when_cancelled(scratch, monkeypatch):
    from distributed import LocalCluster

    here, cancel = simulate(write_study(QUICK), workers=1), threading.Event()
    with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        address, (nanny,) = cluster.scheduler_address, cluster.workers.values()
        worker = psutil.Process(nanny.pid)
        killer = threading.Thread(target=lambda: wait_for(lambda: solvers(worker.pid)) and worker.kill())
        killer.start()
        there = simulate("study.toml", "out", scheduler=address)
        killer.join()
        assert not is_alive(worker) and there.members == here.members and len(saved("out")) == 1

        threading.Thread(target=lambda: wait_for(solvers) and cancel.set()).start()
        # The solver's version is the workers'.
        monkeypatch.setenv("PATH", "")
        with pytest.raises(CancelledError):
            simulate(write_study(SLOW), "out", scheduler=address, cancel=cancel)
        wait_for(lambda: not (solvers() or scratch()))
        with pytest.raises(InputError, match="not both"):
            simulate("study.toml", scheduler=address, workers=2)
