//! Refuses figures whose references multiply or chain past the limits, before anything draws them.

use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::read::xml::document::{Document, Element};

#[derive(Clone, Copy, Default)]
struct Weight {
    elements: usize,
    bytes: usize,
    text: usize,
    depth: usize,
}

#[derive(Clone, Copy)]
enum Visit {
    Unseen,
    Open,
    Done(Weight),
}

pub(crate) fn too_much(limit: &str) -> Diagnostic {
    Diagnostic::error(format!("the figure, counting what its clones draw, is past the limit of {limit}"))
        .hint("simplify the drawing, or embed its densest part as an image")
}

impl Weight {
    fn excess(&self) -> Option<String> {
        let limits = [
            (self.elements, limits::ELEMENTS, "elements"),
            (self.bytes, limits::EXPANDED_BYTES, "bytes"),
            (self.text, limits::TEXT_BYTES, "bytes of text"),
        ];
        limits.into_iter().find(|(amount, limit, _)| amount > limit).map(|(_, limit, unit)| format!("{limit} {unit}"))
    }
}

pub(super) fn check(document: &Document) -> Result<(), Diagnostic> {
    weigh(document, 0, 0, &mut vec![Visit::Unseen; document.elements.len()]).map(drop)
}

fn weigh(document: &Document, index: usize, depth: usize, visits: &mut [Visit]) -> Result<Weight, Diagnostic> {
    let element = &document.elements[index];
    let here = |diagnostic: Diagnostic| document.span(&element.tag).locate(diagnostic);
    let too_deep = || {
        let message = format!("references and groups nest deeper than the limit of {}", limits::NESTING);
        here(Diagnostic::error(message).hint("unlink some of the clones, or ungroup some of the groups"))
    };
    match visits[index] {
        _ if depth > limits::NESTING => return Err(too_deep()),
        Visit::Done(weight) if depth + weight.depth > limits::NESTING => return Err(too_deep()),
        Visit::Done(weight) => return Ok(weight),
        // Renderers drop a reference that leads back to itself.
        Visit::Open => return Ok(Weight::default()),
        Visit::Unseen => visits[index] = Visit::Open,
    }
    let text = if element.is("text") { document.text_of(index).trim().len() } else { 0 };
    let mut total = Weight { elements: 1, bytes: element.tag.len() + element.text.len(), text, depth: 0 };
    let cloned = document.referenced(element).filter(|_| element.is("use") || element.is("pattern"));
    let drawn = document.children(index).chain(cloned).map(|child| (child, true));
    for (other, is_copy) in drawn.chain(resources(document, element).map(|resource| (resource, false))) {
        let weight = weigh(document, other, depth + 1, visits)?;
        // usvg shares a clip among the elements that use it; only what it holds is drawn for each.
        total.elements += weight.elements.saturating_sub(usize::from(!is_copy));
        total.bytes += if is_copy { weight.bytes } else { 0 };
        total.depth = total.depth.max(weight.depth + 1);
        total.text += weight.text;
        if let Some(limit) = total.excess() {
            return Err(here(too_much(&limit)));
        }
    }
    visits[index] = Visit::Done(total);
    Ok(total)
}

/// The masks, clips, markers and patterns that an element names.
fn resources<'a>(document: &'a Document, element: &'a Element) -> impl Iterator<Item = usize> + 'a {
    let values = element
        .attributes
        .iter()
        .filter(|attribute| !matches!(&*attribute.name, "d" | "points" | "href" | "xlink:href"));
    let ids =
        values.flat_map(|attribute| attribute.value.split("url(").skip(1)).filter_map(|rest| rest.split(')').next());
    ids.filter_map(|id| document.by_id(id.trim_matches(['"', '\'', ' ']).strip_prefix('#')?))
        .filter(|&target| ["mask", "clipPath", "marker", "pattern"].contains(&document.elements[target].name))
}
