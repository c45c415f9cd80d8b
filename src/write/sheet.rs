//! The layer's style sheet: its fonts, and the custom properties that a page can set.

use std::collections::BTreeMap;
use std::fmt::Write;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::Numbers;
use super::label::plate_colors;
use super::leader::{COLORED_WEIGHT, casing_reach};
use super::own_ink;
use super::palette::{DARK_TEXT, Ink, LIGHT_TEXT, Palette, Tone};
use super::pen::Pen;
use crate::diagnostic::Log;
use crate::settings::{Color, Style};

/// After the embedded fonts, for renderers that do not load them. `text/fallback.rs` has their widths.
const FALLBACKS: &str = "Arial,'Liberation Sans',Helvetica,sans-serif";
/// Without it, browsers round the advances of glyphs.
const PRECISE: &str = "text-rendering:geometricPrecision!important";
const SCOPE: &str = "\u{0}";

pub(super) struct Sheet {
    pub css: String,
    /// For renderers that load no embedded font.
    pub families: String,
    /// A digest of the sheet. It ties the rules to this layer, and to no other on the same page.
    pub scope: String,
}

pub(super) fn sheet(pen: &Pen, log: &mut Log) -> Sheet {
    let (finished, palette) = (pen.finished, &pen.palette);
    let (mut css, mut embedded, mut named) = (String::new(), Vec::new(), Vec::new());
    let subsets = if finished.settings.outlines { Vec::new() } else { finished.typeset.fonts.subsets(log) };
    for (face, subset) in subsets {
        let plain_name: String = face.family.chars().filter(|&c| c.is_alphanumeric() || " -_.".contains(c)).collect();
        let own_name = format!("'{plain_name}'");
        let name = subset.map_or(own_name.clone(), |bytes| {
            let (name, data) = (format!("annotate-{SCOPE}-{}", face.rank), BASE64_STANDARD.encode(bytes));
            let (weight, style) =
                (if face.bold { "bold" } else { "normal" }, if face.italic { "italic" } else { "normal" });
            let source = format!("src:url(data:font/woff2;base64,{data})");
            _ = writeln!(
                css,
                "@font-face{{font-family:{name};font-weight:{weight};font-style:{style};font-display:swap;{source}}}"
            );
            name
        });
        embedded.push(name);
        named.push(own_name);
    }
    embedded.dedup();
    named.dedup();
    let all = [&embedded[..], &named, &[FALLBACKS.into()]].concat().join(",");
    // CairoSVG tries the first family alone, and the built-in one is seldom installed.
    named.retain(|name| embedded.len() > 1 || finished.settings.font.is_some() || name != "'Noto Sans'");
    let families = [named, vec![FALLBACKS.into()]].concat().join(",");

    // Renderers without custom properties skip these blocks, and draw the elements' own plain values.
    let fonts = format!(":where([data-annotate-scope=\"{SCOPE}\"]){{font-family:{all}!important;{PRECISE}}}");
    let (usual, own) = (rules(pen, palette, false), own_inks(pen, palette, 0));
    css += &format!("@supports (--a:0){{\n{fonts}\n{usual}{own}}}");
    if let Some(dark) = &pen.dark {
        let variant = finished.dark.map(|_| dark_variant(pen, dark)).unwrap_or_default();
        let (usual, own) = (rules(pen, dark, true), own_inks(pen, dark, 1));
        css += &format!("\n@media (prefers-color-scheme:dark){{\n{usual}{variant}{own}}}");
        // By itself or in an `object`, it would otherwise get a white canvas. Artwork that goes by the scheme is left to its own.
        let goes_by_scheme =
            |text: &str| ["currentcolor", "light-dark(", "color-scheme:"].iter().any(|it| text.contains(it));
        if finished.settings.is_for_page && !goes_by_scheme(&finished.figure.document.source.text.to_ascii_lowercase())
        {
            css += "\nsvg:root{color-scheme:light dark}";
        }
    }
    let mut digest = flate2::Crc::new();
    digest.update(css.as_bytes());
    let scope = format!("{:08x}", digest.sum());
    Sheet { css: css.replace(SCOPE, &scope), families, scope }
}

