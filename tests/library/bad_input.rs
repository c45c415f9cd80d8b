//! Bad input gets an error with its place, and nothing of a user's becomes markup.

use svg_annotate::{ErrorKind, Options};

use crate::{dot, failure, figure, options};

/// The line, column and message of each error.
fn errors(svg: &str) -> Vec<(usize, usize, String)> {
    let error = failure(svg, &options(""));
    assert_eq!(error.kind, ErrorKind::BadInput);
    let told = |diagnostic: &svg_annotate::Diagnostic| {
        assert!(diagnostic.hint.is_some(), "no hint: {diagnostic}");
        diagnostic.place.as_ref().map(|place| (place.line, place.column, diagnostic.message.clone())).unwrap()
    };
    error.diagnostics.iter().map(told).collect()
}

fn assert_refused(svg: &str, line: usize, words: &str) {
    let errors = errors(svg);
    assert!(errors[0].0 == line && errors[0].2.contains(words), "{errors:?} should say {words} at line {line}");
}

#[test]
fn malformed_files_are_placed() {
    assert_refused(&figure("<g>\n<rect></g>"), 3, "malformed XML");
    assert_refused(&figure("\n<rect x='1' x='2' data-label='a'/>"), 3, "malformed XML");
    assert_refused(&figure("<rect x=1/>"), 2, "malformed XML");
    assert_refused(&figure(&dot("R & D", 1.0, 1.0, "")), 2, "begins no reference");
    assert_refused(&figure("<text>&nbsp;</text>"), 2, "not defined");
    assert_refused("<svg xmlns='http://www.w3.org/2000/svg'>\n<g>", 2, "ends before");
    ["<html><body/></html>", "label,x,y", ""].into_iter().for_each(|text| assert_refused(text, 1, "not an SVG file"));
}

#[test]
fn marks_with_no_geometry_are_errors() {
    let bodies = [
        "<g data-label='a'/>",
        "<path d='' data-label='a'/>",
        "<use href='#none' data-label='a'/>",
        "<defs><circle r='2' data-label='a'/></defs>",
    ];
    bodies.into_iter().for_each(|body| assert_refused(&figure(body), 2, "no geometry"));
    assert_refused(&figure(&format!("{}\n<rect data-obstacle=''/>", dot("a", 9.0, 9.0, ""))), 3, "no geometry");
}

#[test]
fn all_errors_of_a_file_are_told_at_once() {
    let body = [
        dot("a", 9.0, 9.0, "data-priority='-1'"),
        dot("b", 9.0, 9.0, "data-label-size='NaN 3'"),
        dot("\u{7f}", 9.0, 9.0, ""),
        "<rect width='5e99' height='9e99'/>".into(),
        "<rect width='5' height='5' data-obstacle='lables'/>".into(),
        "<g data-label='c'/>".into(),
    ];
    let mut places: Vec<_> = errors(&figure(&body.join("\n"))).into_iter().map(|error| (error.0, error.1)).collect();
    places.sort_unstable();
    assert_eq!(places, [(2, 44), (3, 44), (4, 29), (5, 7), (5, 20), (6, 28), (7, 4)]);
}

#[test]
fn inputs_past_a_limit_are_refused() {
    let anchor = dot("a", 9.0, 9.0, "");
    let clones: String =
        (1..30).map(|at| format!("<g id='g{at}'><use href='#g{0}'/><use href='#g{0}'/></g>", at - 1)).collect();
    let chain: String = (1..400).map(|at| format!("<mask id='m{at}' mask='url(#m{})'/>", at + 1)).collect();
    let entities: String =
        (1..10).map(|at| format!("<!ENTITY e{at} '{}'>", format!("&e{};", at - 1).repeat(10))).collect();
    let bodies = [
        "<g>".repeat(5000),
        format!("<text>{}", "<tspan>".repeat(50_000)),
        chain + &anchor,
        anchor.repeat(20_001),
        format!("<g><text>{}</text></g>{anchor}", "word ".repeat(70_000)),
        dot(&"x".repeat(1001), 9.0, 9.0, ""),
    ];
    bodies.iter().for_each(|body| assert_refused(&figure(body), 2, "limit"));
    assert_refused(&figure(&format!("<g><rect id='g0' width='1' height='1'/>{clones}</g>{anchor}")), 2, "limit");
    assert_refused(&format!("<!DOCTYPE svg [<!ENTITY e0 'ha'>{entities}]>{}", figure("<text>&e9;</text>")), 2, "limit");
    assert_refused(&figure(&dot("a", 1e30, 9.0, "")), 2, "not a usable `cx`");
    assert_refused(&figure(&anchor).replace("0 0 400 300", "0 0 -4 3"), 1, "not a usable viewBox");
}

#[test]
fn markers_on_markers_do_not_multiply() {
    let marker = |at: usize| {
        format!("<marker id='m{at}'><path style='marker:url(#m{})' d='M0 0{}'/></marker>", at + 1, "l1 1".repeat(30))
    };
    let body = format!(
        "{}<path marker-end='url(#m0)' d='M0 0h9'/>{}",
        (0..12).map(marker).collect::<String>(),
        dot("a", 50.0, 50.0, "")
    );
    assert_eq!(crate::run(&figure(&body), "").texts(), ["a"]);
}

#[test]
fn a_shape_too_large_to_render_is_a_warning() {
    let body = format!("<path d='M20 20h120v80q-60 40-1209e9 0z'/>{}", dot("a", 300.0, 9.0, ""));
    assert!(crate::run(&figure(&body), "").warnings[0].contains("vastly larger"));
}

#[test]
fn external_entities_and_linked_files_are_not_read() {
    assert_refused(
        &format!("<!DOCTYPE svg [<!ENTITY x SYSTEM 'Cargo.toml'>]>{}", figure("<text>&x;</text>")),
        2,
        "external",
    );
    let linked = crate::run(
        &figure(&format!("<image href='fixtures/panel.svg' width='9' height='9'/>{}", dot("a", 50.0, 50.0, ""))),
        "",
    );
    assert!(linked.warnings[0].contains("was not read"));
    let font = figure(&dot("a", 9.0, 9.0, "")).replace("<svg ", "<svg data-annotate-font='./Cargo.toml' ");
    assert!(failure(&font, &options("")).to_string().contains("was not read"));
}

#[test]
fn links_and_style_values_cannot_carry_script_or_css() {
    for href in ["javascript:alert(1)", " JaVa&#9;Script:alert(1)", "data:text/html,x", "file:///x"] {
        assert_refused(&figure(&dot("a", 9.0, 9.0, &format!("data-href='{href}'"))), 2, "not allowed as a link");
    }
    let quoted = crate::run(&figure(&dot("a", 9.0, 9.0, "data-href='https://example.org/?a=\"1\"&amp;b=&lt;'")), "");
    assert!(
        quoted.document().descendants().any(|node| node.attribute("href") == Some("https://example.org/?a=\"1\"&b=<"))
    );
    for (name, value) in
        [("color", "red;}*{x:y"), ("halo", "url(x)"), ("leader-width", "1;x"), ("font-size", "-1"), ("angle", "NaN")]
    {
        assert!(Options::new().set(name, value).is_err(), "{name} took {value}");
    }
}
