//! Sets the HTML text of a `foreignObject` as plain SVG text, for a picture that no browser will draw.

use std::fmt::Write;

use quick_xml::escape::escape;

use super::foreign::{CHARACTER_WIDTH, LINE_HEIGHT, text_box};
use super::tag::Tag;
use crate::read::css::{Cascade, Context};
use crate::read::marks::names::tidy;
use crate::read::xml::document::Document;

/// From the middle of a line to its baseline, in ems.
const BASELINE: f64 = 0.35;

/// Centred in its box, in the style of its first words. `None` if it holds no text.
pub(super) fn as_svg(
    document: &Document,
    index: usize,
    tag: &Tag,
    cascade: &Cascade,
    outer: &Context,
) -> Option<String> {
    let (rect, elements) = (text_box(document, index)?, &document.elements);
    let first = (index..elements[index].after).find(|&inner| !elements[inner].text.trim().is_empty()).unwrap_or(index);
    let mut chain: Vec<usize> = document.ancestors(first).take_while(|&it| it > index).collect();
    chain.reverse();
    chain.extend((first > index).then_some(first));
    let is_of_text = |name: &str| name.starts_with("font") || ["color", "display", "visibility"].contains(&name);
    let mut svg = format!("<{}>", tag.part("g", |name| is_of_text(name) || ["transform", "opacity"].contains(&name)));
    let mut context = outer.clone();
    for &inner in &chain {
        let style = cascade.style(inner, &context, None);
        let mut group = Tag::styled(&elements[inner], &style).part("g", is_of_text);
        if ["b", "strong"].contains(&elements[inner].name) {
            group.set("font-weight", "bold");
        }
        _ = write!(svg, "<{group}>");
        context = style.inner;
    }
    let em = context.em();
    let typed = tidy(&document.text_of(index));
    // The box is as tall as the browser that made it needed.
    let may_wrap = rect.height() > (typed.lines().count() as f64 + 0.6) * LINE_HEIGHT * em;
    let most = if may_wrap { (1.15 * rect.width() / (CHARACTER_WIDTH * em)) as usize } else { usize::MAX };
    let lines: Vec<String> = typed.lines().flat_map(|line| wrapped(line, most)).collect();
    let step = (rect.height() / lines.len() as f64).clamp(em, 1.5 * em);
    for (at, line) in lines.iter().enumerate() {
        let (x, y) =
            (rect.center().x, rect.center().y + (at as f64 - (lines.len() - 1) as f64 / 2.0) * step + BASELINE * em);
        _ = write!(
            svg,
            "<text x='{x}' y='{y}' text-anchor='middle' fill='currentColor' stroke='none'>{}</text>",
            escape(line)
        );
    }
    Some(svg + &"</g>".repeat(chain.len() + 1))
}

fn wrapped(line: &str, most: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in line.split(' ') {
        match lines.last_mut().filter(|last| last.chars().count() + word.chars().count() < most) {
            Some(last) => *last += &format!(" {word}"),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}
