//! Joined labels and headings.

use kurbo::{Line, ParamCurveNearest, Point, Rect};
use serde_json::Value;

use crate::{Run, dot, failure, figure, numbers, options, rect, run, run_with};

fn boxes(result: &Run) -> Vec<Rect> {
    result.labels().iter().map(|label| rect(&label["box"])).collect()
}

fn with_rows(rows: &str, words: &str) -> Run {
    run_with(&figure(""), &options(words).labels(rows))
}

fn refusal(rows: &str) -> String {
    failure(&figure(""), &options("").labels(rows)).to_string()
}

const WALL: &str = r#"<path d="M200 -9000V9000" stroke="black" data-obstacle=""/>"#;
const FINGERS: &str = "x,y,label,join\n100,100,Phalanges,a\n104,130,,a\n100,160,Phalanges,a\n300,60,Phalanges,\n";

#[test]
fn joined_anchors_have_one_label_with_a_leader_to_each() {
    for words in ["", "style=box", "theme=auto", "callouts=off", "text=outlines"] {
        let result = with_rows(FINGERS, words);
        let (boxes, document) = (boxes(&result), result.document());
        assert!(boxes[0] == boxes[1] && boxes[0] == boxes[2] && boxes[0] != boxes[3], "{words}");
        assert_eq!((result.texts(), result.labels()[1]["join"].as_str()), (vec!["Phalanges"; 4], Some("a")));
        let leaders = document.descendants().filter(|node| node.attribute("class") == Some("annotate-leader"));
        let owners: Vec<_> = leaders.map(|node| node.parent().unwrap().attribute("data-anchor")).collect();
        assert_eq!(owners, [Some("anchor-phalanges"); 3]);
        assert_eq!(result.each("annotate-text", "").len(), 2);
        (0..3).for_each(|at| assert_eq!(numbers(&result.labels()[at]["leader"][0]), result.point(at)));
    }
}

#[test]
fn the_attributes_do_as_the_columns_do() {
    let more = r#"data-label-join="a" data-label-heading="Hand""#;
    let bare = r#"<circle cx="100" cy="140" r="2" data-label-join="a"/>"#;
    let result = run(&figure(&(dot("Bone", 100.0, 100.0, more) + bare)), "");
    assert_eq!((result.texts(), boxes(&result)[0]), (vec!["Bone"; 2], boxes(&result)[1]));
    assert_eq!(result.each("annotate-heading", "").concat().trim(), "Hand");
}

