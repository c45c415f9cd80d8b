//! Marks, and the geometry that they resolve to.

use svg_annotate::ErrorKind;

use crate::{dot, failure, figure, numbers, options, run};

#[test]
fn anchors_resolve_through_transforms_units_css_use_and_nested_svg() {
    let body = r##"<style>.moved { transform: translate(30px, 0) }</style><defs><circle id="d" r="2"/></defs>
        <g transform="translate(10 20) scale(2)"><circle cx="5" cy="5" r="1" data-label="group"/></g>
        <circle cx="1in" cy="50%" r="2" data-label="units"/>
        <circle class="moved" cx="200" cy="20" r="2" data-label="css"/>
        <use href="#d" x="300" y="100" data-label="use"/>
        <svg x="100" y="200" width="50" height="50" viewBox="0 0 5 5"><circle cx="1" cy="2" r=".2" data-label="nested"/></svg>
        <circle cx="300.1" cy="250.7" r="0" data-label="no radius"/>
        <g style="display:none"><circle cx="20" cy="250" r="2" data-label="hidden"/></g>
        <circle id="d" cx="350" cy="20" r="2" data-label="repeated id"/>"##;
    let result = run(&figure(body), "");
    let expected = [
        [20.0, 30.0],
        [96.0, 150.0],
        [230.0, 20.0],
        [300.0, 100.0],
        [110.0, 220.0],
        [300.1, 250.7],
        [20.0, 250.0],
        [350.0, 20.0],
    ];
    assert_eq!((0..8).map(|index| result.point(index)).collect::<Vec<_>>(), expected);
    assert_eq!(result.labels()[7]["anchor"], "anchor-repeated-id");
}

#[test]
fn a_part_is_anchored_on_what_is_visible_of_it() {
    let from_centre = |body: &str| {
        let [x, y] = run(&figure(body), "positions=none").point(0);
        (x - 200.0).hypot(y - 150.0)
    };
    let ring = r#"<path data-label="a" fill-rule="evenodd" d="M120 150a80 80 0 1 0 160 0a80 80 0 1 0-160 0ZM140 150a60 60 0 1 0 120 0a60 60 0 1 0-120 0Z"/>"#;
    let stroked = r#"<circle data-label="a" cx="200" cy="150" r="70" fill="none" stroke="red" stroke-width="20"/>"#;
    let covered = r#"<circle data-label="a" cx="200" cy="150" r="80"/><circle cx="200" cy="150" r="60" fill="red"/>"#;
    let open = r#"<path data-label="a" d="M130 150a70 70 0 0 1 140 0" fill="none" stroke="red"/>"#;
    for body in [ring, stroked, covered, open] {
        assert!((from_centre(body) - 70.0).abs() < 6.0, "{body}");
    }
    let clipped = r#"<clipPath id="c"><circle cx="200" cy="150" r="20"/></clipPath><rect data-label="a" width="230" height="200" clip-path="url(#c)"/>"#;
    let unpainted = r#"<circle data-label="a" cx="200" cy="150" r="20" fill="none"/>"#;
    assert!(from_centre(clipped) < 17.0 && from_centre(unpainted) < 17.0);
}

#[test]
fn a_large_part_carries_its_label_and_a_small_one_gets_a_leader() {
    let body = r#"<rect data-label="Tank" x="50" y="50" width="200" height="100" fill="silver"/>
        <rect data-label="Overflow valve" x="250" y="90" width="20" height="20" fill="gray"/>
        <path d="M280 50V150" stroke="gray"/>"#;
    let result = run(&figure(body), "");
    let [x, y, width, height] = numbers(&result.labels()[0]["box"]);
    assert_eq!((result.place(0), result.place(1)), ("center", "margin"));
    assert!((x + width / 2.0 - 150.0).abs() < 0.01 && (y + height / 2.0 - 100.0).abs() < 0.01);
    assert_eq!(result.each("annotate-end", "cx").len(), 1);
}

