//! Labels that are pinned to a point.

use crate::{Run, dot, failure, figure, numbers, options, run, run_with};

fn pinned(at: &str) -> Run {
    run(&figure(&dot("Inlet", 100.0, 100.0, &format!("data-label-at=\"{at}\""))), "font-size=12")
}

#[test]
fn the_box_is_centred_on_its_pin_and_the_leader_follows() {
    for (at, side) in [((250.0, 120.0), "right"), ((104.0, 200.0), "bottom"), ((-80.0, 90.0), "left")] {
        let result = pinned(&format!("{} {}", at.0, at.1));
        assert!(result.centre(0).distance(at.into()) < 1e-3);
        assert_eq!(
            (result.labels()[0]["side"].as_str(), result.labels()[0]["pinned"].as_bool()),
            (Some(side), Some(true))
        );
        assert!(numbers::<4>(&result.report["canvas"])[0] < at.0 - 14.0);
    }
    assert_eq!((pinned("120, 100").place(0), pinned("100 88").place(0)), ("e", "n"));
    let part = r#"<rect x="50" y="50" width="200" height="100" fill="tan" data-label="Tank" data-label-at="90 70"/>"#;
    assert_eq!(run(&figure(part), "").place(0), "center");
}

#[test]
fn only_the_labels_in_its_way_move() {
    let mut moved = 0;
    // Even seeds give a knot, through which a pin must still be able to cut.
    for seed in 0..12 {
        let reach = if seed % 2 == 0 { 45 } else { 130 };
        let mut rng = fastrand::Rng::with_seed(seed);
        let rows: String = (0..24)
            .map(|at| {
                format!("{},{},Label {at}\n", rng.u32(200 - reach..200 + reach), rng.u32(150 - reach..150 + reach))
            })
            .collect();
        let with = |rows: &str| options("font-size=10 effort=0.1").labels(format!("x,y,label,label-x,label-y\n{rows}"));
        let free = run_with(&figure(""), &with(&rows));
        let away = |&a: &usize, &b: &usize| free.centre(a).x.total_cmp(&free.centre(b).x);
        let taken = (1..24).max_by(away).unwrap();
        let at = free.centre(taken);
        let result = run_with(&figure(""), &with(&rows.replacen("Label 0", &format!("Label 0,{},{}", at.x, at.y), 1)));
        assert!(result.centre(0).distance(at) < 1e-3 && result.centre(taken) != at);
        moved += seed as usize % 2 * (1..24).filter(|&index| result.centre(index) != free.centre(index)).count();
    }
    assert!(moved <= 24, "{moved} of 138");
}

#[test]
fn a_joined_label_and_a_boxs_label_can_be_pinned() {
    let rows = "x,y,label,join,kind,width,height,label-x,label-y\n50,50,Ribs,r\n50,90,,r,,,,200,70\n40,200,Save,,box,60,30,200,260\n";
    let result = run_with(&figure(""), &options("").labels(rows));
    let off = |index: usize, at: (f64, f64)| result.centre(index).distance(at.into());
    assert!(off(0, (200.0, 70.0)) + off(1, (200.0, 70.0)) + off(2, (200.0, 260.0)) < 1e-3);
    assert_eq!((result.each("annotate-text", "").len(), result.each("annotate-leader", "").len()), (2, 3));
    assert_eq!(result.point(2), [100.0, 215.0]);
}

#[test]
fn a_pin_that_cannot_hold_says_why() {
    let wall = r#"<rect x="300" y="0" width="20" height="300" data-obstacle=""/>"#;
    for (rows, words, why) in [
        ("50,50,A,200,200\n200,200,B", "", "covers the anchor of \"B\""),
        ("50,50,A,200,200\n90,50,B,202,203", "", "overlap"),
        ("50,50,A,200,200\n200,50,B,50,200", "", "cross"),
        ("50,50,A,310,50", "", "the label \"A\" (labels.csv:2) meets the obstacle"),
        ("50,50,A,360,50", "", "the leader of \"A\" (labels.csv:2) meets the obstacle"),
        ("50,50,A,200,", "", "needs both"),
        ("50,50,A,left,9", "", "is not a coordinate"),
        ("50,50,A,90000,9", "", "far outside"),
        ("50,50,A,200,200", "angle=20", "given directions"),
    ] {
        let message =
            failure(&figure(wall), &options(words).labels(format!("x,y,label,label-x,label-y\n{rows}\n"))).to_string();
        assert!(message.contains(why) && message.contains("labels.csv:2"), "{message}");
    }
    let forced =
        run_with(&figure(""), &options("force=true").labels("x,y,label,label-x,label-y\n50,50,A,200,200\n200,200,B\n"));
    assert!(forced.warnings.iter().any(|warning| warning.contains("covers the anchor")));
}

#[test]
fn a_pin_holds_under_a_heading_and_takes_its_stack_along() {
    let under =
        |label: &str, y: f64, more: &str| dot(label, 100.0, y, &format!(r#"data-label-heading="Valves" {more}"#));
    let body = under("Inlet", 100.0, r#"data-label-at="300 60""#) + &under("Outlet", 130.0, "");
    let result = run(&figure(&body), "font-size=12");
    assert!(result.centre(0).distance((300.0, 60.0).into()) < 1e-3 && result.warnings.is_empty());
    assert_eq!(result.report["headings"][0]["anchors"].as_array().unwrap().len(), 2);
    assert!((result.rect(0).x0 - result.rect(1).x0).abs() < 1e-3);
}

#[test]
fn a_pin_holds_within_a_box_and_beyond_one() {
    for at in [(100.0, 100.0), (230.0, 100.0), (360.0, 100.0)] {
        let rows = format!(
            "x,y,width,height,kind,label,label-x,label-y\n50,50,100,100,box,Own,{},{}\n180,20,100,200,box,Other",
            at.0, at.1
        );
        assert!(run_with(&figure(""), &options("").labels(rows)).centre(0).distance(at.into()) < 1e-3);
    }
}

#[test]
fn a_side_that_an_obstacle_bars_gives_way_with_a_warning() {
    let wall = "<path d='M0 -900H195V140h-4v20h4V1200H0z' data-obstacle=''/>";
    let svg = figure(&(wall.to_owned() + &dot("Inlet", 198.0, 150.0, "data-label-side='left'")));
    let ran = run(&svg, "font-size=12");
    assert!(
        ran.centre(0).x > 198.0 && ran.warnings.len() == 1 && ran.warnings[0].contains("`label-side`"),
        "{:?}",
        ran.warnings
    );
}
