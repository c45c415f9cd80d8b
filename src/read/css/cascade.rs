//! Finds the declarations that apply to an element, strongest first.

use std::cell::RefCell;
use std::cmp::Reverse;

use kurbo::Size;
use rustc_hash::FxHashMap;
use selectors::context::{
    MatchingContext, MatchingForInvalidation, MatchingMode, NeedsSelectorFlags, QuirksMode, SelectorCaches,
};
use selectors::matching::matches_selector;
use selectors::parser::{Component, Selector};

use super::calc::Units;
use super::condition::{self, Screen};
use super::declaration::Declaration;
use super::select::{Node, Svg};
use super::sheet::Sheets;
use crate::read::Document;

/// What an element must have for a selector to be worth trying on it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Key<'a> {
    Id(&'a str),
    Class(&'a str),
    /// An attribute's name and value.
    Pair(&'a str, &'a str),
    Name(&'a str),
    Any,
}

impl Key<'_> {
    /// Whether it is an id or a class, which an author gave to some elements and not to a kind.
    fn is_own_name(self) -> bool {
        matches!(self, Self::Id(_) | Self::Class(_))
    }
}

/// A selector, and the number of its rule.
type Entry<'a> = (&'a Selector<Svg>, usize);
type ByKey<'a, T> = FxHashMap<Key<'a>, T>;

/// The key of the selector's subject, and that of an ancestor which it asks for, as in `#legend path`.
fn keys(selector: &Selector<Svg>) -> (Key<'_>, Key<'_>) {
    let mut components = selector.iter();
    let own = best_key(&mut components);
    let mut outer = Key::Any;
    while let Some(combinator) = components.next_sequence().filter(|_| !outer.is_own_name()) {
        let key = best_key(&mut components);
        if combinator.is_ancestor() {
            outer = key;
        }
    }
    (own, if outer.is_own_name() { outer } else { Key::Any })
}

fn best_key<'a>(compound: &mut impl Iterator<Item = &'a Component<Svg>>) -> Key<'a> {
    let ranked = compound.filter_map(|component| match component {
        Component::ID(id) => Some((0, Key::Id(&id.0))),
        Component::Class(class) => Some((1, Key::Class(&class.0))),
        Component::AttributeInNoNamespace { local_name, operator, value, case_sensitivity }
            if *operator == selectors::attr::AttrSelectorOperator::Equal
                && *case_sensitivity != selectors::attr::ParsedCaseSensitivity::AsciiCaseInsensitive =>
        {
            Some((2, Key::Pair(&local_name.0, &value.0)))
        }
        Component::LocalName(name) => Some((3, Key::Name(&name.name.0))),
        _ => None,
    });
    ranked.min_by_key(|it| it.0).map_or(Key::Any, |it| it.1)
}

impl Sheets {
    /// Whether some rule may pick an element by those around it.
    pub fn go_by_context(&self) -> bool {
        use selectors::parser::Component::{Is, Negation, Nth, NthOf, Where};
        let mut parts =
            self.rules.iter().flat_map(|rule| rule.selectors.slice()).flat_map(|it| it.iter_raw_match_order());
        !self.unread.is_empty()
            || parts.any(|it| it.is_combinator() || matches!(it, Nth(_) | NthOf(_) | Is(_) | Where(_) | Negation(_)))
    }

    /// The properties of the rules that pick elements by their kind, and so could match one that is added.
    pub fn set_by_kind(&self) -> impl Iterator<Item = &str> {
        let by_kind = |selector| !keys(selector).0.is_own_name();
        let rules = self.rules.iter().filter(move |rule| rule.selectors.slice().iter().any(by_kind));
        rules.flat_map(|rule| &rule.declarations).map(|declaration| &declaration.name[..])
    }
}

/// A figure's style sheets on one screen.
pub(crate) struct Cascade<'a> {
    pub(super) document: &'a Document<'a>,
    pub(super) sheets: &'a Sheets,
    pub(super) screen: Screen,
    /// By the keys of their subject and of its ancestor.
    index: ByKey<'a, ByKey<'a, Vec<Entry<'a>>>>,
    /// For each rule, whether its conditions were understood.
    certain: Vec<bool>,
    caches: RefCell<SelectorCaches>,
}

