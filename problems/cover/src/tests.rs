use proxhost_checks::{
    assert_close, assert_seed_decides_instance, assert_survives_extreme_points, damaged_copies,
    evaluate, random_points, tangents_stay_below,
};

use super::*;

const BY_ROWS: &str = " 3 4\n 2 3 4 6\n 3\n 1 3 4\n 3\n 1 2 4\n 3\n 2 3 4\n";
const BY_COLUMNS: &str = "3 4\n2 2 1 2\n3 2 2 3\n4 2 3 1\n6 3 1 2 3\n";

#[test]
fn the_bound_is_the_least_lagrangian_of_any_choice_of_columns() {
    let columns: [(f64, &[usize]); 4] =
        [(2.0, &[0, 1]), (3.0, &[1, 2]), (4.0, &[0, 2]), (6.0, &[0, 1, 2])];
    let covering = or_library::parse(BY_ROWS).unwrap();
    for u in random_points(3, 0.0..3.0, 1).take(100) {
        let lagrangian = |choice: u32| {
            let chosen = (0..4).filter(|j| choice >> j & 1 == 1).map(|j| columns[j]);
            let times_covered = |i| chosen.clone().filter(|(_, rows)| rows.contains(&i)).count();
            let excess = [0, 1, 2].map(|i| times_covered(i) as f64 - 1.0);
            let cost: f64 = chosen.clone().map(|(cost, _)| cost).sum();
            (cost - (0..3).map(|i| u[i] * excess[i]).sum::<f64>(), excess)
        };
        let (least, excess) = (0..16).map(lagrangian).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        let mut slopes = [0.0; 3];
        assert_close(covering.negated_bound(&u, &mut slopes), -least, 1e-14);
        assert_eq!(slopes, excess);
    }
}

#[test]
fn the_groups_add_up_to_the_whole_which_they_leave_as_it_is() {
    let build = |groups| Cover::build(&Parameters { groups, ..Parameters::default() }, 1).unwrap();
    for (groups, count) in [(1, 2), (7, 8), (1000, 251)] {
        let (mut instance, mut other) = (build(groups), build(100));
        assert_eq!(instance.parts, count);
        for u in random_points(50, 0.0..20.0, 1).take(20) {
            let (mut parts, mut slopes) = (Parts::new(count), [0.0; 50]);
            instance.function.parts(&u, &mut parts).unwrap();
            let whole = evaluate(&mut instance, &u);
            assert_close(parts.sum(&mut slopes).unwrap(), whole.0, 1e-12);
            assert_eq!(whole.1, slopes);
            assert_eq!(whole, evaluate(&mut other, &u));
        }
    }
}

#[test]
fn a_group_has_what_its_own_columns_gain() {
    let mut parts = Parts::default();
    or_library::parse(BY_ROWS).unwrap().push_groups(2, &[3.0, 1.0, 1.5], &mut parts);
    let parts: Vec<_> = parts.iter().map(|it| (it.value, it.columns, it.entries)).collect();
    assert_eq!(parts[0], (2.5, &[0, 1, 2][..], &[2.0, 1.0, 1.0][..]));
    assert_eq!(parts[1], (0.0, &[][..], &[][..]));
}

#[test]
fn both_layouts_give_the_same_problem() {
    for text in [BY_COLUMNS, &BY_ROWS.replace('\n', ""), &BY_ROWS.replace(' ', "\n")] {
        assert_eq!(or_library::parse(text).unwrap(), or_library::parse(BY_ROWS).unwrap());
    }
}

#[test]
fn a_file_that_fits_both_layouts_needs_to_be_told() {
    let text = "2 2\n5 1 1\n2 1 2\n";
    assert!(or_library::parse(text).unwrap_err().cause.contains("set `layout`"));
    let read_by = |layout: &str| {
        let parameters = Parameters { layout: Some(layout.into()), ..Parameters::default() };
        parameters.parse(text).unwrap()
    };
    assert_eq!(read_by("rows"), or_library::parse_rows(text).unwrap());
    assert_eq!(read_by("columns"), or_library::parse_columns(text).unwrap());
}

#[test]
fn a_fault_names_its_line_and_cause() {
    for (text, start) in [
        ("", "f: the file is empty"),
        ("1000001 4", "f:1: `1000001` can't be the number of rows"),
        ("3 4\n2 3 x 6", "f:2: `x` is not a number, where the cost of column 3"),
        (&BY_ROWS[..BY_ROWS.len() - 3], "f:8: the file ends before a column that covers row 3"),
        (&BY_ROWS.replace("1 2 4", "1 2 5"), "f:6: `5` can't be a column that covers row 2"),
        (&BY_ROWS.replace("3\n 1 3 4", "0"), "f:3: `0` can't be the number of columns that cover"),
        (&format!("{BY_ROWS}7"), "f:9: `7` follows the last of the 3 rows"),
        (&BY_COLUMNS.replace("3 4", "4 4"), "f: no column covers row 4"),
    ] {
        let message = or_library::parse(text).unwrap_err().in_file("f");
        assert!(message.starts_with(start), "{message}");
    }
}

#[test]
fn no_damage_to_a_file_causes_a_panic() {
    for text in [BY_ROWS, BY_COLUMNS] {
        let copies = damaged_copies(text, 1).take(5000);
        let values = copies.filter_map(|text| or_library::parse(&text).ok()).map(|covering| {
            let u = vec![2.0; covering.row_count];
            assert!(covering.negated_bound(&u, &mut u.clone()).is_finite());
        });
        assert!((100..4000).contains(&values.count()));
    }
}

#[test]
fn drawn_instances_are_bounded_convex_seeded_and_sturdy() {
    let parameters = Parameters { n: Some(40), ..Parameters::default() };
    let mut instance = Cover::build(&parameters, 1).unwrap();
    assert_eq!(instance.bounds, Some(Bounds::nonnegative(40)));
    assert!(instance.convex && tangents_stay_below(&mut instance));
    assert_survives_extreme_points(&mut instance);
    assert_seed_decides_instance::<Cover>(&parameters);
}
