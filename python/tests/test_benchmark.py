import csv
import os
import shutil
import signal
import sys
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from closed_forms import one_norm, soft_threshold

import proxhost

pytestmark = pytest.mark.needs_host

SMALL = {"families": ("spike", {"n": 3}), "instances": 1, "jobs": 1}


def descend(oracle, options):
    x = oracle.center
    for k in range(options.get("steps", 10**6)):
        x = x - oracle.objective(x)[1] / (k + 9)


def test_a_function_races_a_stock_solver_under_the_hosts_budget(capsys):
    solvers = {"mine": descend, "mosaic": "mosaic"}
    results = proxhost.benchmark(solvers, families=["spike"], instances=1, budget=20, out="race")
    runs = pd.DataFrame(results.runs)
    with open("race/runs.csv", newline="") as file:
        assert list(runs) == next(csv.reader(file))
    assert set(runs.solver) == set(solvers) and set(runs.family) == {"spike"}
    assert set(runs[runs.solver == "mine"].calls) == {20}
    texts = set(runs) - set(runs.select_dtypes("number"))
    assert texts == {"solver", "family", "case", "status", "message", "culprit"}
    assert runs.calls.dtype == int
    assert f"#] {len(runs)}/{len(runs)} runs\n" in capsys.readouterr().err

    assert "spike" in repr(results) and "<td>mine</td>" in results._repr_html_()
    assert proxhost.load("race") == results
    assert max(run["calls"] for run in proxhost.load("race", budget=5).runs) == 5


def test_one_function_by_itself_races_every_stock_solver(capsys):
    results = proxhost.benchmark(descend, budget=5, progress=False, **SMALL)
    assert {run["solver"] for run in results.runs} == {"descend", *proxhost.SOLVERS}
    assert capsys.readouterr().err == ""


def test_a_penalty_lets_any_solver_race_under_constraints():
    race = {"families": ("constrained", {"problem": "lasso", "n": 12}), "instances": 1, "jobs": 1}
    (skipped,) = proxhost.benchmark(["ralg"], **race).runs
    assert skipped["status"] == "skipped"
    results = proxhost.benchmark(["ralg"], penalty=10, feasibility=1e-3, budget=500, **race)
    (run,), (trace,) = results.runs, results.traces
    assert run["violation"] <= 1e-3 and run["gap_digits"] == pytest.approx(3)
    assert trace["violation"].shape == trace["calls"].shape
    assert trace["violation"][0] > 1e-3 and trace["violation"][-1] == run["violation"]


def test_a_closure_is_a_family_with_declarations():
    r = 2.0

    def problem(params, seed):
        center = np.random.default_rng(seed).normal(size=params["n"])
        solution = soft_threshold(center, 1 / r)
        return {"function": one_norm, "center": center, "prox_parameter": r, "solution": solution}

    problem.PARAMETERS = {"n": 2}
    families = {"l1": (problem, {"n": np.array([3, 4])})}
    runs = proxhost.benchmark("mosaic", families, instances=1, jobs=1).runs
    assert [(run["dimension"], run["prox_parameter"]) for run in runs] == [(3, r), (4, r)]
    assert min(run["relative_accuracy"] for run in runs) > 8


def test_a_function_that_takes_bounds_says_so_with_an_attribute():
    def corner(oracle, options):
        oracle(oracle.lower)

    def boxed(params, seed):
        return {"function": one_norm, "center": [3, 3], "prox_parameter": 0, "lower": 1}

    corner.TAKES_BOUNDS = True
    bounded, other = proxhost.benchmark([corner, descend], boxed, instances=1, jobs=1).runs
    assert (bounded["objective_best"], other["status"]) == (2, "skipped")


