//! Panels, and what a point in one names.

use fastrand::Rng;
use kurbo::{Point, Rect};

use crate::{Run, failure, figure, options, rect, run_with};

const PANELS: [Rect; 2] = [Rect::new(40.0, 20.0, 210.0, 260.0), Rect::new(216.0, 20.0, 386.0, 260.0)];

/// The ways in which plotting programs show a panel.
#[derive(Clone, Copy, Debug)]
enum Drawn {
    Filled,
    Clipped,
    Axes,
    Grid,
}

fn panel(it: Rect, drawn: Drawn) -> String {
    let (Rect { x0, y0, x1, y1 }, width, height) = (it, it.width(), it.height());
    let shape = format!(r#"x="{x0}" y="{y0}" width="{width}" height="{height}""#);
    let tick = |nth: u8| {
        let (x, top) = (x0 + 34.0 * f64::from(nth), if matches!(drawn, Drawn::Grid) { y0 } else { y1 });
        let end = if matches!(drawn, Drawn::Grid) { y1 } else { y1 + 3.0 };
        let number = format!(r#"<text x="{x}" y="{}" font-size="9" text-anchor="middle">{nth}0</text>"#, y1 + 13.0);
        format!(r#"<path d="M{x} {top}V{end}" stroke="silver"/>{number}"#)
    };
    let ground = match drawn {
        Drawn::Filled | Drawn::Grid => format!(r##"<rect {shape} fill="#eee"/>"##),
        Drawn::Clipped => {
            let data = format!(r#"<path d="M{x0} {y1}l20-9" stroke="red" clip-path="url(#c{x0})"/>"#);
            format!(r#"<clipPath id="c{x0}"><rect {shape}/></clipPath>{data}"#)
        }
        Drawn::Axes => format!(r#"<path d="M{x0} {y0}V{y1}M{x0} {y1}H{x1}" fill="none" stroke="black"/>"#),
    };
    ground + &(1..5).map(tick).collect::<String>()
}

fn chart(drawn: Drawn, data: &str) -> String {
    figure(&(PANELS.map(|it| panel(it, drawn)).concat() + data))
}

fn labelled(svg: &str, words: &str, rows: &str) -> Run {
    run_with(svg, &options(words).labels(format!("x,y,label,kind,width,height\n{rows}")))
}

fn panels(result: &Run) -> Vec<Rect> {
    result.report["panels"].as_array().into_iter().flatten().map(rect).collect()
}

#[test]
fn panels_are_found_however_they_are_drawn() {
    for drawn in [Drawn::Filled, Drawn::Clipped, Drawn::Axes, Drawn::Grid] {
        assert_eq!(panels(&labelled(&chart(drawn, ""), "", "100,100,A")), PANELS, "{drawn:?}");
    }
}

#[test]
fn a_rectangle_with_no_scale_is_no_panel() {
    let drawing = figure(r#"<rect x="40" y="20" width="170" height="240" fill="tan" stroke="black"/>"#);
    assert_eq!(panels(&labelled(&drawing, "", "100,100,A")), []);
}

#[test]
fn only_marked_panels_count_when_they_are_not_sought() {
    for words in ["panels=off", "strict=true", "angle=20"] {
        assert_eq!(panels(&labelled(&chart(Drawn::Filled, ""), words, "100,100,A")), [], "{words}");
        let by_row = labelled(&chart(Drawn::Filled, ""), words, "100,100,A\n40,20,,panel,170,240");
        assert_eq!(panels(&by_row), PANELS[..1], "{words}");
    }
    let marked = figure(r#"<rect x="40" y="20" width="170" height="240" fill="none" data-panel=""/>"#);
    assert_eq!(panels(&labelled(&marked, "panels=off", "100,100,A")), PANELS[..1]);
}

#[test]
fn a_panel_row_needs_a_place_and_a_size() {
    for (row, words) in [("40,20,,panel,0,9", "a panel needs a positive `width`"), (",,,panel", "where its panel is")] {
        let rows = format!("x,y,label,kind,width,height\n9,9,A\n{row}");
        let error = failure(&figure(""), &options("").labels(rows)).to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn labels_stay_in_the_panel_of_their_anchor() {
    for seed in 0..6 {
        let mut rng = Rng::with_seed(seed);
        // Along the border between the two, and in the corners.
        let near_border = |nth: usize| {
            let x = if nth.is_multiple_of(2) { 208.0 - 14.0 * rng.f64() } else { 218.0 + 14.0 * rng.f64() };
            Point::new(x, 22.0 + 236.0 * rng.f64())
        };
        let points: Vec<Point> = (0..24).map(near_border).collect();
        let dots: String =
            points.iter().map(|it| format!(r#"<circle cx="{}" cy="{}" r="1.5"/>"#, it.x, it.y)).collect();
        let rows: String = points.iter().map(|it| format!("{},{},Long name\n", it.x, it.y)).collect();
        let result = labelled(&chart(Drawn::Grid, &dots), "font-size=9", &rows);
        for nth in 0..points.len() {
            assert!(PANELS[nth % 2].contains_rect(result.rect(nth)), "seed {seed}: {}", result.labels()[nth]);
        }
    }
}

#[test]
fn labels_that_overfill_their_panel_go_outside_and_enter_no_other() {
    let rows: String = (0..12).map(|nth| format!("{},{},Name {nth}\n", 182 + nth % 3 * 9, 103 + nth * 3)).collect();
    let result = labelled(&figure(""), "font-size=12", &(rows + "170,100,,panel,40,40\n214,20,,panel,170,260"));
    let other = Rect::new(214.0, 20.0, 384.0, 280.0);
    assert!((0..12).all(|nth| result.rect(nth).intersect(other).is_zero_area()));
}

#[test]
fn a_grid_line_does_not_cost_a_label_its_place_beside_the_anchor() {
    let result = labelled(&chart(Drawn::Grid, r#"<circle cx="120" cy="100" r="2"/>"#), "", "120,100,A very long name");
    assert!(result.labels()[0]["leader"].is_null());
}

#[test]
fn a_label_stands_beside_a_large_marker() {
    let result =
        labelled(&chart(Drawn::Axes, r#"<circle cx="120" cy="100" r="14" fill="teal"/>"#), "", "120,100,Too large");
    let (middle, label) = (Point::new(120.0, 100.0), result.rect(0));
    let gap = middle.distance((middle.x.clamp(label.x0, label.x1), middle.y.clamp(label.y0, label.y1)).into()) - 14.0;
    assert!(result.labels()[0]["leader"].is_null() && (0.0..6.0).contains(&gap), "{gap}");
}

fn tips(count: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..count).map(move |nth| (56 + nth * 144 / count, 200 - nth * 37 % 90))
}

fn over_tips(count: u32, mark: fn(u32, u32) -> String) -> Run {
    let data: String = tips(count).map(|(x, y)| mark(x, y)).collect();
    let rows: String = tips(count).map(|(x, y)| format!("{x},{y},{x}.{y}\n")).collect();
    let result = labelled(&chart(Drawn::Axes, &data), "font-size=8", &rows);
    for (nth, (x, y)) in tips(count).enumerate() {
        let label = result.rect(nth);
        let is_over = label.y1 <= f64::from(y) && (label.center().x - f64::from(x)).abs() < label.width();
        assert!(is_over && result.labels()[nth]["leader"].is_null(), "{}", result.labels()[nth]);
    }
    result
}

#[test]
fn peaks_and_bars_are_named_over_their_tips_and_upright_when_crowded() {
    let peak = |x, y| format!(r#"<path d="M{x} 260V{y}" stroke="navy"/>"#);
    let bar = |x: u32, y: u32| format!(r#"<path d="M{} 260V{y}h30V260" fill="navy"/>"#, x - 15);
    for few in [over_tips(4, peak), over_tips(4, bar)] {
        assert!(few.labels().iter().all(|label| label["turn"].is_null()));
    }
    assert!(over_tips(11, peak).labels().iter().all(|label| label["turn"] == 90.0));
}

#[test]
fn bars_that_grow_to_the_right_are_named_past_their_ends() {
    let ends = [(150, 60), (90, 100), (120, 140), (70, 180)];
    let bars = ends.map(|(x, y)| format!(r#"<path d="M40 {}H{x}v30H40" fill="navy"/>"#, y - 15)).concat();
    let result = labelled(&chart(Drawn::Axes, &bars), "", &ends.map(|(x, y)| format!("{x},{y},{x} t\n")).concat());
    for (nth, (_, y)) in ends.into_iter().enumerate() {
        assert!(result.labels()[nth]["place"] == "e" && (result.centre(nth).y - f64::from(y)).abs() < 0.01);
    }
}

#[test]
fn a_negative_bar_is_named_under_its_end() {
    let ends = [(65, 60), (105, 200), (145, 90), (185, 230)];
    let bars = ends.map(|(x, y)| format!(r#"<path d="M{} 140V{y}h30V140" fill="navy"/>"#, x - 15)).concat();
    let result = labelled(&chart(Drawn::Axes, &bars), "", &ends.map(|(x, y)| format!("{x},{y},{y}\n")).concat());
    assert_eq!(result.labels().iter().map(|label| &label["place"]).collect::<Vec<_>>(), ["n", "s", "n", "s"]);
}

#[test]
fn the_cells_of_a_heat_map_are_no_panels() {
    let cell = |nth: u32| {
        let (x, y) = (40 + nth % 2 * 85, 20 + nth / 2 * 60);
        format!(r#"<rect x="{x}" y="{y}" width="85" height="60" fill="rgb({},0,90)"/>"#, 30 * nth)
    };
    let svg = chart(Drawn::Filled, &(0..8).map(cell).collect::<String>());
    assert_eq!(panels(&labelled(&svg, "", "100,100,A")), PANELS);
}
