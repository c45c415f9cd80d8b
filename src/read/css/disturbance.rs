//! What adding elements to a figure, or enlarging it, would do to the style of its artwork.

use kurbo::Size;

use super::calc::is_of_window;
use super::property::property;
use super::value::{self, Value};
use super::{Cascade, Place, Sheets};
use crate::read::Document;

impl Sheets {
    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// Whether the figure may look different where the reader prefers a dark scheme.
    pub fn has_dark_variant(&self, document: &Document) -> bool {
        let mut inline = document.elements.iter().filter_map(|element| element.get("style"));
        self.conditions.iter().any(|condition| condition.mentions(|word| word == "prefers-color-scheme"))
            || self.rules.iter().flat_map(|rule| &rule.declarations).any(|it| it.name == "color-scheme")
            || inline.any(|style| style.contains("color-scheme"))
    }

    /// Something in the artwork that is measured against the size at which the figure is shown.
    pub fn tied_to_window(&self, document: &Document) -> Option<Place> {
        let is_tied = |values: &[Value]| {
            values.iter().any(|it| it.has(&|it| matches!(it, Value::Number(_, unit) if is_of_window(unit))))
        };
        let asks_size = |&condition: &usize| {
            self.conditions[condition]
                .mentions(|word| ["width", "height", "aspect-ratio", "orientation"].iter().any(|it| word.ends_with(it)))
        };
        let in_rules = self.rules.iter().find_map(|rule| {
            let mut declarations = rule.declarations.iter();
            declarations
                .find(|it| is_tied(&it.values) || rule.conditions.iter().any(asks_size))
                .map(|it| it.place.clone())
        });
        in_rules.or_else(|| {
            document.elements.iter().enumerate().skip(1).find_map(|(index, element)| {
                let at = element.attributes.iter().position(|it| {
                    (it.name == "style" || it.name != "d" && property(&it.name).is_some())
                        && ["vw", "vh", "vm", "vi", "vb"].iter().any(|unit| it.value.contains(unit))
                        && is_tied(&value::parse(&it.value))
                })?;
                Some(Place::attribute(index, at))
            })
        })
    }

    /// Both schemes, since the reader's is not known.
    fn cascades<'a>(&'a self, document: &'a Document, window: Size) -> [Cascade<'a>; 2] {
        [false, true].map(|prefers_dark| Cascade::new(document, self, window, prefers_dark))
    }

    /// A rule that matches other elements `after` the change than `before`. `pairs` are the same element in each.
    pub fn rematched(
        &self,
        [before, after]: [&Document; 2],
        pairs: impl Iterator<Item = (usize, usize)> + Clone,
        window: Size,
    ) -> Option<Place> {
        self.cascades(before, window).iter().zip(&self.cascades(after, window)).find_map(|(before, after)| {
            pairs.clone().find_map(|(old, new)| {
                let (old, new) = (before.rules_of(old), after.rules_of(new));
                let lacks = |rules: &[(usize, u32)], rule: usize| rules.binary_search_by_key(&rule, |it| it.0).is_err();
                let changed = old.iter().chain(&new).find(|it| lacks(&old, it.0) || lacks(&new, it.0))?;
                Some(self.rules[changed.0].declarations[0].place.clone())
            })
        })
    }

    /// The properties that rules set on an element: whether each is inherited, and whether it is important.
    pub fn set_on(&self, document: &Document, index: usize, window: Size) -> Vec<(&str, bool, bool)> {
        let rules = self.cascades(document, window).map(|cascade| cascade.rules_of(index)).concat();
        let declarations = rules.into_iter().flat_map(|(rule, _)| &self.rules[rule].declarations);
        let is_inherited = |name: &str| name.starts_with("--") || property(name).is_some_and(|it| it.is_inherited);
        let mut set: Vec<_> = declarations.map(|it| (&it.name[..], is_inherited(&it.name), it.important)).collect();
        set.sort_unstable();
        set.dedup();
        set
    }
}
