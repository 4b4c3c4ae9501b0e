use std::collections::BTreeSet;

use crate::harness::{Cluster, birook};

/// Checks that the quick cells have their reference counts, and that every table has such cells.
fn assert_reference_counts(venue: [&str; 2]) {
    let mut checked = BTreeSet::new();
    for (tables, most_fails) in [("3,6-13", 500), ("4", 2300), ("5", 11_700)] {
        let flags = ["reproduce", "--json", "--table", tables, "--max-fails", &most_fails.to_string()];
        for cell in birook(&[&flags[..], &venue].concat()).success().json().as_array().unwrap() {
            if cell["reference_fails"].as_u64().is_some_and(|fails| fails <= most_fails) {
                assert_eq!(cell["fails"], cell["reference_fails"], "{cell}");
                assert_eq!(cell["matches_reference"], true, "{cell}");
                assert_eq!(cell["reason"].is_null(), cell["fails"] == cell["paper_fails"], "{cell}");
                checked.insert(cell["table"].as_u64().unwrap());
            } else {
                assert!(cell["verdict"] == "not-run" && cell["fails"].is_null(), "{cell}");
            }
        }
    }
    assert_eq!(checked, (3..=13).collect());
}

#[test]
fn the_quick_cells_of_every_table_have_the_reference_counts_on_one_thread() {
    assert_reference_counts(["--threads", "1"]);
}

#[test]
fn the_quick_cells_of_every_table_have_the_reference_counts_on_a_cluster() {
    let cluster = Cluster::start();
    let _workers = [cluster.worker("a"), cluster.worker("b")];
    assert_reference_counts(["--access", cluster.access_file().to_str().unwrap()]);
}

#[test]
fn a_table_marks_what_differs_and_what_was_not_run() {
    let text = birook(&["reproduce", "--table", "6,10", "--max-fails", "100"]).success().stdout;
    for words in
        ["Table 6.", "QG3(7)", "SD²(p+d)", "†59", "(†) The paper does not say", "not run", "--dashes"]
    {
        assert!(text.contains(words), "{words} in {text}");
    }
}

#[test]
fn a_cell_past_the_time_limit_is_unfinished() {
    let cells =
        birook(&["reproduce", "--table", "10", "--dashes", "--time-limit", "20ms", "--json"]).exits(3).json();
    let last = cells.as_array().unwrap().last().unwrap();
    assert!(
        last["verdict"] == "unfinished" && last["complete"] == false && last["matches_reference"].is_null()
    );
}

#[test]
fn only_the_tables_of_experiments_are_offered() {
    birook(&["reproduce", "--table", "2"]).exits(2).says(&["Tables 3 to 13"]);
}
