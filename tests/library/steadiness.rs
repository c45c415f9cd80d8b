//! A small edit makes a small change.

use fastrand::Rng;
use kurbo::{Rect, Vec2};

use crate::{Run, figure, options, rect, run_with};

const EM: f64 = 9.0;

/// A disc with so many rings that no label can stand on it.
fn drawing() -> String {
    let ring = |nth: u32| format!(r#"<circle cx="200" cy="150" r="{}" fill="none" stroke="navy"/>"#, 5 * nth);
    figure(&format!(r#"<circle cx="200" cy="150" r="90" fill="tan"/>{}"#, (1..=18).map(ring).collect::<String>()))
}

/// Points within `reach` of its middle.
fn rows(seed: u64, count: usize, reach: f64) -> Vec<String> {
    let mut rng = Rng::with_seed(seed);
    let row = |at: usize| {
        let away = Vec2::from_angle(std::f64::consts::TAU * rng.f64()) * reach * rng.f64().sqrt();
        format!("{:.1},{:.1},{} {at}\n", 200.0 + away.x, 150.0 + away.y, ["Rim", "Gasket", "Outer seal"][at % 3])
    };
    (0..count).map(row).collect()
}

fn labelled(rows: &[String]) -> Run {
    run_with(&drawing(), &options(&format!("font-size={EM}")).labels(format!("x,y,label\n{}", rows.concat())))
}

#[test]
fn removing_a_label_from_a_drawing_moves_few_others() {
    let (mut moved, mut others) = (0, 0);
    for seed in 0..8 {
        let rows = rows(seed, 28, 85.0);
        let before = labelled(&rows);
        for removed in [0, 13, 26] {
            let after = labelled(&[&rows[..removed], &rows[removed + 1..]].concat());
            let distance = |now: usize| after.centre(now).distance(before.centre(now + usize::from(now >= removed)));
            moved += (0..rows.len() - 1).filter(|&now| distance(now) > 2.0 * EM).count();
            others += rows.len() - 1;
        }
    }
    // Every label of this disc has a long leader and close neighbours, so more move than in the benchmark's drawings.
    assert!(100 * moved <= 20 * others, "{moved} of {others}");
}

#[test]
fn a_heap_of_anchors_on_a_drawing_is_labelled_whole() {
    let result = labelled(&rows(0, 60, 6.0));
    let boxes: Vec<Rect> = result.labels().iter().map(|label| rect(&label["box"])).collect();
    assert_eq!(boxes.len(), 60);
    assert!((0..60).all(|a| (0..a).all(|b| boxes[a].intersect(boxes[b]).area() < 1e-6)));
}

#[test]
fn most_edits_of_a_crowded_figure_keep_its_font_size() {
    let rows = rows(0, 90, 140.0);
    let size = |count: usize| {
        let options = options("effort=0.01").labels(format!("x,y,label\n{}", rows[..count].concat()));
        run_with(&figure(""), &options).report["font_size"].as_f64().unwrap()
    };
    let sizes: Vec<f64> = (60..=90).step_by(3).map(size).collect();
    assert!(sizes.is_sorted_by(|more, less| more >= less) && sizes[10] < sizes[0], "{sizes:?}");
    assert!(sizes.chunk_by(|a, b| a == b).count() <= 3, "{sizes:?}");
}
