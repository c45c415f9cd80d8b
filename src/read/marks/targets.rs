//! Finds the element that a labels file names.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::find::{Role, role_of};
use super::names::{Names, loosely};
use crate::diagnostic::{Diagnostic, nearest, quoted};
use crate::read::xml::document::Document;

pub(crate) struct Targets<'a> {
    document: &'a Document<'a>,
    names: &'a Names<'a>,
    /// Made only when a target is not a plain id.
    index: OnceCell<Index>,
}

/// From the surest way to name an element to the loosest: ids, names and titles, and those loosely spelled.
type Index = [FxHashMap<String, Vec<usize>>; 3];

impl<'a> Targets<'a> {
    pub fn new(document: &'a Document<'a>, names: &'a Names<'a>) -> Self {
        Self { document, names, index: OnceCell::new() }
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
                    [name, marked, self.names.title(element), get("name"), get("data-label")].map(|name| (1, name));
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
            (&[], None) => {
                let known =
                    self.index()[..2].iter().filter(|_| suggest).flat_map(|tier| tier.keys()).map(String::as_str);
                let near: Vec<String> = nearest(target, known).into_iter().map(quoted).collect();
                let list = "`annotate figure.svg --list` prints the targets";
                let hint = if near.is_empty() {
                    list.to_owned()
                } else {
                    format!("did you mean {}? {list}", near.join(" or "))
                };
                Err(Diagnostic::error(format!("nothing in {} is called {}", document.source.name, quoted(target)))
                    .hint(hint))
            }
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
}
