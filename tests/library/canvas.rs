//! The artwork stays as it is while the canvas grows, and an output can be annotated again.

use crate::{dot, figure, numbers, render, run};

const OUTSIDE: &str = "positions=none angle=0 font-size=12";

fn with_root(attributes: &str, body: &str) -> String {
    format!("<svg {attributes}>{body}{}</svg>", dot("A label", 20.0, 50.0, ""))
}

#[test]
fn the_artworks_bytes_are_kept() {
    let body = format!("<!-- note -->\r\n<rect  width='400'\theight='300' fill='#eef'/>{}", dot("A", 20.0, 50.0, ""));
    assert!(run(&figure(&body), OUTSIDE).svg.contains(&body));
}

#[test]
fn percentages_and_bleed_look_the_same_on_a_grown_canvas() {
    let body = r#"<title>T</title><rect width="100%" height="100%" fill="silver"/><rect x="50%" y="200" width="9" height="9"/><rect x="-200" y="150" width="999" height="20"/>"#;
    let input = with_root(r#"xmlns="http://www.w3.org/2000/svg" viewBox="0 0 400 300""#, body);
    let result = run(&input, OUTSIDE);
    assert!(numbers::<4>(&result.report["canvas"])[0] < -40.0);
    assert!(render(&input, [1.0, 100.0, 398.0, 199.0]) == render(&result.svg, [1.0, 100.0, 398.0, 199.0]));
    assert!(render(&result.svg, [-30.0, 150.0, 28.0, 20.0]).data().chunks(4).all(|it| it == [192, 192, 192, 255]));
    assert_eq!(result.document().root_element().first_element_child().unwrap().tag_name().name(), "title");
}

#[test]
fn the_size_grows_in_its_own_unit() {
    let root = r#"xmlns="http://www.w3.org/2000/svg" width="100mm" height="50%" viewBox="0 0 400 300" style="max-width:400px""#;
    let result = run(&with_root(root, r#"<rect width="400" height="200" fill="silver"/>"#), OUTSIDE);
    let (document, [_, _, width, _]) = (result.document(), numbers(&result.report["canvas"]));
    let get = |name: &str| document.root_element().attribute(name).unwrap();
    assert!((get("width").strip_suffix("mm").unwrap().parse::<f64>().unwrap() - width / 4.0).abs() < 0.01);
    assert!(
        (get("style")["max-width:".len()..].strip_suffix("px").unwrap().parse::<f64>().unwrap() - width).abs() < 0.01
    );
    assert_eq!(get("height"), "50%");
}

#[test]
fn annotating_an_output_again_gives_the_same_bytes() {
    let sheet = r#"<rect width="100%" height="100%" fill="silver"/>"#;
    let roots = [
        "xmlns='http://www.w3.org/2000/svg' viewBox='-5,-5, 400\n300' width='4in' style='height: 300px;\n color:red' ",
        r#"xmlns="http://www.w3.org/2000/svg" width="400" height="300""#,
        r#"xmlns="http://www.w3.org/2000/svg" width="100%""#,
        r#"viewBox="0 0 400 300""#,
    ];
    for root in roots {
        let input = with_root(root, sheet);
        let first = run(&input, OUTSIDE).svg;
        assert_eq!(run(&first, OUTSIDE).svg, first, "{root}");
        assert_eq!(run(&first, "style=badge").svg, run(&input, "style=badge").svg, "{root}");
    }
}

#[test]
fn what_an_author_drew_into_the_layer_survives() {
    let first = run(&figure(&dot("A", 20.0, 50.0, "")), "").svg;
    let edited = first.replacen(
        "<g class=\"annotate-label",
        "<rect id=\"mine\" width=\"5\" height=\"5\"/><g class=\"annotate-label",
        1,
    );
    let second = run(&edited, "");
    assert!(second.svg.contains("<rect id=\"mine\"") && second.each("annotate", "class").len() == 1);
}

#[test]
fn entities_and_a_root_that_closes_itself_are_read() {
    let doctype = r#"<!DOCTYPE svg [<!ENTITY ns "http://www.w3.org/2000/svg"><!ENTITY name "R&amp;D">]>"#;
    assert_eq!(
        run(&format!(r#"{doctype}<svg xmlns="&ns;" viewBox="0 0 99 99">{}</svg>"#, dot("&name;", 9.0, 9.0, "")), "")
            .texts(),
        ["R&D"]
    );
    let empty = crate::run_with(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 99 99"/>"#,
        &crate::options("").labels("label,x,y\nA,9,9"),
    );
    assert_eq!(empty.each("annotate-text", ""), ["A"]);
}

#[test]
fn labels_are_legible_at_the_size_that_the_figure_is_shown() {
    for (size, units) in [("24", 24.0), ("210mm", 210.0), ("3000", 3000.0), ("400", 0.4)] {
        let root = format!(
            r#"xmlns="http://www.w3.org/2000/svg" width="{size}" height="{size}" viewBox="0 0 {units} {units}""#
        );
        let result = run(
            &format!(r#"<svg {root}><circle cx="{0}" cy="{0}" r="0" data-label="Middle"/></svg>"#, units / 2.0),
            "",
        );
        let shown = usvg::Tree::from_str(&result.svg, &usvg::Options::default(), &usvg::Resolvers::default())
            .unwrap()
            .size()
            .width();
        let share = result.report["font_size"].as_f64().unwrap() / numbers::<4>(&result.report["canvas"])[2];
        let pixels = share * f64::from(shown).min(800.0);
        assert!((10.5..21.0).contains(&pixels), "{size}: {pixels} px");
    }
}