/// Where the artwork itself turns dark, each label takes its colours from its own ground there.
fn dark_variant(pen: &Pen, dark: &Palette) -> String {
    let (mut css, finished) = (String::new(), pen.finished);
    let bang = if pen.dress.is_guarded() { "!important" } else { "" };
    let scope = format!("[data-annotate-scope=\"{SCOPE}\"]");
    let labels = (0..finished.labeling.labels.len())
        .filter(|&index| finished.style(index) == Style::Plain)
        .map(|index| finished.shape(index).core());
    let inks = labels.chain(finished.labeling.headings.iter().map(|it| it.rect)).map(|it| dark.ink_under(finished, it));
    let by_class: BTreeMap<String, Ink> = inks.map(|ink| (ink.dark_class(), ink)).collect();
    for (class, ink) in &by_class {
        let (color, halo) = match ink.tone {
            Tone::Page => ("color", format!("var(--annotate-halo,{})", ink.halo)),
            Tone::Light => ("color-on-light", ink.halo.to_string()),
            Tone::Dark => ("color-on-dark", ink.halo.to_string()),
        };
        let declarations = format!("fill:var(--annotate-{color},{}){bang};stroke:{halo}{bang}", ink.text);
        for (only, text) in texts(pen) {
            _ = writeln!(css, ":where({scope} {only}.{class}) .annotate-{text}{{{declarations}}}");
        }
    }
    // A leader's stretches were cut for the light artwork. Here it has one colour, and its halo sets it off.
    let (line, casing) = (dark.leader, dark.page.halo);
    _ = writeln!(css, ":where({scope}) .annotate-stretch{{stroke:{line}{bang}}}");
    _ = writeln!(css, ":where({scope}) .annotate-stretch-casing{{stroke:{casing}{bang}}}");
    _ = writeln!(css, ":where({scope}) .annotate-stretch-end{{fill:{line}{bang};stroke:{casing}{bang}}}");
    css
}

/// Picks the groups of one style, and is empty where all have it.
fn only(pen: &Pen, style: Style) -> String {
    pen.style_class(style).map_or(String::new(), |class| format!(".{class}"))
}

/// The classes of the text that lies right on its ground, each after what picks its groups.
fn texts(pen: &Pen) -> impl Iterator<Item = (String, &'static str)> {
    let labels = pen.styles.contains(&Style::Plain).then(|| (only(pen, Style::Plain), "text"));
    labels.into_iter().chain((!pen.finished.typeset.headings.is_empty()).then(|| (String::new(), "heading-text")))
}

fn add_rule(css: &mut String, important: bool, selector: &str, declarations: &[(&str, String)]) {
    let declarations =
        declarations.iter().map(|(name, value)| format!("{name}:{value}{}", if important { "!important" } else { "" }));
    // The scope adds no specificity, so a page's own rule for one of these classes can still win.
    let (scope, class) = selector
        .trim()
        .rsplit_once(' ')
        .map_or((String::new(), selector.trim()), |(tone, class)| (format!(" {tone}"), class));
    let declarations = declarations.collect::<Vec<_>>().join(";");
    _ = writeln!(css, ":where([data-annotate-scope=\"{SCOPE}\"]{scope}) {class}{{{declarations}}}");
}

/// `theme` is 0 for the figure's own, and 1 for a dark page.
fn own_inks(pen: &Pen, palette: &Palette, theme: usize) -> String {
    let mut css = String::new();
    for (number, own) in pen.inks.distinct.iter().map(|pair| pair[theme]).enumerate() {
        let style = own.style;
        if own.leader.is_some() {
            let width =
                format!("calc({COLORED_WEIGHT}*var(--annotate-leader-width,{}px))", pen.length(palette.leader_width));
            let selector = format!(".{} .annotate-leader", own_ink::class(number));
            add_rule(&mut css, pen.dress.is_guarded(), &selector, &[("stroke-width", width)]);
        }
        let mut rule = |class: &str, name: &str, color: Option<Color>| {
            let selector = format!(".{} .annotate-{class}", own_ink::class(number));
            color
                .iter()
                .for_each(|it| add_rule(&mut css, pen.dress.is_guarded(), &selector, &[(name, it.to_string())]));
        };
        rule("leader", "stroke", own.leader);
        rule("end", "fill", own.leader);
        rule("highlight", "stroke", own.highlight);
        if style == Style::Plain {
            rule("text", "fill", own.text.map(|ink| ink.text));
            rule("text", "stroke", own.text.map(|ink| ink.halo));
            continue;
        }
        let [face, letters] = plate_colors(style, palette, own.text).map(|color| own.text.map(|_| color));
        rule("box", "fill", face);
        rule("box", "stroke", if style == Style::Box { own.leader } else { letters });
        rule("text", "fill", letters);
        rule("legend-number", "fill", letters.filter(|_| style == Style::Badge));
    }
    css
}