#[test]
fn a_label_is_repeated_for_the_anchors_that_a_wall_hides() {
    let dots = [(60.0, 100.0), (70.0, 140.0), (330.0, 100.0), (340.0, 140.0)];
    let result = run(&figure(&(dots.map(|(x, y)| dot("Pin", x, y, r#"data-label-join="p""#)).concat() + WALL)), "");
    let boxes = boxes(&result);
    assert!(boxes[0] == boxes[1] && boxes[2] == boxes[3] && boxes[0] != boxes[2]);
    assert_eq!(result.each("annotate-text", ""), ["Pin", "Pin"]);
}

const SKULL: &str = "x,y,label,heading,join\n100,60,Cranium,Skull,\n300,200,Femur,,f\n110,120,Mandible,Skull,\n310,240,,,f\n90,90,Orbit,Skull,\n";

#[test]
fn labels_stand_in_one_stack_under_their_heading() {
    for words in ["", "style=box", "callouts=off"] {
        let result = with_rows(SKULL, words);
        let (boxes, heading) = (boxes(&result), &result.report["headings"][0]);
        let mut stack = [rect(&heading["box"]), boxes[0], boxes[2], boxes[4]];
        stack[1..].sort_by(|a, b| a.y0.total_cmp(&b.y0));
        let shares = |edge: fn(&Rect) -> f64| stack.iter().all(|it| (edge(it) - edge(&stack[0])).abs() < 1e-3);
        assert!(shares(|it| it.x0) || shares(|it| it.x1), "{words}: {stack:?}");
        assert!(stack.windows(2).all(|pair| (0.0..20.0).contains(&(pair[1].y0 - pair[0].y1))), "{words}: {stack:?}");
        assert_eq!((heading["text"].as_str(), result.labels()[2]["heading"].as_str()), (Some("Skull"), Some("Skull")));
        assert_eq!((result.each("annotate-bracket", "").len(), result.each("annotate-label", "").len()), (1, 4));
        assert_eq!(result.warnings, [""; 0]);
    }
}

#[test]
fn badges_share_a_number_and_the_legend_has_the_headings() {
    let result = with_rows(SKULL, "style=badge");
    let numbers: Vec<_> = result.labels().iter().map(|label| label["number"].as_u64().unwrap()).collect();
    assert_eq!(numbers, [1, 4, 2, 4, 3]);
    assert_eq!(result.each("annotate-legend-text", ""), ["Cranium", "Mandible", "Orbit", "Femur"]);
    assert_eq!(result.each("annotate-heading-text", ""), ["Skull"]);
}

#[test]
fn what_cannot_be_gathered_is_a_warning() {
    let dots = [60.0, 330.0].map(|x| dot("Pin", x, 100.0, r#"data-label-heading="Pins""#)).concat();
    let parted = run(&figure(&(dots + WALL)), "");
    assert!(parted.warnings[0].contains("so it is drawn 2 times"), "{:?}", parted.warnings);
    assert_eq!(parted.each("annotate-heading-text", ""), ["Pins", "Pins"]);
    for words in ["strict=true", "angle=20"] {
        let result = with_rows(SKULL, words);
        assert!(result.warnings[0].contains("cannot be gathered") && result.each("annotate-text", "").len() == 5);
    }
}

#[test]
fn anchors_of_one_join_must_agree() {
    let message = refusal("x,y,label,join\n10,10,Rib,r\n20,20,Ribs,r\n");
    assert!(
        message.contains("labels.csv:3") && message.contains("differs from that of the join \"r\" at labels.csv:2"),
        "{message}"
    );
    assert!(refusal("x,y,label,join,label-color\n10,10,A,r,red\n20,20,A,r,blue\n").contains("colour differs"));
    assert!(refusal("x,y,label,join,place\n10,10,A,r,ne\n20,20,A,r,\n").contains("its place cannot be `ne`"));
    assert!(refusal("x,y,label,heading,place\n10,10,A,H,top\n").contains("stands in a column"));
}

/// The layout's own check has passed too, or the run would have failed.
#[test]
fn random_groups_keep_every_anchor_and_no_leader_meets_a_heading() {
    for seed in 0..24 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let row = |at: usize| {
            let (x, y, group) = (rng.u32(10..390), rng.u32(10..290), rng.u32(..9));
            match rng.u8(..4) {
                0 => format!("{x},{y},Join {group},{group},,,,\n"),
                1 => format!("{x},{y},Label {at},,Heading {},,,\n", group % 3),
                2 if group < 3 => format!("{x},{y},Mark {at},,,{},24,9\n", ["box", "brace", "area"][group as usize]),
                _ => format!("{x},{y},Label {at},,,,,\n"),
            }
        };
        let rows: String = (0..4 + seed as usize).map(row).collect();
        let words = ["effort=0.05", "effort=0.05 style=box", "effort=0.05 callouts=off"][seed as usize % 3];
        let result = with_rows(&format!("x,y,label,join,heading,kind,width,height\n{rows}"), words);
        assert_eq!(result.labels().len(), rows.lines().count());
        let ends = |label: &Value| {
            Some(
                label["leader"]
                    .as_array()?
                    .iter()
                    .map(|it| Point::from(<(f64, f64)>::from(numbers::<2>(it))))
                    .collect(),
            )
        };
        let leaders: Vec<Vec<Point>> = result.labels().iter().filter_map(ends).collect();
        for heading in result.report["headings"].as_array().into_iter().flatten().map(|it| rect(&it["box"])) {
            let mut pieces = leaders.iter().flat_map(|leader| leader.windows(2)).map(|it| Line::new(it[0], it[1]));
            let reach = heading.size().min_side() / 2.0;
            assert!(pieces.all(|it| it.nearest(heading.center(), 1e-6).distance_sq.sqrt() >= reach), "seed {seed}");
            assert!(boxes(&result).iter().all(|other| other.intersect(heading).area() < 1e-3), "seed {seed}");
        }
    }
}

#[test]
fn an_obstacle_bars_no_margin_where_the_canvas_has_cut_it_off() {
    let row: String = (0..12).map(|at| dot("A long label", 150.0 + 9.0 * f64::from(at), 20.0, "")).collect();
    assert_eq!(run(&figure(&(row + WALL)), "angle=90 positions=none").labels().len(), 12);
}
