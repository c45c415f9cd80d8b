//! Shows the artwork's own elements again through `use`, so that it is stored once.
//!
//! What a `use` shows is out of reach of style rules that name its ancestors, and browsers leave a `foreignObject` out of it.
//! A figure that has those is copied, but for the images in its groups.

use rustc_hash::{FxHashMap, FxHashSet};
use svg::Node;
use svg::node::element::Element;

use crate::read::restore::SHOWN_ID;
use crate::read::{Document, Edits, Figure};

const DRAWN: [&str; 15] = [
    "a",
    "circle",
    "ellipse",
    "foreignObject",
    "g",
    "image",
    "line",
    "path",
    "polygon",
    "polyline",
    "rect",
    "svg",
    "switch",
    "text",
    "use",
];

/// Refers to the artwork's elements, and gives those that have none an id.
pub(super) struct Borrower<'a> {
    document: &'a Document<'a>,
    /// Sets the ids apart from those of other figures on one page.
    pub digest: u32,
    pub copies: bool,
    ids: FxHashMap<usize, String>,
    /// The first element of each of the author's ids, which is the one that a reference finds.
    firsts: FxHashMap<&'a str, usize>,
    edits: &'a mut Edits,
}

impl<'a> Borrower<'a> {
    pub fn new(figure: &'a Figure, edits: &'a mut Edits) -> Self {
        let (document, mut digest) = (&figure.document, flate2::Crc::new());
        digest.update(document.source.text.as_bytes());
        let copies = figure.sheets.go_by_context() || document.elements.iter().any(|it| it.name == "foreignObject");
        let firsts =
            document.elements.iter().enumerate().rev().filter_map(|(index, it)| Some((it.get("id")?, index))).collect();
        Self { document, digest: digest.sum(), copies, ids: FxHashMap::default(), firsts, edits }
    }

    fn show(&mut self, index: usize) -> String {
        let element = &self.document.elements[index];
        let is_hidden = element.get("id").is_some_and(|id| self.firsts[id] != index);
        if is_hidden || self.copies && element.name != "image" {
            return self.document.source.text[element.whole()].to_owned();
        }
        let id = self.ids.entry(index).or_insert_with(|| match element.get("id") {
            Some(own) => own.to_owned(),
            None => {
                let id = format!("{SHOWN_ID}{:08x}-{index}", self.digest);
                self.edits.set(element, "id", &id);
                id
            }
        });
        reference(id)
    }

    /// The start tag of a group that passes on to its children what this one does.
    fn copy_of(&self, index: usize) -> String {
        let text = &self.document.source.text;
        let passes_on = |name: &str| {
            let is_own = name == "id" || name.starts_with("data-") || name.contains(':') && !name.starts_with("xml");
            self.copies || !is_own
        };
        let kept = self.document.elements[index].attributes.iter().filter(|it| passes_on(&it.name));
        kept.fold("<g".to_owned(), |tag, attribute| tag + " " + &text[attribute.whole.clone()]) + ">"
    }

    /// All that the group draws but what is `left_out`. The `holders` are taken child by child.
    pub fn without(
        &mut self,
        group: usize,
        left_out: &FxHashSet<usize>,
        holders: &FxHashSet<usize>,
        markup: &mut String,
    ) {
        let document = self.document;
        let is_drawn =
            |&child: &usize| document.elements[child].is_svg && DRAWN.contains(&document.elements[child].name);
        for child in document.children(group).filter(is_drawn).filter(|child| !left_out.contains(child)) {
            if holders.contains(&child) {
                *markup += &self.copy_of(child);
                self.without(child, left_out, holders, markup);
                *markup += "</g>";
            } else {
                *markup += &self.show(child);
            }
        }
    }

    pub fn alone(&mut self, symbol: usize) -> String {
        let shown = self.show(symbol);
        self.document.groups_around(symbol).fold(shown, |inner, group| format!("{}{inner}</g>", self.copy_of(group)))
    }
}

fn reference(id: &str) -> String {
    let mut element = Element::new("use");
    element.assign("xlink:href", format!("#{id}"));
    element.to_string()
}
