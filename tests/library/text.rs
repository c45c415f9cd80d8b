//! Measuring, wrapping and writing the labels' text.

use crate::{Run, dot, figure, numbers, run};

fn one(label: &str, words: &str) -> Run {
    run(&figure(&dot(label, 20.0, 150.0, "")), &format!("font-size=10 {words}"))
}

fn size(label: &str, words: &str) -> [f64; 2] {
    let [_, _, width, height] = numbers(&one(label, words).labels()[0]["box"]);
    [width, height]
}

#[test]
fn text_is_measured_with_kerning() {
    assert!(size("AVAV", "")[0] < 2.0 * (size("A", "")[0] + size("V", "")[0]) - 0.5);
    assert!(size("WWWW", "")[0] > 3.0 * size("iiii", "")[0]);
}

#[test]
fn labels_stay_text_as_typed() {
    let typed = [
        ("file_name * 3 *x* H~2~O", "file_name * 3 *x* H~2~O"),
        ("&lt;/text>&lt;script>]]>&amp;", "</text><script>]]>&"),
    ];
    for (label, expected) in typed {
        assert_eq!(one(label, "").each("annotate-text", ""), [expected]);
    }
}

#[test]
fn markup_is_read_when_asked_for() {
    let result = one(r"**CO~2~** *in*\nm^3^", "markup=true");
    assert_eq!((result.texts(), result.each("annotate-text", "")), (vec!["CO2 in\nm3"], vec!["CO2 in m3".to_owned()]));
    assert!(
        ["font-weight=\"bold\"", "font-style=\"italic\"", "dy=\"1.8\"", "dy=\"-3.6\""]
            .iter()
            .all(|part| result.svg.contains(part))
    );
}

#[test]
fn long_labels_wrap_into_lines_of_even_length() {
    let label = "one two three four five six seven eight";
    let ([whole, line], [width, height]) = (size(label, "wrap=none"), size(label, "wrap=30"));
    assert!(width < 0.6 * whole && (1.9..2.1).contains(&(height / line)));
    assert_eq!(one(label, "wrap=30").each("annotate-text", ""), [label]);
    assert!(size("a&#10;b", "wrap=none")[1] > 1.9 * line);
}

#[test]
fn other_scripts_come_from_the_built_in_fonts() {
    let result = one("صمام 12 ⇒", "");
    assert!(result.warnings.is_empty() && result.svg.matches("@font-face").count() == 2);
    assert_eq!(result.each("annotate-text", ""), ["\u{202b}صمام 12 ⇒\u{202c}"]);
}

#[test]
fn a_missing_glyph_is_named() {
    assert!(one("a\u{10fffd}", "").warnings[0].contains("U+10FFFD"));
}

#[test]
fn outlines_fill_the_box_that_was_measured() {
    let result = one("Hopping", "text=outlines font-size=40 halo=none");
    let [x, y, width, height] = numbers(&result.labels()[0]["box"]);
    let inked =
        |view: [f64; 4]| crate::render(&result.svg, view).pixels().iter().filter(|pixel| pixel.alpha() > 0).count();
    assert!(inked([x, y, 8.0, height]) > 0 && inked([x + width - 8.0, y, 8.0, height]) > 0);
    assert_eq!(inked([x + width + 1.0, y, 20.0, height]) + inked([x, y - 11.0, width, 10.0]), 0);
    assert!(!result.svg.contains("<text") && result.each("annotate-text", "aria-label") == ["Hopping"]);
}

#[test]
fn text_shrinks_to_fit_a_fixed_box() {
    let result = run(&figure(&dot("A long label", 20.0, 150.0, r#"data-label-size="20 14""#)), "font-size=12");
    assert!(result.each("annotate-text", "font-size")[0].trim_end_matches("px").parse::<f64>().unwrap() < 4.0);
}

#[test]
fn a_soft_hyphen_shows_only_where_the_line_breaks() {
    let word = "Donau\u{ad}dampf\u{ad}kahn\u{ad}halde";
    assert_eq!(one(word, "wrap=12 positions=ne").each("annotate-text", "")[0].matches('-').count(), 1);
    assert_eq!(size(word, "wrap=none"), size("Donaudampfkahnhalde", "wrap=none"));
}

#[test]
fn all_lines_of_a_label_run_one_way_and_are_flush_with_their_start() {
    let result = one("صمام&#10;USB-C منفذ 2.", "positions=se");
    assert!(result.each("annotate-text", "")[0].contains("\u{202b}USB-C"));
    assert_eq!(result.each("annotate-text", "text-anchor"), ["end"]);
}

#[test]
fn a_subscript_and_a_superscript_that_meet_are_stacked() {
    let width = |label: &str| size(label, "markup=true")[0];
    assert_eq!([width("SO~4~^2−^"), width("SO^2−^~4~")], [width("SO^2−^"); 2]);
    assert!((width("a~123~^2^b") - width("a~123~b")).abs() < 0.01);
}

#[test]
fn a_font_s_licence_bits_hold() {
    let folder = tempfile::tempdir().unwrap();
    for (terms, embedded) in [(0x0008_u16, true), (0x0006, true), (0x0002, false), (0x0108, false), (0x0204, false)] {
        let mut font = dejavu::serif::regular().to_vec();
        let record = font.windows(4).position(|tag| tag == b"OS/2").unwrap();
        let table = u32::from_be_bytes(font[record + 8..][..4].try_into().unwrap()) as usize;
        font[table + 8..][..2].copy_from_slice(&terms.to_be_bytes());
        std::fs::write(folder.path().join("font.ttf"), font).unwrap();
        let result = one("A", &format!("font={}", folder.path().join("font.ttf").display()));
        assert_eq!((result.svg.contains("@font-face"), result.warnings.is_empty()), (embedded, embedded), "{terms:x}");
    }
}

#[test]
fn the_scripts_that_the_readme_calls_built_in_are() {
    let result = one("Aa Ωμέγα Жук Հայ ქარ שלום صمام", "");
    assert!(result.warnings.is_empty() && result.svg.matches("@font-face").count() == 2);
}