pub(super) struct Candidate<'a> {
    pub declaration: &'a Declaration,
    /// False under a condition that was not understood.
    pub is_certain: bool,
}

impl<'a> Cascade<'a> {
    /// `window` is the size at which the figure is shown, in pixels.
    pub fn new(document: &'a Document<'a>, sheets: &'a Sheets, window: Size, prefers_dark: bool) -> Self {
        let screen = Screen { prefers_dark, units: Units { em: 16.0, rem: 16.0, window } };
        let holding: Vec<Option<bool>> = sheets.conditions.iter().map(|condition| condition.holds(screen)).collect();
        let mut cascade = Self {
            document,
            sheets,
            screen,
            index: FxHashMap::default(),
            certain: Vec::new(),
            caches: RefCell::default(),
        };
        for (number, rule) in sheets.rules.iter().enumerate() {
            let holds = condition::all(rule.conditions.iter().map(|&condition| holding[condition]));
            cascade.certain.push(holds.is_some());
            for selector in rule.selectors.slice().iter().filter(|_| holds != Some(false)) {
                let (own, outer) = keys(selector);
                cascade.index.entry(own).or_default().entry(outer).or_default().push((selector, number));
            }
        }
        cascade
    }

    fn names(&self, index: usize) -> impl Iterator<Item = Key<'a>> + use<'a> {
        let element = &self.document.elements[index];
        let classes = element.get("class").unwrap_or("").split_ascii_whitespace().map(Key::Class);
        element.get("id").map(Key::Id).into_iter().chain(classes)
    }

    /// The rules that match, each with its specificity.
    pub(super) fn rules_of(&self, index: usize) -> Vec<(usize, u32)> {
        if self.index.is_empty() {
            return Vec::new();
        }
        let (element, mut caches) = (&self.document.elements[index], self.caches.borrow_mut());
        let (mode, flags) = (MatchingMode::Normal, NeedsSelectorFlags::No);
        let mut context =
            MatchingContext::new(mode, None, &mut caches, QuirksMode::NoQuirks, flags, MatchingForInvalidation::No);
        let short = element.attributes.iter().filter(|attribute| attribute.value.len() < 4096);
        let pairs = short.map(|attribute| Key::Pair(&attribute.name, &attribute.value));
        let mut found = Vec::new();
        for key in self.names(index).chain(pairs).chain([Key::Name(element.name), Key::Any]) {
            let Some(by_outer) = self.index.get(&key) else { continue };
            let outer = self.document.ancestors(index).flat_map(|ancestor| self.names(ancestor)).chain([Key::Any]);
            for &(selector, rule) in outer.filter_map(|key| by_outer.get(&key)).flatten() {
                if matches_selector(selector, 0, None, Node { document: self.document, index }, &mut context) {
                    found.push((rule, selector.specificity()));
                }
            }
        }
        found.sort_unstable_by_key(|&(rule, specificity)| (rule, Reverse(specificity)));
        found.dedup_by_key(|it| it.0);
        found
    }

    /// `inline` are those of the element's `style` attribute.
    pub(super) fn candidates<'d>(&'d self, index: usize, inline: &'d [Declaration]) -> Vec<Candidate<'d>> {
        let (mut matched, rules) = (self.rules_of(index), &self.sheets.rules);
        let mut candidates = Vec::new();
        for important in [true, false] {
            // Among important declarations, the earlier layer wins.
            matched.sort_by(|a, b| {
                let layers = rules[a.0].layer.cmp(&rules[b.0].layer);
                if important { layers } else { layers.reverse() }.then((b.1, b.0).cmp(&(a.1, a.0)))
            });
            let blocks = matched.iter().map(|&(rule, _)| (&rules[rule].declarations[..], self.certain[rule]));
            for (declarations, is_certain) in [(inline, true)].into_iter().chain(blocks) {
                let these = declarations.iter().rev().filter(|declaration| declaration.important == important);
                candidates.extend(these.map(|declaration| Candidate { declaration, is_certain }));
            }
        }
        candidates
    }
}