#[test]
fn obstacles_count_as_drawn() {
    let place = |obstacle: &str| {
        let body = format!("{obstacle}{}", dot("a", 200.0, 150.0, r#"data-label-size="40 14""#));
        run(&figure(&body), "strict=true positions=ne angle=0").place(0).to_owned()
    };
    let holed = r#"<path data-obstacle="labels" fill-rule="evenodd" d="M100 100H300V200H100ZM190 130H250V160H190Z"/>"#;
    let concave = r#"<path data-obstacle="" d="M190 120H260V170H190V160H250V130H190Z"/>"#;
    let curve_passes_by = r#"<circle data-obstacle="" cx="262" cy="114" r="30"/>"#;
    let thin = r#"<path data-obstacle="" d="M200 130H240" stroke="red" stroke-width="2"/>"#;
    let thick = r#"<path data-obstacle="" d="M200 130H240" stroke="red" stroke-width="14"/>"#;
    let only_leaders = r#"<rect data-obstacle="leaders" x="210" y="130" width="9" height="30"/>"#;
    assert_eq!([holed, concave, curve_passes_by, thin, only_leaders].map(place), ["ne"; 5]);
    assert_eq!(place(thick), "margin");
}

#[test]
fn inside_labels_keep_to_the_frame_and_margin_labels_stay_out_of_it() {
    let body = format!(
        r#"<path data-frame="" fill="none" d="M200 100L250 150L200 200L150 150Z"/>{}"#,
        dot("A long label", 230.0, 150.0, "")
    );
    assert_eq!(run(&figure(&body), "positions=ne,e,se").labels()[0]["callout"], true);
    let pinned = body.replace("data-label", r#"data-place="margin" data-label"#);
    for result in [run(&figure(&body), "positions=ne,e,se callouts=off"), run(&figure(&pinned), "")] {
        let [x, _, width, _] = numbers(&result.labels()[0]["box"]);
        assert!(result.place(0) == "margin" && (x >= 250.0 || x + width <= 150.0));
    }
}

#[test]
fn priority_decides_which_label_stays_inside() {
    for (first, second, expected) in [(3, 1, ["ne", "margin"]), (1, 3, ["margin", "ne"])] {
        let sized = |priority: u8| format!(r#"data-label-size="60 20" data-priority="{priority}""#);
        let body = dot("a", 100.0, 100.0, &sized(first)) + &dot("b", 130.0, 110.0, &sized(second));
        let result = run(&figure(&body), "strict=true positions=ne angle=0");
        assert_eq!([result.place(0), result.place(1)], expected);
        assert_eq!(result.report["bound"], 3.0);
    }
}

#[test]
fn pins_hold() {
    let pinned = |place: &str| {
        run(&figure(&dot("a", 100.0, 100.0, &format!(r#"data-place="{place}""#))), "").labels()[0].clone()
    };
    assert!(["sw", "n", "center"].into_iter().all(|position| pinned(position)["place"] == position));
    assert!(["left", "right", "top", "bottom"].into_iter().all(|side| pinned(side)["side"] == side));
    assert_eq!(pinned("margin")["place"], "margin");
}

fn blocked_chain() -> String {
    figure(
        &[
            r#"<rect id="wall" data-obstacle="leaders" x="20" y="90" width="10" height="40"/>"#.to_owned(),
            dot("First", 100.0, 100.0, r#"data-label-size="60 20""#),
            dot("Second", 130.0, 110.0, r#"data-label-size="60 20""#),
        ]
        .join("\n"),
    )
}

#[test]
fn no_labeling_is_told_with_its_chain() {
    let error = failure(&blocked_chain(), &options("strict=true positions=ne angle=0"));
    assert_eq!(error.kind, ErrorKind::NoLabeling);
    let text = error.to_string();
    for part in [
        r#""Second" (line 4) has no place left"#,
        r#""First" (line 3) has only ne"#,
        r#"the obstacle "wall" (line 2)"#,
        "--force",
    ] {
        assert!(text.contains(part), "{part} is not in: {text}");
    }
}

#[test]
fn force_writes_every_label_and_warns_of_each_broken_rule() {
    let result = run(&blocked_chain(), "strict=true positions=ne angle=0 force=true");
    assert_eq!((result.labels().len(), result.warnings.len(), &result.report["optimal"]), (2, 1, &false.into()));
    assert!(result.warnings[0].contains(r#"the leader of "Second" (line 4) meets the obstacle "wall""#));
}

#[test]
fn outside_strict_mode_a_blocked_leader_turns_and_says_so() {
    let result = run(&blocked_chain(), "positions=ne angle=0");
    assert_eq!(result.report["inside"], 1);
    assert!(result.warnings[0].contains("the directions of --angle did not serve"));
}

#[test]
fn a_pin_that_cannot_hold_names_what_is_in_the_way() {
    let body = format!(
        r#"<rect id="pump" data-obstacle="" x="104" y="60" width="60" height="80"/>{}"#,
        dot("Inlet", 100.0, 100.0, r#"data-place="e""#)
    );
    let text = failure(&figure(&body), &options("")).to_string();
    assert!(text.contains("is pinned to `e`") && text.contains(r#"the obstacle "pump""#), "{text}");
}

#[test]
fn a_figure_with_no_anchors_passes_through() {
    let plain = figure("<rect width='9' height='9'/>");
    let result = run(&plain, "");
    assert!(result.svg == plain && result.warnings[0].contains("data-label"));
}
