//! Columns that hold more than numbers.

use crate::Parameters;

const MIXED: &str = "\
name,n,smoker,seen,colour,y
Al,1,yes,2024-02-28,red,5
Bo,2,No,2024-03-01 12:00,blue,6
Cy,3,yes,2024-02-27,green,7
Di,4,no,2025-02-27,red,8
Ed,5,no,2024-02-27,red,9
Fay,6,no,2024-02-27,blue,9
";

#[test]
fn booleans_dates_and_categories_become_features_and_each_is_remarked_on() {
    let (samples, remarks) = Parameters::default().parse(MIXED).unwrap();
    let rows: Vec<_> = samples.iter().take(4).map(|(features, _)| features).collect();
    let expected = [
        [1.0, 1.0, 1.0, 0.0, 1.0],
        [2.0, 0.0, 3.5, 0.0, 0.0],
        [3.0, 1.0, 0.0, 1.0, 0.0],
        [4.0, 0.0, 366.0, 0.0, 1.0],
    ];
    assert_eq!(rows, expected);
    let expected = [
        "column `name` names the rows, and is left out",
        "column `smoker` holds booleans, with 1 for `yes`",
        "column `seen` holds dates, as days since the earliest",
        "column `colour` holds categories, as 2 indicators, in order and with none for `blue`",
        "the fit is of column `y` to 5 features",
    ];
    assert_eq!(remarks, expected);
}

#[test]
fn dates_read_alike_in_each_format() {
    for [early, late] in [
        ["31.01.2024", "01.03.2024"],
        ["1/31/2024", "3/1/2024"],
        ["31/01/2024 08:00", "01/03/2024 08:00"],
        ["2024-01-31T23:00:00-01:00", "2024-03-02T00:00:00Z"],
        ["31-Jan-2024", "1-Mar-2024"],
        ["2024-04", "2024-05"],
    ] {
        let text = format!("a,when,y\n1,{late},2\n3,{early},4\n");
        assert_eq!(Parameters::default().parse(&text).unwrap().0.features, [1.0, 30.0, 3.0, 0.0]);
    }
}

#[test]
fn features_are_chosen_in_their_order_even_if_they_look_like_labels() {
    let choose = |names: &str| Parameters { features: Some(names.into()), ..Parameters::default() };
    let text = "date,a,y\n2024-01-01,5,1\n2024-01-03,6,2\n";
    assert_eq!(choose("a, date").parse(text).unwrap().0.features, [5.0, 0.0, 6.0, 2.0]);
    assert!(choose("a,2").parse(text).unwrap_err().cause.contains("stands twice"));
}

#[test]
fn every_bad_column_is_named_at_once_and_missing_cells_can_be_dropped() {
    let text = "a,b,kind,y\n1,2,u,3\nNA,5,v,6\n7,,u,9\n1,1,?,1\n2,3,v,4\n2,2,u,2\n";
    let cause = Parameters::default().parse(text).unwrap_err().cause;
    for part in ["`NA` in column `a`", "line 4, the cell in column `b`", "line 5, `?`", "drop"] {
        assert!(cause.contains(part), "{cause}");
    }
    let dropping = Parameters { missing: "drop".into(), ..Parameters::default() };
    let (samples, remarks) = dropping.parse(text).unwrap();
    assert_eq!(samples.responses, [3.0, 4.0, 2.0]);
    assert!(remarks.contains(&"3 of 6 rows are dropped for a missing cell".to_owned()));
}

#[test]
fn categories_have_a_limit() {
    let rows: String = (0..303).map(|i| format!("{i},k{},1\n", i % 101)).collect();
    let cause = Parameters::default().parse(&format!("a,kind,y\n{rows}")).unwrap_err().cause;
    assert!(cause.contains("is one of 101 categories, over the limit of 100"), "{cause}");
}

#[test]
fn a_row_of_sums_under_any_name_and_a_row_made_a_comment_are_remarked_on() {
    let text = "name,a,y\nAl,5,1\n#Bo,7,2\nCy,4,3\nDi,9,4\nYhteensä,18,8\n";
    let (_, remarks) = Parameters::default().parse(text).unwrap();
    assert!(remarks[0].starts_with("`#` makes a comment of 1 row, from line 3"), "{remarks:?}");
    assert!(remarks[1].starts_with("the last row is the sum"), "{remarks:?}");
}
