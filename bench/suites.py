"""The stock solvers on the built-in suites, and where mosaic loses."""

from __future__ import annotations

import shutil
from collections import defaultdict
from collections.abc import Iterable
from statistics import fmean
from typing import NamedTuple

from tables import Blocks, Paragraph, Table

from host import PATIENT, CaseMeans, Host

# The suites' own seed is 1, and was in view while mosaic was developed.
SEED = "--seed=2"
# With three, as `assorted` has, the luck of the draw decides many of its nonconvex cases.
INSTANCES = "--instances=10"
SUITES = "assorted", "hard", "applied"
RIVALS_SHOWN = 4
LOSSES_SHOWN = 3
# In anytime digits. A smaller difference is a tie.
MARGIN = 0.1
PAPER_SCORES = {
    "maxquad": "digits",
    "spike": "digits",
    "polynomial": "share",
    "waterfalls": "share",
}


class Duel(NamedTuple):
    """mosaic against the best other solver on one case."""

    lead: float
    case: str
    digits: float
    rival: str

    @property
    def rival_digits(self) -> float:
        return self.digits - self.lead


def best_rival(scores: dict[str, float]) -> str:
    return max((solver for solver in scores if solver != "mosaic"), key=scores.__getitem__)


def duels(cases: CaseMeans) -> list[Duel]:
    """The worst loss comes first."""
    rivals = ((case, scores, best_rival(scores)) for case, scores in cases.items())
    return sorted(
        Duel(it["mosaic"] - it[rival], case.removeprefix("assorted-"), it["mosaic"], rival)
        for case, it, rival in rivals
    )


def losses(cases: CaseMeans) -> list[Duel]:
    return [it for it in duels(cases) if it.lead < -MARGIN]


def record(cases: CaseMeans) -> tuple[int, int, int]:
    """The cases won, tied and lost."""
    won, lost = sum(it.lead > MARGIN for it in duels(cases)), len(losses(cases))
    return won, len(cases) - won - lost, lost


def means(cases: CaseMeans, solvers: Iterable[str]) -> dict[str, float]:
    """Over the cases that all of these solvers ran."""
    wanted = list(solvers)
    shared = [scores for scores in cases.values() if scores.keys() >= set(wanted)]
    return {solver: fmean(scores[solver] for scores in shared) for solver in wanted}


def headline(cases: CaseMeans, overall: dict[str, float]) -> str:
    rival, (won, tied, lost) = best_rival(overall), record(cases)
    worst = ", ".join(f"{-it.lead:.1f} on `{it.case}`" for it in losses(cases)[:LOSSES_SHOWN])
    return (
        f"`mosaic` averages {overall['mosaic']:.2f} digits, and the best other stock solver, "
        f"`{rival}`, {overall[rival]:.2f}. Against the best rival on each of the {len(cases)} "
        f"cases, it wins {won}, ties {tied} and loses {lost}."
    ) + (f" Its largest losses, in digits, are {worst}." if worst else "")


def suites(host: Host) -> Blocks:
    results = {suite: host.case_means("--suite", suite, SEED, INSTANCES) for suite in SUITES}
    untuned = results["assorted"]
    general = sorted(set.intersection(*map(set, untuned.values())))
    overall = {suite: means(cases, general) for suite, cases in results.items()}
    rivals = sorted(
        (solver for solver in general if solver != "mosaic"),
        key=lambda solver: -sum(it[solver] for it in overall.values()),
    )
    shown = "mosaic", *rivals[:RIVALS_SHOWN]
    yield Table(
        "means",
        "Mean anytime digits, and mosaic's cases against the best rival on each",
        ("suite", *(f"`{solver}`" for solver in shown), "won, tied, lost"),
        [
            (
                f"`{suite}`",
                *(f"{overall[suite][solver]:.2f}" for solver in shown),
                ", ".join(map(str, record(cases))),
            )
            for suite, cases in results.items()
        ],
    )
    for name, title, most in [
        ("all_losses", "Every case that mosaic loses", None),
        ("losses", "Its largest losses on each suite", LOSSES_SHOWN),
    ]:
        rows = [
            (
                f"`{suite}`",
                f"`{it.case}`",
                f"{it.digits:.1f}",
                f"{it.rival_digits:.1f} (`{it.rival}`)",
            )
            for suite, cases in results.items()
            for it in losses(cases)[:most]
        ]
        yield Table(name, title, ("suite", "case", "`mosaic`", "best rival"), rows)
    yield Paragraph("headline", headline(untuned, overall["assorted"]))


def family_means(host: Host) -> dict[str, dict[str, float]]:
    """Of the solvers that ran the whole family."""
    scores: defaultdict[str, defaultdict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    runs = host.runs()
    skipped = {(run["family"], run["solver"]) for run in runs if run["status"] == "skipped"}
    for run in (run for run in runs if (run["family"], run["solver"]) not in skipped):
        if PAPER_SCORES[run["family"]] == "digits":
            score = float(run["relative_accuracy"])
        else:
            optimal = float(run["optimal_decrease"])
            score = 100 * (float(run["total_decrease"]) / optimal if optimal else 1)
        scores[run["family"]][run["solver"]].append(score)
    return {family: {key: fmean(it[key]) for key in it} for family, it in scores.items()}


def paper(host: Host) -> Blocks:
    host.run(SEED, PATIENT)
    plain = family_means(host)
    (profile,) = host.out.glob("figures/profile-figure-1-*.svg")
    shutil.copyfile(profile, host.kept / "profile.svg")
    host.run(SEED, PATIENT, "--solvers=mosaic", "--disguise")
    disguised = family_means(host)

    rows = []
    for family, score in PAPER_SCORES.items():
        rival, form = best_rival(plain[family]), "{:.1f}" if score == "digits" else "{:.2f}%"
        ours = (form.format(it[family]["mosaic"]) for it in (plain, disguised))
        rows.append((f"`{family}`", *ours, f"{form.format(plain[family][rival])} (`{rival}`)"))
    title = "The paper's families: digits of the solution, or the share of the optimal decrease"
    yield Table("families", title, ("family", "`mosaic`", "in disguise", "best rival"), rows)
