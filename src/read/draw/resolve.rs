//! Has usvg resolve the figure's geometry, with no access to files or fonts of the machine.

use rustc_hash::FxHashMap;
use usvg::{ImageHrefResolver, Resolvers, Tree};

use super::font::BuiltInFont;
use super::measure::Measures;
use super::scratch::{Request, Scratch, scratch};
use crate::diagnostic::Diagnostic;
use crate::read::css::{Doubt, Place};
use crate::read::xml::document::Document;

/// What would cost much and change little: hidden text, and markers where they multiply.
const LEFT_OUT: &str = "* { marker-mid: none !important }
    marker * { marker-start: none !important; marker-end: none !important }
    text[visibility=hidden] { display: none }";

/// So do shadows and blurs. Filters are drawn only if one changes colours, and they are few and quick.
const NO_FILTERS: &str = "* { filter: none !important }";
const RECOLORING: [&str; 4] = ["feColorMatrix", "feComponentTransfer", "feDiffuseLighting", "feSpecularLighting"];
const SLOW: [&str; 4] = ["feConvolveMatrix", "feImage", "feMorphology", "feTurbulence"];
const MOST_FILTERS: usize = 4;
const MOST_PRIMITIVES: usize = 16;

/// A box depends on the transforms within it, so each level of those takes a pass.
const MOST_MEASURING_PASSES: usize = 8;

/// A resolved figure, and the element that each of its ids stands for.
pub(super) struct Resolved {
    pub tree: Tree,
    pub ids: FxHashMap<String, usize>,
    pub doubts: Vec<(usize, Doubt)>,
}

/// First measures the elements whose style depends on their own geometry, if there are any.
pub(super) fn resolve_measuring(document: &Document, request: &Request) -> Result<(Resolved, Measures), Diagnostic> {
    let (first, mut measures) = (scratch(document, request), Measures::default());
    if first.to_measure.is_empty() {
        return Ok((draw(document, request, first)?, measures));
    }
    let level = |&index: &usize| document.ancestors(index).filter(|it| first.to_measure.contains(it)).count() + 1;
    // One more, since a stroke depends on the transforms around it.
    let passes = first.to_measure.iter().map(level).max().unwrap_or(0) + usize::from(first.has_own_boxes);
    let mut hidden: Vec<usize> = first.to_measure.iter().copied().collect();
    hidden.sort_unstable();
    for _ in 0..passes.min(MOST_MEASURING_PASSES) {
        let request = Request { hidden: &hidden, measures: &measures, is_for_measuring: true, ..*request };
        measures = Measures::of(&parse(document, &request, &scratch(document, &request), NO_FILTERS)?);
    }
    Ok((resolve(document, &Request { measures: &measures, ..*request })?, measures))
}

pub(super) fn resolve(document: &Document, request: &Request) -> Result<Resolved, Diagnostic> {
    draw(document, request, scratch(document, request))
}

fn draw(document: &Document, request: &Request, mut scratch: Scratch) -> Result<Resolved, Diagnostic> {
    if request.fonts.is_some() {
        return Ok(Resolved {
            tree: parse(document, request, &scratch, "")?,
            ids: scratch.ids,
            doubts: scratch.doubts,
        });
    }
    let has = |names: &[&str], filter: usize| {
        document.children(filter).any(|child| names.contains(&document.elements[child].name))
    };
    let filters = || (0..document.elements.len()).filter(|&index| document.elements[index].is("filter"));
    let recolors = !scratch.recolored.is_empty()
        || filters().any(|filter| has(&RECOLORING, filter) && !has(&["feOffset"], filter));
    let is_quick =
        || !filters().any(|filter| has(&SLOW, filter) || document.children(filter).count() > MOST_PRIMITIVES);
    let filtered = (recolors && is_quick()).then(|| parse(document, request, &scratch, "")).transpose()?;
    let tree = match filtered.filter(|tree| filters_in(tree.root()) <= MOST_FILTERS) {
        Some(tree) => tree,
        None => {
            let doubt = |&index: &usize| (index, Doubt::Recolored(Place::in_text(index, 0..0)));
            scratch.doubts.extend(scratch.recolored.iter().map(doubt));
            parse(document, request, &scratch, NO_FILTERS)?
        }
    };
    Ok(Resolved { tree, ids: scratch.ids, doubts: scratch.doubts })
}

fn filters_in(group: &usvg::Group) -> usize {
    let mut count = group.filters().len();
    for node in group.children() {
        if let usvg::Node::Group(inner) = node {
            count += filters_in(inner);
        }
        // A filter in a pattern or a mask runs for each use of that.
        node.subroots(|root| count += filters_in(root).min(1) * (MOST_FILTERS + 1));
    }
    count
}

fn parse(document: &Document, request: &Request, scratch: &Scratch, more_rules: &str) -> Result<Tree, Diagnostic> {
    let (defaults, viewport, images) = (usvg::Options::default(), request.page.viewport(), request.images);
    let options = usvg::Options {
        font_size: 16.0,
        style_sheet: Some(format!("{} {more_rules}", request.fonts.map_or(LEFT_OUT, |_| ""))),
        default_size: usvg::Size::from_wh(viewport.width as f32, viewport.height as f32)
            .unwrap_or(defaults.default_size),
        ..defaults
    };
    let image_href = ImageHrefResolver {
        resolve_data: Box::new(|_, _, _, _| None),
        resolve_string: Box::new(|key, options, _| images.get(key, options)),
    };
    Tree::from_str(&scratch.text, &options, &Resolvers { image_href, font: request.fonts.unwrap_or(&BuiltInFont) })
        .map_err(|error| {
            let diagnostic = Diagnostic::error(format!("the figure cannot be drawn: {error}"))
                .hint("export it again from its editor");
            document.span(&document.root().tag).locate(diagnostic)
        })
}
