//! The scores of a run, against figures worked by hand from `docs/scores.md`.

use super::marks::{Mark, net};
use super::{Arrivals, Feasible, InstanceResults, Results, Scored};
use crate::plan::{Build, Entrant, InstanceId, Plan};
use crate::record::{ConstraintFacts, Facts, Improvement, Outcome, Status};
use crate::store::ArchivedRun;
use crate::suite::{Measure, Target};

const ID: InstanceId = InstanceId { case: 0, number: 0 };

/// Three entrants, with 50 calls each.
pub fn plan() -> Plan<Build> {
    let text = String::new;
    let entrant = Entrant {
        label: text(),
        seed_label: text(),
        solver: Build {
            name: text(),
            version: text(),
            sha256: text(),
            path: text(),
            takes_stock_name: false,
        },
        options: Default::default(),
        files: Default::default(),
        has_changed_options: false,
        penalty: None,
        is_optional: false,
        tunings: Default::default(),
        budgets: Default::default(),
    };
    Plan {
        suite: text(),
        suite_text: text(),
        commands: vec![],
        host_version: text(),
        budget: 50,
        seed: 1,
        disguise: false,
        cases: vec![],
        entrants: vec![entrant; 3],
        left_out: vec![],
    }
}

/// F is 10 at the start.
pub fn facts(optimal_value: Option<f64>) -> Facts {
    Facts {
        dimension: 1,
        prox_parameter: 0.0,
        convex: true,
        objective_start: 10.0,
        start_distance: None,
        optimal_value,
        optimum_precision: 0.0,
        constraints: None,
        signature: vec![],
    }
}

/// A run without a trace is skipped.
pub fn runs(traces: &[Vec<Improvement>]) -> Vec<ArchivedRun> {
    let run = |(entrant, trace): (usize, &Vec<_>)| {
        let status = if trace.is_empty() { Status::Skipped } else { Status::Failed };
        let outcome = Outcome { status, ..Outcome::cut_short(trace, 50) };
        let (entrant, trace) = (Some(entrant), trace.clone());
        ArchivedRun { entrant, outcome, trace, platform: String::new() }
    };
    traces.iter().enumerate().map(run).collect()
}

/// The optimal decrease is 14, the scale of an error in F is 5, and the solution is 20 away.
fn known() -> Facts {
    Facts { start_distance: Some(20.0), ..facts(Some(-4.0)) }
}

fn local(facts: Facts) -> Facts {
    Facts { optimum_precision: 1e300, ..facts }
}

/// The start is infeasible.
fn constrained(facts: Facts) -> Facts {
    let (feasibility, start_violation) = (1e-6, 1.0);
    let it =
        ConstraintFacts { rows: 1, inequalities: 0, equalities: 0, feasibility, start_violation };
    Facts { constraints: Some(it), ..facts }
}

fn at(objective: f64) -> Improvement {
    Improvement { call: 11, objective, distance: Some(0.2), violation: 0.0 }
}

fn violating(violation: f64, objective: f64) -> Improvement {
    Improvement { violation, ..at(objective) }
}

fn of_traces(facts: Option<Facts>, traces: &[Vec<Improvement>]) -> Results {
    let mut results = Results::new(plan());
    results.add(ID, facts, runs(traces));
    results
}

/// Each entrant has one point.
fn of_points(facts: Facts, points: &[Improvement]) -> Results {
    of_traces(Some(facts), &points.iter().map(|&point| vec![point]).collect::<Vec<_>>())
}

fn first(results: &Results) -> Scored<'_> {
    results.runs().next().unwrap()
}

fn score(measure: Measure, facts: Facts, point: Improvement) -> Option<f64> {
    (measure.definition().score.of)(first(&of_points(facts, &[point])))
}

#[track_caller]
fn assert_near(found: Option<f64>, expected: f64) {
    assert!(found.is_some_and(|it| (it - expected).abs() < 1e-6), "{found:?} is not {expected}");
}

