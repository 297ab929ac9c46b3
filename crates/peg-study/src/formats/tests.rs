//! Reports of given numbers, in each format.

use std::time::Duration;

use serde_json::{Value, json};

use crate::counting::{Counts, Tally};
use crate::report::{Extent, Outcome, Report};
use crate::timing::Timing;

fn timed(name: &str, file: &str, speeds: &[f64]) -> Outcome {
    let tally = Tally { counts: Counts { questions: 8, hits: 2, entries: 6 }, ..Tally::default() };
    let slowest = Some((file.into(), Duration::from_millis(250)));
    Outcome::new(name.into(), tally, Timing { speeds: speeds.into(), slowest })
}

fn report(outcomes: Vec<Outcome>, rounds: usize) -> Report {
    Report::new(outcomes, Extent { texts: 2, bytes: 9_000_000, rounds, syntax_errors: Vec::new() })
}

#[test]
fn the_table_ranks_and_judges() {
    let tally = Tally { gave_up: vec!["deep".into()], ..Tally::default() };
    let outcomes = vec![
        Outcome::new("none".into(), tally, Timing::default()),
        timed("base", "a", &[10.0, 20.0, 10.0, 20.0, 10.0, 20.0, 10.0]),
        timed("twin", "a", &[11.0, 19.0, 11.0, 19.0, 11.0, 19.0, 11.0]),
        timed("fast", "b", &[20.0, 40.0, 20.0, 40.0, 20.0, 40.0, 30.0]),
    ];
    let expected = "\
2 files, 9000000 bytes, 7 rounds

strategy  MB/s  least  greatest  ratio to base  least  greatest  wins  verdict
fast      30.0   20.0      40.0           2.00   2.00      3.00     7  faster than twin
twin      11.0   11.0      19.0           1.10  0.950      1.10     4  noise against base
base      10.0   10.0      20.0           1.00   1.00      1.00     -
none         -      -         -              -      -         -     -  not comparable: gave up on 1 file

strategy  questions  hits  hit rate  entries  slowest ms  slowest file
fast              8     2     25.0%        6         250  b
twin              8     2     25.0%        6         250  a
base              8     2     25.0%        6         250  a
none              0     0         -        0           -  -

A win is a round more than 2% faster than the next strategy. \"Faster\" takes 7 wins of 7.
";
    assert_eq!(report(outcomes, 7).to_string(), expected);
}

#[test]
fn names_are_escaped_in_every_format() {
    let (name, file) = ("<a>&\"b\",\u{1b}", "c\\\nd");
    let report = report(vec![timed(name, file, &[1.0, 3.0])], 2);

    let json: Value = serde_json::from_str(&report.to_json()).unwrap();
    let row = &json["strategies"][0];
    assert_eq!(json!([row["strategy"], row["slowest_file"], row["speeds"]]), json!([name, file, [1.0, 3.0]]));

    let expected = "\"<a>&\"\"b\"\",\u{1b}\",2.0,1.0,3.0,1.0,1.0,1.0,last,,,8,2,6,0,0,\"c\\\nd\",0.25\n";
    assert_eq!(report.to_csv().split_once('\n').unwrap().1, expected);

    let svg = report.to_svg();
    assert!(svg.contains(">&lt;a&gt;&amp;\"b\",\u{fffd}</text>"), "{svg}");
    assert_eq!(svg.matches("<circle").count(), 2);

    assert!(!report.to_string().contains('\u{1b}'));
}