/// With `is_second`, they overrule those of a light page.
fn rules(pen: &Pen, palette: &Palette, is_second: bool) -> String {
    let (finished, important) = (pen.finished, pen.dress.is_guarded());
    let (settings, numbers) = (finished.settings, Numbers::new(finished.survey.em));
    let mut css = String::new();
    let mut rule =
        |selector: &str, declarations: &[(&str, String)]| add_rule(&mut css, important, selector, declarations);
    let var = |name: &str, default: &dyn std::fmt::Display| format!("var(--annotate-{name},{default})");
    let pixels = |length: f64| format!("{}px", numbers.round(length));
    let (text, halo) = (var("color", &palette.page.text), var("halo", &palette.page.halo));
    // On its own sheet, a figure looks the same on every page.
    let leader = if palette.paper.is_some() {
        var("leader-color-on-paper", &palette.leader)
    } else {
        var("leader-color", &palette.leader)
    };
    let casing = if palette.paper.is_some() { palette.casing.to_string() } else { var("halo", &palette.casing) };
    let width = var("leader-width", &pixels(palette.leader_width));
    for (only, class) in texts(pen) {
        let on = |tone: Tone, class: &str| format!("{only}.{} .annotate-{class}", tone.class());
        let clear =
            if class == "text" { format!("{only}.annotate-clear .annotate-text") } else { on(Tone::Page, class) };
        for (selector, reach) in
            [(format!("{only} .annotate-{class}"), palette.halo_width), (clear, palette.wide_halo_width)]
        {
            rule(
                &selector,
                &[("stroke-width", format!("calc({}*{})", 2.0 * palette.text_zoom, var("halo-width", &pixels(reach))))],
            );
        }
        rule(&on(Tone::Page, class), &[("fill", text.clone()), ("stroke", halo.clone())]);
        if settings.halo.is_none() || settings.color.is_some() {
            rule(&on(Tone::Light, class), &[("fill", var("color-on-light", &settings.color.unwrap_or(DARK_TEXT)))]);
            rule(&on(Tone::Dark, class), &[("fill", var("color-on-dark", &settings.color.unwrap_or(LIGHT_TEXT)))]);
        }
    }
    for &style in pen.styles.iter().filter(|&&style| style != Style::Plain) {
        let ([face, letters], only) = (plate_colors(style, palette, None), only(pen, style));
        let (face_name, letters_name) = if style == Style::Box { ("halo", "color") } else { ("color", "halo") };
        // A plate on the artwork keeps the colours that suit that.
        let label = format!("{only}{}", if is_second { ".annotate-on-page" } else { "" });
        rule(&format!("{label} .annotate-text"), &[("fill", var(letters_name, &letters))]);
        if !is_second || palette.paper.is_none() {
            rule(&format!("{only} .annotate-legend-number"), &[("fill", var(letters_name, &letters))]);
        }
        let rim = if style == Style::Box { leader.clone() } else { var(letters_name, &letters) };
        let plate = [("fill", var(face_name, &face)), ("stroke", rim)];
        rule(&format!("{label} .annotate-box"), &plate);
        if is_second && style == Style::Badge && palette.paper.is_none() {
            rule(".annotate-legend .annotate-box", &plate);
        }
        if palette.paper.is_none() {
            rule(&format!("{only} .annotate-legend-text"), &[("fill", text.clone()), ("stroke", halo.clone())]);
        }
    }
    rule(".annotate-halo", &[("display", "none".into())]);
    rule(".annotate-letters", &[("stroke", "inherit".into())]);
    rule(".annotate-fitted", &[("font-size", "inherit".into())]);
    rule(".annotate-leader", &[("stroke", leader.clone()), ("stroke-width", width.clone())]);
    if !finished.scene.insets.is_empty() {
        rule(".annotate-inset-frame:not(.annotate-stretch)", &[("stroke", leader.clone())]);
        rule(".annotate-inset-tie:not(.annotate-stretch)", &[("stroke", leader.clone())]);
    }
    rule(".annotate-stretch", &[("stroke-width", width.clone())]);
    if !finished.typeset.headings.is_empty() {
        rule(".annotate-as-leader", &[("stroke", leader.clone()), ("stroke-width", width.clone())]);
    }
    if finished.instance.sites.iter().any(|site| site.highlight.is_some()) {
        rule(".annotate-highlight", &[("stroke", leader.clone())]);
        rule(".annotate-highlight-casing", &[("stroke", casing.clone())]);
    }
    rule(".annotate-end", &[("fill", leader)]);
    if palette.casing != Color::Nothing {
        let reach = pixels(2.0 * casing_reach(palette));
        rule(".annotate-casing", &[("stroke", casing.clone()), ("stroke-width", format!("calc({width} + {reach})"))]);
        rule(".annotate-end", &[("stroke", casing)]);
    }
    css
}