#[test]
fn every_score_of_a_plain_run_matches_its_definition() {
    let trace = [(0, 10.0), (11, -2.6), (31, -4.0 + 14e-10)];
    let trace = trace.map(|(call, objective)| Improvement { call, ..at(objective) });
    let results = of_traces(Some(known()), &[vec![at(-3.986)], trace.into(), vec![]]);
    let [run, better, skipped] = results.runs().collect::<Vec<_>>()[..] else { panic!() };
    assert_near(run.relative_accuracy(), 2.0);
    assert_near(run.total_decrease(), 13.986);
    assert_near(run.share(), 0.999);
    assert_near(run.gap_digits(), 3.0);
    assert_near(run.value_error(), 0.0028);
    assert_eq!((run.objective(), run.is_feasible()), (Some(-3.986), None));
    assert_near(run.anytime_digits(), 40.0 * 3.0 / 50.0);
    assert_near(better.anytime_digits(), (20.0 * 1.0 + 20.0 * 8.0) / 50.0);
    assert_eq!((skipped.objective(), skipped.anytime_digits()), (None, None));
    assert_near((Measure::Solved.definition().profiles[0].of)(run), -libm::log10(0.0028));
    assert_eq!(score(Measure::Solved, known(), at(-4.0 + 4.9e-4)), Some(1.0));
    assert_eq!(score(Measure::Solved, known(), at(-4.0 + 5.1e-4)), Some(0.0));
}

#[test]
fn digits_end_at_the_precision_of_what_is_known() {
    let gap = |facts, objective| score(Measure::Gap, facts, at(objective));
    assert_near(gap(known(), -4.0), -libm::log10(8.0 * f64::EPSILON * 4.0 / 14.0));
    assert_near(gap(Facts { optimum_precision: 14e-5, ..known() }, -4.0), 5.0);
    assert_near(gap(facts(Some(0.0)), 0.0), 16.0);
    assert_eq!(gap(known(), 11.0).map(f64::to_bits), Some(0));

    let accuracy = |facts, distance| {
        score(Measure::Accuracy, facts, Improvement { distance: Some(distance), ..at(0.0) })
    };
    assert_near(accuracy(known(), 0.0), 16.0);
    assert_near(accuracy(known(), 200.0), -1.0);
    assert_near(accuracy(constrained(known()), 200.0), 0.0);
    assert_eq!(accuracy(Facts { start_distance: Some(0.0), ..known() }, 1.0), None);
}

#[test]
fn where_the_start_is_optimal_the_share_is_whole_and_there_is_no_gap() {
    assert_eq!(score(Measure::Decrease, facts(Some(10.0)), at(10.0)), Some(1.0));
    assert_eq!(score(Measure::Gap, facts(Some(10.0)), at(10.0)), None);
    assert_eq!(score(Measure::Decrease, local(facts(Some(10.0))), at(3.0)), Some(0.0));
}

#[test]
fn the_lowest_f_of_two_or_more_solvers_stands_in_for_an_unknown_optimum() {
    let results = of_points(facts(None), &[at(-3.986), at(-4.0)]);
    let [run, lowest] = results.runs().collect::<Vec<_>>()[..] else { panic!() };
    assert_eq!(run.instance.reference_value(), Some(-4.0));
    assert_near(run.share(), 0.999);
    assert_near(run.gap_digits(), 3.0);
    assert_near(lowest.gap_digits(), 8.0);
    assert!(!lowest.is_solved());

    let alone = of_traces(Some(facts(None)), &[vec![at(-4.0)], vec![], vec![]]);
    assert_eq!((first(&alone).share(), first(&alone).gap_digits()), (Some(1.0), None));

    let share = |fall: f64| score(Measure::Decrease, facts(None), at(10.0 - fall * f64::EPSILON));
    assert_eq!((share(80.0), share(88.0)), (None, Some(1.0)));
}

#[test]
fn a_run_far_below_a_local_optimum_has_diverged_and_made_no_progress() {
    let results = of_points(local(known()), &[at(-4.0 - 5.1e-4), at(-4.0 - 14e-5), at(-4.0)]);
    let [diverged, below, exact] = results.runs().collect::<Vec<_>>()[..] else { panic!() };
    assert!(diverged.has_diverged() && !diverged.is_solved() && below.is_solved());
    for measure in Measure::ALL {
        assert_eq!((measure.definition().score.of)(diverged), Some(0.0));
    }
    assert_near(below.gap_digits(), 5.0);
    assert_near(exact.gap_digits(), 8.0);
    assert!(!known().has_diverged(at(-9.0)) && !local(facts(Some(0.0))).has_diverged(at(-1e-4)));
    let further = Improvement { distance: Some(200.0), ..at(-9.0) };
    assert_near(score(Measure::Accuracy, local(known()), further), -1.0);

    // A violation of 1e-8 may gain 1e7 * 5 * 1e-8.
    let has_diverged = |f| local(constrained(known())).has_diverged(violating(1e-8, f));
    assert!(!has_diverged(-4.5) && has_diverged(-4.501));
}

