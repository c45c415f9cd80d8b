//! Finds the element that a labels file names.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::find::{Role, role_of};
use super::names::{Names, loosely, tidy};
use super::shown_text::{self, PREFIX, ShownTexts};
use crate::diagnostic::{Diagnostic, nearest, quoted};
use crate::read::xml::document::Document;

pub(crate) struct Targets<'a> {
    document: &'a Document<'a>,
    names: &'a Names<'a>,
    /// Made only when a target is not a plain id.
    index: OnceCell<Index>,
    texts: OnceCell<ShownTexts>,
}

/// From the surest way to name an element to the loosest: ids, names and titles, and those loosely spelled.
type Index = [FxHashMap<String, Vec<usize>>; 3];

impl<'a> Targets<'a> {
    pub fn new(document: &'a Document<'a>, names: &'a Names<'a>) -> Self {
        Self { document, names, index: OnceCell::new(), texts: OnceCell::new() }
    }

    pub fn texts(&self) -> &ShownTexts {
        self.texts.get_or_init(|| ShownTexts::new(self.document))
    }

    /// The text that a target asks for. An id or a name that happens to begin alike comes first.
    fn asked_text<'t>(&self, target: &'t str) -> Option<&'t str> {
        let (prefix, text) = target.split_at_checked(PREFIX.len())?;
        (prefix.eq_ignore_ascii_case(PREFIX) && self.named(target).is_empty()).then_some(text.trim())
    }

    /// Whether the target came to a text that is grouped with no shape.
    pub fn is_loose_text(&self, target: &str, element: usize) -> bool {
        shown_text::is_text(&self.document.elements[element]) && self.asked_text(target).is_some()
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let (document, mut index) = (self.document, Index::default());
            for element in (1..document.elements.len()).filter(|&element| document.is_drawn(element)) {
                let get = |name: &str| document.elements[element].get(name).map(str::to_owned);
                let name = self.names.name(element);
                let marked = name
                    .as_deref()
                    .and_then(role_of)
                    .and_then(|role| if let Role::Anchor(text) = role { Some(text) } else { None });
                let ids = [get("id"), get("data-cell-id")].map(|id| (0, id));
                let names =
                    [name, marked, self.names.title(element), get("name"), get("data-label").map(|it| tidy(&it))]
                        .map(|name| (1, name));
                for (tier, key) in ids.into_iter().chain(names).filter_map(|(tier, key)| Some((tier, key?))) {
                    for (tier, key) in [(2, loosely(&key)), (tier, key)] {
                        let found = index[tier].entry(key).or_default();
                        // A group and what it holds under one name are one part.
                        if found.last().is_none_or(|&outer| document.elements[outer].after <= element) {
                            found.push(element);
                        }
                    }
                }
            }
            index
        })
    }

    /// All the elements that a target fits, in document order.
    pub fn matches(&self, target: &str) -> &[usize] {
        self.asked_text(target).map_or_else(|| self.named(target), |text| self.texts().matches(text))
    }

    fn named(&self, target: &str) -> &[usize] {
        let [ids, names, loose] = self.index();
        let found = ids.get(target).or_else(|| names.get(target)).or_else(|| ids.get(target.strip_prefix('#')?));
        found.or_else(|| loose.get(&loosely(target))).map_or(&[], Vec::as_slice)
    }

    pub fn resolve(&self, target: &str, suggest: bool) -> Result<usize, Diagnostic> {
        let document = self.document;
        let by_id = document.ids.get(target).copied();
        if let Some((element, 1)) = by_id.filter(|&(element, _)| element > 0 && document.is_drawn(element)) {
            return Ok(element);
        }
        let numbered = target
            .rsplit_once('#')
            .and_then(|(name, number)| self.matches(name.trim()).get(number.parse::<usize>().ok()?.checked_sub(1)?));
        match (self.matches(target), numbered) {
            (&[only], _) | (&[], Some(&only)) => Ok(only),
            (&[], None) if by_id.is_some() => Err(Diagnostic::error(format!(
                "{} has no geometry of its own to mark",
                quoted(target)
            ))
            .hint(
                "name a shape or group in the picture; for one in <defs> or a <symbol>, name the <use> that draws it",
            )),
            (&[], None) => Err(self.unknown(target, suggest)),
            (several, _) => {
                let describe = |(at, &index): (usize, &usize)| {
                    let element = &document.elements[index];
                    let id = document
                        .own_id(index)
                        .filter(|&id| id != target)
                        .map_or(String::new(), |id| format!(", id {}", quoted(id)));
                    format!(
                        "{target}#{} is the <{}> at line {}{id}",
                        at + 1,
                        element.name,
                        document.span(&element.tag).line()
                    )
                };
                let mut diagnostic = Diagnostic::error(format!("{} fits {} parts", quoted(target), several.len()));
                diagnostic.notes = several.iter().enumerate().take(12).map(describe).collect();
                Err(diagnostic.hint(format!("choose one by its number, as in `{target}#2`, or by its id")))
            }
        }
    }

    fn unknown(&self, target: &str, suggest: bool) -> Diagnostic {
        let (figure, asked) = (&self.document.source.name, self.asked_text(target));
        let texts = self.texts().all.iter().filter(|_| suggest).map(|shown| &shown.text[..]);
        let names = self.index()[..2].iter().filter(|_| suggest && asked.is_none()).flat_map(|tier| tier.keys());
        let mut near: Vec<String> = nearest(target, names.map(String::as_str)).into_iter().map(quoted).collect();
        if near.is_empty() {
            near.extend(nearest(asked.unwrap_or(target), texts).iter().map(|text| quoted(&format!("{PREFIX}{text}"))));
        }
        let list = "`annotate figure.svg --list` prints the targets";
        let hint = match asked {
            _ if !near.is_empty() => format!("did you mean {}? {list}", near.join(" or ")),
            Some(_) if self.texts().all.is_empty() => {
                "its words are outlines or part of an image; give an x and y".into()
            }
            _ => list.to_owned(),
        };
        let message = match asked {
            Some(text) => format!("nothing in {figure} shows the text {}", quoted(text)),
            None => format!("nothing in {figure} is called {}", quoted(target)),
        };
        Diagnostic::error(message).hint(hint)
    }
}
