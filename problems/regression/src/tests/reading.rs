use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::with_loss;
use crate::Parameters;
use crate::samples::Samples;

const SAVED: &[&str] = &[
    "a,b,y\n1.5,-2,3\n4,1250.5,6\n7,8,9\n",
    "1.5,-2,3\n4,1250.5,6\n7,8,9",
    "a, b, y\n1.5, -2, 3,\n4, 1.2505e3, 6,\n7, 8, 9,\n",
    "sep=;\na;b;y\n1,5;−2;3\n4;1.250,5;6\n7;8;9\n",
    "a\tb\ty\n1,5\t-2\t3\n4\t1 250,5\t6\n7\t8\t9\n",
    "Run 7 of the 3 trials\n  a   b  y\n1,5  -2  3\n  4 1250,5 6\n  7\t8  9\n",
    "| a | b | y |\n|---|---|---|\n| 1.5 | -2 | 3 |\n| 4 | 1250.5 | 6 |\n| 7 | 8 | 9 |\n",
    "\"a, in m\",\"b\nin kg\",y\n\"1,5\",\"-2\",\"3\"\n4,\"1250,5\",6\n7,8,9\n",
    "a,b,y\n1.5,-2,3\n4,\"1,250.5\",6\n7,8,9\n\nSource: trial 7",
    "5\" disks, sold,,\nYear,2024\n,,\na,b,y\n1.5,-2,3\n,,\n\n4,1250.5,6\n# 1,1,1\n7,8,9\n",
    ",,a,b,y\n,,1.5,-2,3\n,,4,1250.5,6\n,,7,8,9\n",
    "# a b y\n1.5 -2 3\n4 1250.5 6\n7 8 9\n",
    "a,b,y\n1.5,-2,3\na,b,y\n4,1250.5,6\n7,8,9\n",
    ",a,b,y\n5,1.5,-2,3\n0,4,1250.5,6\n2,7,8,9\n",
    ",0,1,2\n0,1.5,-2,3\n1,4,1250.5,6\n2,7,8,9\n",
    "#,a,b,y\n1,1.5,-2,3\n2,4,1250.5,6\n3,7,8,9\n",
    "Nr;a;b;y\n1;1,5;-2;3\n2;4;1250,5;6\n3;7;8;9\n",
    "\"a\" \"b\" \"y\"\n\"1\" 1.5 -2 3\n\"2\" 4 1250.5 6\n\"3\" 7 8 9\n",
    "road\ta\tb\ty\nRoute 66\t1.5\t-2\t3\nRoute 1\t4\t1250.5\t6\nA 9\t7\t8\t9\n",
    "id,day,a,b,y\n17,2024-01-31,1.5,-2,3\n4,2024-02-01,4,1250.5,6\n9,2024-02-02,7,8,9\n",
    "Date,ID,a,b,y\n45322,17,1.5,-2,3\n45323,4,4,1250.5,6\n45324,9,7,8,9\n",
    ",Unnamed: 0,a,b,y\n0,0,1.5,-2,3\n1,1,4,1250.5,6\n2,2,7,8,9\n",
    "name,a,b,y\n#1,1.5,-2,3\n#2,4,1250.5,6\n#3,7,8,9\n",
    "name,a,b,y\nAl,1.5,-2,3\n#2,4,1250.5,6\nCy,7,8,9\n",
    "a,b,y,id\n1.5,-2,3,10\n4,1250.5,6,20\n7,8,9,30\n",
    "a,name,b,y\n1.5,Al,-2,3\n4,Bo,1250.5,6\n7,Cy,8,9\n",
];

fn expected() -> Samples {
    let features = vec![1.5, -2.0, 4.0, 1250.5, 7.0, 8.0];
    Samples { width: 2, features, responses: vec![3.0, 6.0, 9.0] }
}

fn read(parameters: &Parameters, text: &str) -> Result<Samples, String> {
    parameters.parse(text).map(|(samples, _)| samples).map_err(|fault| fault.in_file("t"))
}

#[track_caller]
fn assert_refused(parameters: &Parameters, cases: &[(&str, &str)]) {
    for (text, cause) in cases {
        let read = read(parameters, text);
        assert!(read.as_ref().is_err_and(|error| error.starts_with(cause)), "{cause}: {read:?}");
    }
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    for text in SAVED {
        assert_eq!(read(&Parameters::default(), text), Ok(expected()), "{text}");
    }
}

