//! Labels that are set as a whole, kept to a side, or turned.

use crate::{Run, dot, failure, figure, options, run, run_with};

/// Two columns of ten pins on a board, numbered across.
fn header(more: impl Fn(u32) -> &'static str) -> Run {
    let pin = |nth: u32| {
        let (x, y, name) = (190 + nth % 2 * 20, 60 + nth / 2 * 20, ["GND", "Serial clock", "5V"][nth as usize % 3]);
        format!(r#"<circle cx="{x}" cy="{y}" r="5" fill="gold" data-label="{name}" {}/>"#, more(nth))
    };
    let board = r#"<rect x="175" y="40" width="50" height="220" fill="darkgreen"/>"#;
    run(&figure(&format!("{board}{}", (0..20).map(pin).collect::<String>())), "font-size=7")
}

#[test]
fn two_rows_of_pins_are_labelled_level_and_aligned_each_on_its_own_side() {
    let result = header(|_| "");
    for nth in 0..20 {
        let (label, first) = (result.rect(nth), result.rect(nth % 2));
        assert!(
            (label.center().y - result.point(nth)[1]).abs() < 0.01 && (label.height() - first.height()).abs() < 0.01
        );
        let (edge, usual) =
            if nth % 2 == 0 { (190.0 - label.x1, 190.0 - first.x1) } else { (label.x0 - 210.0, first.x0 - 210.0) };
        assert!(edge > 0.0 && (edge - usual).abs() < 0.01, "{}", result.labels()[nth]);
    }
}

#[test]
fn two_rows_of_pins_that_go_to_one_side_keep_their_order() {
    let result = header(|_| r#"data-place="right""#);
    assert!((0..20).map(|nth| result.centre(nth).y).is_sorted());
}

#[test]
fn a_pinned_label_leaves_the_rest_of_its_series_where_it_was() {
    let (free, pinned) = (header(|_| ""), header(|nth| if nth == 0 { r#"data-label-at="100 20""# } else { "" }));
    assert!(pinned.centre(0).distance((100.0, 20.0).into()) < 0.01);
    assert!((1..20).all(|nth| pinned.rect(nth) == free.rect(nth)));
}

#[test]
fn a_label_keeps_its_side_and_stays_near() {
    for (side, way) in [("left", (-1.0, 0.0)), ("right", (1.0, 0.0)), ("above", (0.0, -1.0)), ("below", (0.0, 1.0))] {
        let more = format!(r#"data-label-side="{side}""#);
        let dots = (0..5).map(|nth| dot("Name", 196.0 + 3.0 * f64::from(nth), 147.0 + f64::from(nth * 7 % 5), &more));
        let result = run(&figure(&dots.collect::<String>()), "font-size=10");
        for nth in 0..5 {
            let (label, point) = (result.rect(nth), kurbo::Point::from(<(f64, f64)>::from(result.point(nth))));
            let corners = [label.origin(), label.origin() + label.size().to_vec2()];
            assert!(corners.iter().all(|&corner| (corner - point).dot(way.into()) >= 0.0), "{side}");
            assert!(label.center().distance(point) < 100.0, "{side}: {label}");
        }
    }
}

#[test]
fn a_quarter_turn_gives_an_upright_box_around_real_text() {
    let svg = figure(&(dot("Upward", 100.0, 150.0, "") + &dot("Level", 300.0, 150.0, r#"data-label-turn="0""#)));
    let level = run(&svg, "").rect(0);
    for degrees in [90.0, -90.0] {
        let result = run(&svg, &format!("turn={degrees}"));
        assert!(result.labels()[0]["turn"] == degrees && result.labels()[1]["turn"].is_null());
        assert!((result.rect(0).height() - level.width()).abs() < 0.01);
        let sine = degrees / 90.0;
        assert!(result.each("annotate-turned", "transform")[0].starts_with(&format!("matrix(0,{},{sine},0,", -sine)));
        assert_eq!(result.each("annotate-text", ""), ["Upward", "Level"]);
    }
}

#[test]
fn a_crowded_row_stands_upright_unless_it_is_told_not_to() {
    let rows: String = (0..24).map(|nth| format!("{},40,Position {nth},top\n", 30 + nth * 14)).collect();
    let turned = |words: &str| {
        let options = options(words).labels(format!("x,y,label,place\n{rows}"));
        let result = run_with(&figure(r#"<rect x="20" y="30" width="360" height="240" fill="tan"/>"#), &options);
        result.labels().iter().filter(|label| label["turn"] == 90.0).count()
    };
    assert_eq!([turned("font-size=10"), turned("font-size=10 turn=0")], [24, 0]);
}

#[test]
fn a_side_or_a_turn_that_is_none_is_an_error_with_its_place() {
    for (more, words) in
        [(r#"data-label-side="lefft""#, "did you mean `left`"), (r#"data-label-turn="up""#, "give auto")]
    {
        let error = failure(&figure(&dot("A", 9.0, 9.0, more)), &options("")).to_string();
        assert!(error.contains(words) && error.contains("2:"), "{error}");
    }
}

#[test]
fn a_pin_leaves_an_upright_row_upright() {
    let row = |pin: &str| {
        let pin = |nth: u32| dot("A long name", f64::from(80 + 15 * nth), 150.0, if nth == 0 { pin } else { "" });
        run(&figure(&(0..16).map(pin).collect::<String>()), "font-size=12")
    };
    let (free, pinned) = (row(""), row(r#"data-label-at="40 280""#));
    assert!((1..16).all(|nth| pinned.labels()[nth]["turn"] == 90.0 && pinned.rect(nth) == free.rect(nth)));
}