def test_paths_labels_and_options_may_be_mixed_and_any_text_stays_text():
    Path("mine.py").write_text("def solve(oracle, options):\n    return 'from a file'\n")
    shutil.copy(Path(proxhost.__file__).parent / "_prefix/lib/proxhost/libpbun.so", "renamed.so")
    solvers = {
        "007": "mine.py",
        "=1+1": Path("renamed.so"),
        '<b>"é",/': (descend, {"steps": 4}),
        "base": "mosaic",
    }
    results = proxhost.benchmark(solvers, "spike", instances=1, budget=9, jobs=1)
    runs = {run["solver"]: run for run in results.runs}
    assert list(runs) == list(solvers)
    assert (runs["007"]["message"], runs['<b>"é",/']["calls"]) == ("from a file", 3)
    assert "&lt;b&gt;" in results._repr_html_()


def test_a_data_file_is_found_from_the_working_folder():
    Path("data.csv").write_text("x,y\n1,2\n2,3\n3,7\n")
    family = ("regression", {"file": "data.csv"})
    results = proxhost.benchmark("pbun", family, instances=1, score="gap", jobs=1)
    assert results.runs[0]["dimension"] == 2 and "digits of the gap" in repr(results)


def test_a_fault_is_a_warning_that_quotes_the_line():
    def broken(oracle, options):
        return 1 / len(options)

    with pytest.warns(RuntimeWarning, match=r"(?s)len\(options\).*ZeroDivisionError"):
        assert proxhost.benchmark([broken], **SMALL).runs[0]["status"] == "failed"


def test_ctrl_c_ends_the_host_and_frees_the_folder():
    caller = os.getpid()

    def interrupt(oracle, options):
        os.kill(caller, signal.SIGINT)
        signal.pause()

    with pytest.raises(KeyboardInterrupt):
        proxhost.benchmark([interrupt], **SMALL)
    assert proxhost.benchmark("pbun", **SMALL).runs


def holding(lock):
    return lambda oracle, options: lock


@pytest.mark.parametrize(
    ("wrong", "kind", "words"),
    [
        ({"solvers": 3}, TypeError, "solvers must be"),
        ({"solvers": {"a": 3}}, TypeError, r"solvers\['a'\] must be"),
        ({"solvers": []}, ValueError, "solvers is empty"),
        ({"solvers": ["mosiac"]}, ValueError, "solver `mosiac`"),
        ({"solvers": [lambda oracle, options: 0]}, ValueError, "solvers: this function has no"),
        ({"solvers": {"pbun": descend, "old": "pbun"}}, ValueError, "the name `pbun`"),
        ({"solvers": {"a": holding(threading.Lock())}}, TypeError, "'a'.*uses `lock`"),
        ({"solvers": ("pbun", {"bundle": 3})}, ValueError, "bundle"),
        ({"solvers": "absent.py"}, ValueError, "solvers: there is no"),
        ({"families": "."}, ValueError, "families: .* holds no family"),
        ({"families": one_norm}, TypeError, r"families must be .*problem\(params, seed\)"),
        ({"suite": "paper"}, ValueError, "no suite"),
        ({"instances": 0}, ValueError, "instances must"),
        ({"instances": 10**9}, ValueError, "--instances"),
        ({"out": 3}, TypeError, "out must"),
        ({"out": sys.executable}, ValueError, "out: can't write"),
    ],
)
def test_wrong_input_is_named(wrong, kind, words):
    with pytest.raises(kind, match=words):
        proxhost.benchmark(**{"solvers": "pbun", **SMALL, **wrong})


def test_a_folder_without_results_is_named():
    with pytest.raises(ValueError, match=r"folder .*nowhere"):
        proxhost.load("nowhere")


def test_traces_end_at_each_runs_best_value(tmp_path):
    results = proxhost.benchmark(["bfgs", "pbun"], ["spike"], instances=1, out=tmp_path)
    assert len(results.traces) == len(results.runs)
    for trace, run in zip(results.traces, results.runs):
        assert (trace["solver"], trace["case"]) == (run["solver"], run["case"])
        assert trace["objective_best"][[0, -1]].tolist() == [
            run["objective_start"],
            run["objective_best"],
        ]
        assert trace["calls"][0] == 0 and trace["calls"][-1] <= run["calls"]