#[test]
fn a_damaged_table_gets_the_line_and_the_cause() {
    let cases = [
        ("", "t: it holds no rows of numbers"),
        ("a,b,y\n", "t: it holds no rows of numbers"),
        ("y\n1\n2\n", "t: a fit needs a column of numbers beside the response"),
        ("a,b,y\n1,2,3\n4,,6\n", "t:3: the cell in column `b` is empty"),
        ("a,b,y\n1,2,\n4,5,\n7,8,9\n", "t:2: the cell in column `y` is empty"),
        ("4\t\t6\n1\t2\t3\n", "t:1: the cell in column 2 is empty"),
        (
            "a,b,y\n1,2,3\n4,5",
            "t:3: this row has 2 cells, but the table has 3 columns. Is the file",
        ),
        ("s,b,y\nAl,2,3\nBo,4,5\nC", "t:4: this row has 1 cell,"),
        ("a,b,y\n1,2,3\n4,5,\"6", "t:3: a quote is not closed. Is the file cut off?"),
        ("1,2\n4,5,6\n7,8,9\n", "t:1: this row has 2 cells"),
        ("a,b,y\n1,2,3\n4,5,6,7\n1,2,3\n", "t:3: this row has 4 cells"),
        ("a,b,y\n?,?,3\n4,5,6\n7,8,9\n", "t:2: `?` in column `a` is not a number"),
        ("a,b,y\nNA,NA,NA\n4,5,6\n", "t:2: `NA` in column `a` is not a finite number"),
        ("Al 2 3\nBo 4 5\nCy NA NA\n", "t:3: `NA` in column 2 is not a finite number"),
        ("a,b,y\n1,2,3\n#N/A,5,6\n", "t:3: `#N/A` in column `a` is not a finite number"),
        ("a,b,y\n1,2,3\n4,1e101,6\n", "t:3: `1e101` in column `b` is beyond the limit"),
        ("a;y\n1.5;2\n2,5;3\n", "t:3: `2,5` in column `a` mixes decimal points"),
        ("a;y\n1,234;2\n5;3\n", "t:2: `1,234` in column `a` may have a decimal mark"),
        ("a;y\n980;2\n1.250;3\n", "t:3: `1.250` in column `a` may have a decimal mark"),
        ("a\ty\n1.250\t2\n2,5\t3\n", "t:2: `1.250` in column `a` may have a decimal mark"),
        ("a,y\n1,5,2,5\n3,5,4,5\n", "t:1: the header has 2 names, but most rows have 4 cells"),
        ("p,b,y\n$5,2,3\n$6,5,6\n", "t:2: `$5` in column `p` is not a number"),
        ("a,y\n1,red\n2,blue\n", "t:2: `red` in column `y` is no response"),
        ("a,b,y\n5,2,1\n7,1,2\n#####,8,3\n", "t:4: `#####` in column `a` is not a number"),
        ("s,b,y\nAl,2,3\nBo,4,5\nAll,3,4\n", "t:4: `All` in column `s` sums up the rows"),
        ("s,b,y\nAl,2,3\nSubtotal,2,3\nBo,4,5\n", "t:3: `Subtotal` in column `s` sums up"),
        ("a,d,y\n1,1/2/2024,3\n4,3/4/2024,6\n", "t:2: `1/2/2024` in column `d` may have the day"),
        ("s,b,y\nAl,2,3\nBo,4,5\nTotal,6,8\n", "t:4: `Total` in column `s` sums up the rows"),
        ("a,lap,y\n1,1:30,3\n4,1:45,6\n", "t:2: `1:30` in column `lap` is not a number"),
        ("1 1:0.5 2:3\n0 1:2 2:4\n", "t:1: `1:0.5` in column 2 is not a number"),
    ];
    assert_refused(&Parameters::default(), &cases);
}

#[test]
fn a_doubtful_header_or_index_is_left_to_the_user() {
    let auto = Parameters::default;
    let numbered = "0,1,2\n1.5,-2,3\n4,1250.5,6\n7,8,9\n";
    let indexed = "1,1.5,-2,3\n2,4,1250.5,6\n3,7,8,9\n";
    let doubts = [(numbered, "t:1: `0,1,2` may number"), (indexed, "t:1: the first column counts")];
    assert_refused(&auto(), &doubts);
    assert_eq!(read(&Parameters { header: Some(true), ..auto() }, numbered), Ok(expected()));
    assert_eq!(read(&Parameters { index: Some(true), ..auto() }, indexed), Ok(expected()));
    let repeated = read(&Parameters { header: Some(true), ..auto() }, "0,1\n5,3\n0,1\n");
    assert_eq!(repeated.unwrap().responses, [3.0, 1.0]);
    let plain = Parameters { header: Some(false), index: Some(false), ..auto() };
    assert_eq!(read(&plain, numbered).unwrap().responses, [2.0, 3.0, 6.0, 9.0]);
    assert_eq!(read(&plain, indexed).unwrap().width, 3);
}