#[test]
fn with_constraints_the_gap_is_the_error_in_f_and_an_infeasible_point_has_nothing() {
    let points = [violating(1e-6, -3.95), violating(2e-6, -4.0), at(-4.0)];
    let results = of_points(constrained(known()), &points);
    let runs: Vec<_> = results.runs().collect();
    let [run, infeasible, exact] = runs[..] else { panic!() };
    assert_near(run.gap_digits(), 2.0);
    assert_near(run.share(), 0.99);
    assert_near(exact.gap_digits(), 6.0);
    for measure in Measure::ALL {
        assert_eq!((measure.definition().score.of)(infeasible), Some(0.0));
    }
    assert_eq!((infeasible.total_decrease(), infeasible.value_error()), (None, None));
    let violations = [known(), constrained(known())].map(|facts| facts.violation(points[1]));
    assert_eq!(violations, [None, Some(2e-6)]);
    let feasible = |runs| Feasible::of(runs).map(|it| (it.to_string(), it.is_all()));
    assert_eq!(feasible(&runs), Some(("2/3".into(), false)));
    assert_eq!(feasible(&runs[..1]), Some(("1/1".into(), true)));
    assert_eq!(feasible(&[]), None);

    let rough = Facts { optimum_precision: 5e-3, ..constrained(known()) };
    assert_near(score(Measure::Gap, rough.clone(), at(-4.0)), 3.0);
    assert_near(score(Measure::Gap, local(rough), at(-4.0)), 6.0);

    // F has had to rise, and the lowest feasible one stands in.
    let points = [at(19.2), at(19.0), violating(1.0, 0.0)];
    assert_near(first(&of_points(constrained(facts(None)), &points)).gap_digits(), 2.0);
}

#[test]
fn a_target_counts_the_digits_of_its_measure() {
    let is_met = |measure, digits, facts, f| Target { digits, measure }.is_met(&facts, at(f));
    for (measure, facts, digits) in [
        (Measure::Accuracy, known(), 2.0),
        (Measure::Accuracy, facts(Some(-4.0)), 3.0),
        (Measure::Gap, known(), 3.0),
        (Measure::Solved, known(), 2.55),
    ] {
        assert!(is_met(measure, digits - 0.01, facts.clone(), -3.986));
        assert!(!is_met(measure, digits + 0.01, facts, -3.986));
    }
    assert!(!is_met(Measure::Solved, 1.0, local(known()), -5.0));

    let target = Target { digits: 6.0, measure: Measure::Gap };
    assert!(target.is_out_of_reach(&Facts { optimum_precision: 14e-5, ..known() }));
    assert!(!target.is_out_of_reach(&known()));
}

#[test]
fn arrivals_count_the_misses_and_the_calls_of_the_others() {
    let target = Some(Target { digits: 3.0, measure: Measure::Gap });
    let runs = runs(&[at(-4.0), Improvement { call: 20, ..at(-4.0) }, at(0.0)].map(|it| vec![it]));
    let arrivals = |facts, runs: &[ArchivedRun]| {
        let instance = &InstanceResults::new(ID, Some(facts), target, 50, 3);
        let scored = runs.iter().map(|run| Scored { instance, entrant: 0, outcome: &run.outcome });
        Arrivals::of(&scored.collect::<Vec<_>>())
    };
    let all = arrivals(known(), &runs).unwrap();
    assert_eq!((all.reached, all.missed, all.mean_calls), (2, 1, Some(15.5)));
    assert!(arrivals(facts(None), &runs).is_none());
    let handicap = |runs| arrivals(known(), runs).unwrap().handicap();
    assert!(handicap(&runs[..1]) < handicap(&runs[1..2]) && handicap(&runs[1..2]) < all.handicap());
}

