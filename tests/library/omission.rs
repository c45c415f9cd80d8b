//! Labels that are left out, when that is asked.

use fastrand::Rng;
use kurbo::Point;
use serde_json::Value;

use crate::{Run, dot, figure, numbers, run};

fn crowd(seed: u64, more: impl Fn(usize) -> &'static str) -> String {
    let mut rng = Rng::with_seed(seed);
    let town = |nth| dot(&format!("Town {nth}"), 170.0 + 60.0 * rng.f64(), 130.0 + 40.0 * rng.f64(), more(nth));
    figure(&(0..40).map(town).collect::<String>())
}

fn omitted(result: &Run) -> &[Value] {
    result.report["omitted"].as_array().unwrap()
}

fn length(label: &Value) -> f64 {
    let points =
        label["leader"].as_array().into_iter().flatten().map(|it| Point::from(<(f64, f64)>::from(numbers(it))));
    points.collect::<Vec<_>>().windows(2).map(|ends| ends[0].distance(ends[1])).sum()
}

#[test]
fn no_leader_is_longer_than_asked_and_every_label_is_drawn_or_listed() {
    for seed in 0..20 {
        let (mode, ems) = (["", "callouts=off", "angle=0,180", "strict=true"][seed % 4], [0.0, 2.0, 4.0][seed % 3]);
        let result = run(&crowd(seed as u64, |_| ""), &format!("font-size=10 longest-leader={ems} effort=0.2 {mode}"));
        assert!(result.labels().iter().all(|label| length(label) <= 10.0 * ems + 0.01), "seed {seed}");
        assert!(!omitted(&result).is_empty() && omitted(&result).len() + result.labels().len() == 40);
        assert_eq!(result.each("annotate-label", "class").len(), result.labels().len());
    }
}

#[test]
fn longer_leaders_let_more_labels_in_and_without_a_limit_all_are() {
    let count = |words: &str| run(&crowd(1, |_| ""), &format!("font-size=10 {words}")).labels().len();
    let counts = ["longest-leader=0", "longest-leader=3", "longest-leader=6", ""].map(count);
    assert!(counts.is_sorted_by(|fewer, more| fewer < more) && counts[3] == 40, "{counts:?}");
}

#[test]
fn what_matters_most_is_kept() {
    for seed in 0..4 {
        let svg = crowd(seed, |nth| if nth % 10 == 0 { r#"data-priority="20""# } else { "" });
        let result = run(&svg, "font-size=10 longest-leader=6");
        assert!(["Town 0", "Town 10", "Town 20", "Town 30"].iter().all(|name| result.texts().contains(name)));
    }
}

#[test]
fn with_no_leaders_the_most_labels_that_fit_are_proven() {
    let row: String =
        (0..3).map(|nth| dot("Name", f64::from(100 + 20 * nth), 100.0, r#"data-label-size="30 10""#)).collect();
    let result = run(&figure(&row), "strict=true positions=ne longest-leader=0");
    assert!(result.report["optimal"] == true && result.labels().len() == 2 && omitted(&result)[0]["text"] == "Name");
}