#[test]
fn a_mark_before_three_digits_is_read_as_the_table_or_the_user_says() {
    let first = |decimal: Option<&str>, text| {
        let parameters = Parameters { decimal: decimal.map(Into::into), ..Parameters::default() };
        read(&parameters, text).unwrap().features[0]
    };
    assert_eq!(first(None, "1.250,2\n980,3\n"), 1.25);
    assert_eq!(first(None, "1.250;2\n0.5;3\n"), 1.25);
    assert_eq!(first(None, "1.250;2,5\n2.310,5;3\n"), 1250.0);
    assert_eq!(first(None, "1.250;2\n1.000.000;3\n"), 1250.0);
    assert_eq!(first(Some("comma"), "1.250;2\n980;3\n"), 1250.0);
    assert_eq!(first(Some("comma"), "1,250;2\n980;3\n"), 1.25);
    assert_eq!(first(Some("point"), "1,250;2\n980;3\n"), 1250.0);
}

#[test]
fn a_label_by_name_can_be_kept_and_a_category_is_no_total() {
    let text = "date,grade,y\n45322,average,3\n45323,average,6\n";
    let parameters =
        Parameters { index: Some(false), ignore: Some("grade".into()), ..Parameters::default() };
    assert_eq!(read(&parameters, text).unwrap().features, [45322.0, 45323.0]);
}

#[test]
fn columns_are_chosen_by_name_or_number() {
    let text = "Y,a,kind,b,note\n3,1.5,x,-2,\n6,4,x,1250.5,odd\n9,7,z,8,\n";
    let choose = |target: &str, ignore: &str| Parameters {
        target: Some(target.into()),
        ignore: Some(ignore.into()),
        ..Parameters::default()
    };
    assert_eq!(read(&choose("y", "kind, note"), text), Ok(expected()));
    assert_eq!(read(&choose("1", "3,5"), text), Ok(expected()));
    let misspelt = "t: in `ignore`, unknown column `knid`; did you mean `kind`?";
    assert_refused(&choose("y", "knid"), &[(text, misspelt)]);
    let twice = "t: in `target`, columns 1 and 2 are both `y`";
    assert_refused(&choose("y", "3"), &[("y,y,b\n1,2,3\n", twice)]);
}

#[test]
fn the_larger_of_two_labels_is_the_positive_class() {
    let hinge = with_loss("hinge");
    for [low, high] in [["0", "1"], ["-1", "+1"], ["9", "10"], ["benign", "Malignant"]] {
        let samples = read(&hinge, &format!("a,y\n5,{high}\n3,{low}\n4,{high}\n")).unwrap();
        assert_eq!(samples.responses, [1.0, -1.0, 1.0]);
    }
    let cases = [
        ("a,y\n5,1\n3,1.0\n", "t:2: `1` in column `y` is the only label"),
        ("a,y\n5,M\n3,B\n4,X\n", "t:4: `X` in column `y` is a third label after `M` and `B`"),
        ("a,y\n5,M\n3,\n4,M\n", "t:3: the cell in column `y` is empty"),
    ];
    assert_refused(&hinge, &cases);
}

#[test]
fn a_table_beyond_the_limits_is_refused() {
    let (wide, long) = ("1,".repeat(100_001), "\n".repeat(5_000_001));
    let cases = [
        (&*wide, "t: it has more than the limit of 100000 columns"),
        (&*long, "t: it has more than the limit of 5000000 lines"),
        (&("a,".repeat(5000) + &format!("\n1,2{}", ",".repeat(5000)).repeat(2001)), "t: 2001 rows"),
    ];
    assert_refused(&Parameters::default(), &cases);
}

#[test]
fn no_edit_of_a_table_makes_the_reader_panic() {
    let pieces =
        ["", ",", ";", "\t", " ", "\n", "\"", "'", "#", "|", ".", "-", "0", "1", "é", "NA"];
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut accepted = 0;
    for _ in 0..10_000 {
        let mut text: Vec<String> =
            SAVED.choose(&mut rng).unwrap().chars().map(String::from).collect();
        for _ in 0..rng.random_range(1..8) {
            let place = rng.random_range(0..text.len());
            text[place] = (*pieces.choose(&mut rng).unwrap()).into();
        }
        text.truncate(rng.random_range(0..3 * text.len()));
        let mut maybe = || [None, None, Some(true), Some(false)][rng.random_range(0..4)];
        let parameters = Parameters {
            header: maybe(),
            index: maybe(),
            target: maybe().map(|by_name| if by_name { "a" } else { "1" }.into()),
            ..with_loss(if maybe() == Some(true) { "hinge" } else { "minimax" })
        };
        if let Ok((Samples { width, features, responses }, _)) = parameters.parse(&text.concat()) {
            assert!(!features.is_empty() && features.len() == width * responses.len());
            assert!(features.iter().chain(&responses).all(|value| value.is_finite()));
            accepted += 1;
        }
    }
    assert!(accepted > 100);
}