#[test]
fn a_mean_leaves_out_what_can_not_be_judged_and_counts_what_was_not_built_as_nothing() {
    let all = [
        of_points(known(), &[at(-4.0 + 14e-6)]),
        of_points(known(), &[at(-4.0 + 14e-6)]),
        of_points(facts(None), &[at(3.0)]),
        of_traces(None, &[vec![at(3.0)]]),
    ];
    let runs = all.each_ref().map(first);
    let overall = |measure: Measure, runs| measure.definition().score.overall(runs);
    assert_near(overall(Measure::Gap, &runs), 12.0 / 3.0);
    assert_near(overall(Measure::Decrease, &runs), (3.0 - 2e-6) / 4.0);
    assert_eq!((overall(Measure::Solved, &runs), overall(Measure::Gap, &[])), (Some(2.0), None));
    let value_digits = Measure::Solved.definition().profiles[0];
    assert_eq!(runs.map(|run| value_digits.applies(run.instance)), [true, true, false, true]);
}

#[test]
fn an_axis_says_what_the_gap_is_measured_against() {
    let axis = |facts| {
        Measure::Gap.definition().score.axis_on(&[first(&of_points(facts, &[at(0.0)])).instance])
    };
    assert!(axis(known()).contains("min F") && axis(facts(None)).contains("lowest F"));
    assert!(axis(constrained(known())).contains("infeasible"));
    let ordered = Measure::ALL.into_iter().filter(|it| it.definition().has_ties_ordered);
    assert!(ordered.eq([Measure::Solved, Measure::Gap]));
}

fn margin(measure: Measure, facts: Facts, points: [Improvement; 2]) -> f64 {
    let results = of_points(facts, &points);
    let marks: Vec<_> = results.runs().map(|run| Mark::of(run, measure)).collect();
    marks[0].margin_over(marks[1])
}

#[test]
fn runs_tie_only_within_the_rounding_of_what_their_scores_come_from() {
    let ties_up_to = |limit: f64, measure, facts: Facts, point: &dyn Fn(f64) -> Improvement| {
        let margin = |loss| margin(measure, facts.clone(), [point(0.0), point(loss)]);
        assert!(margin(0.9 * limit) == 0.0 && margin(1.1 * limit) > 0.0, "{measure:?}");
    };
    let away = |ratio: f64| Improvement { distance: Some(20.0 * ratio), ..at(0.0) };
    ties_up_to(1e-14 + 0.03e-12, Measure::Accuracy, known(), &|loss| away(0.03 + loss));
    ties_up_to(10e-14 + 0.3e-12, Measure::Gap, known(), &|loss| at(0.3 + loss));
    ties_up_to(10e-12, Measure::Decrease, known(), &|loss| at(0.3 + loss));
    ties_up_to(5e-14, Measure::Gap, constrained(known()), &|loss| at(-3.95 + loss));
    // The gap of 1 counts for 40 of the 50 calls.
    let limit = 1e-6 / 0.8 * std::f64::consts::LN_10;
    ties_up_to(limit, Measure::Anytime, known(), &|loss| at(-3.0 + loss));

    assert_near(Some(margin(Measure::Gap, known(), [at(-2.6), at(-3.986)])), -2.0);
    let points = [at(-3.95), violating(1.0, -3.95)];
    assert_near(Some(margin(Measure::Gap, constrained(known()), points)), 2.0);
    assert_eq!(margin(Measure::Solved, known(), [at(-4.0), at(0.0)]), 1.0);
    assert_eq!(Mark::of_calls(7).margin_over(Mark::of_calls(10)), 3.0);
}

#[test]
fn margins_that_cancel_but_for_rounding_have_a_mean_of_zero() {
    let net = |margins: &[f64]| net(margins.iter().copied());
    assert_eq!(net(&[3.0, -1.0, 7.0]), Some((3.0, 3)));
    assert_eq!(net(&[5.0, -5.0, 9e-12]), Some((0.0, 3)));
    assert_eq!(net(&[5.0, -5.0, 12e-12]), Some((12e-12 / 3.0, 3)));
    assert_eq!(net(&[]), None);
}
