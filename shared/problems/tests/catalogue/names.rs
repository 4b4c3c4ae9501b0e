use birook_problems::catalogue::{Options, PROBLEMS, build};
use birook_problems::{Layout, Picture};

use crate::PLAIN;

#[test]
fn every_spelling_gives_the_canonical_name() {
    let spellings: [(&str, &[&str]); 5] = [
        ("langford:3,15", &["L(3,15)", " l ( 3 , 15 ) ", "LANGFORD: 3, 15", "Langford(03,15)"]),
        ("sport:12", &["Sport(12)", "sport :12"]),
        ("qg3:9", &["QG3(9)", "QG 3 (9)"]),
        ("golomb:10", &["Golomb(10)"]),
        ("all-interval:8", &["All Interval(8)", "all_interval:8"]),
    ];
    for (name, texts) in spellings {
        texts.iter().for_each(|text| assert_eq!(build(text, PLAIN).unwrap().name, name));
    }
    PROBLEMS
        .iter()
        .for_each(|problem| assert_eq!(build(problem.example, PLAIN).unwrap().name, problem.example));
}

#[test]
fn a_bad_name_gets_its_cause_and_a_fix() {
    let cases = [
        ("langford:0,5", "K, the number of copies, must be a whole number from 1 to 4096, not \"0\""),
        ("langford:100,100", "keep K times M at most 4096"),
        ("sport:100000", "from 2 to 40, not \"100000\": write sport:N, as in sport:12"),
        ("langfrod:3,9", "did you mean langford"),
        ("langford:3", "too few sizes: write langford:K,M"),
        ("golomb", "too few sizes: write golomb:N[,L]"),
        ("queens:8,8", "too many sizes"),
        ("queens:1 2", "whole number"),
        ("queens:-4", "whole number"),
        ("queens:99999999999999999999999", "whole number"),
        ("golomb:5,", "L, the length"),
        ("", "unknown problem"),
        ("\u{1b}[2Jé:1", "unknown problem \"\\u{1b}[2Jé\""),
    ];
    for (text, expected) in cases {
        let message = build(text, PLAIN).unwrap_err().to_string();
        assert!(message.contains(expected), "{text}: {message}");
    }
    assert!(build(&"é".repeat(100_000), PLAIN).unwrap_err().to_string().len() < 400);
}

#[test]
fn the_largest_instances_are_valid_models() {
    let largest = "langford:2,2048 langford:3,1365 langford:4096,1 sport:40 sport:39 qg3:32 golomb:40 golomb:40,4095 \
                   magic:64 queens:2048 all-interval:2048 costas:200 latin:150";
    for name in largest.split_whitespace() {
        let instance = build(name, Options { break_symmetry: true, strengthen: true }).unwrap();
        assert_eq!(instance.model.validate(), Ok(()), "{name}");
    }
}

#[test]
fn solutions_read_as_people_write_them() {
    let text = |layout: Layout, values: &[i64]| layout.draw(values).to_string();
    assert_eq!(text(Layout::Places { copies: 2 }, &[3, 5, 1, 4, 2, 6]), "2 3 1 2 1 3");
    assert_eq!(text(Layout::Square, &[1, 20, 3, 4]), " 1 20\n 3  4");
    assert_eq!(text(Layout::Board, &[2, 1]), ". #\n# .");
    assert_eq!(text(Layout::Ruler { marks: 3 }, &[1, 3, 2]), "0 1 3\n||-|");
    let season = "        period 1\nweek 1     1 v 2\nweek 2     1 v 3";
    assert_eq!(text(Layout::Tournament { periods: 1 }, &[1, 2, 1, 3]), season);
}

#[test]
fn values_that_do_not_fit_a_layout_are_listed() {
    let values = [i64::MIN, 0, i64::MAX];
    let layouts = [0, 1, usize::MAX]
        .into_iter()
        .flat_map(|size| [Layout::Places { copies: size }, Layout::Tournament { periods: size }]);
    for layout in
        layouts.chain([Layout::Square, Layout::Board, Layout::Ruler { marks: 0 }, Layout::Ruler { marks: 9 }])
    {
        assert_eq!(layout.draw(&values), Picture::Sequence { items: values.to_vec() });
    }
}
