//! Lets the `selectors` crate read selectors, and match them against a figure's elements.

use std::fmt;

use cssparser::{ParseError, Parser, ToCss};
use precomputed_hash::PrecomputedHash;
use selectors::attr::{AttrSelectorOperation, CaseSensitivity, NamespaceConstraint};
use selectors::context::MatchingContext;
use selectors::matching::ElementSelectorFlags;
use selectors::parser::{NonTSPseudoClass, ParseRelative, PseudoElement, SelectorParseErrorKind};
use selectors::{OpaqueElement, SelectorImpl, SelectorList};

use crate::read::{Document, Element, SVG_NAMESPACE};

type Refusal = ParseError<SelectorParseErrorKind>;

#[derive(Clone, Debug)]
pub(super) struct Svg;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Name(pub String);

/// A state that a still picture is not in, such as `:hover`, or a pseudo-element, which SVG does not draw.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Never;

impl SelectorImpl for Svg {
    type ExtraMatchingData<'a> = ();
    type AttrValue = Name;
    type Identifier = Name;
    type LocalName = Name;
    type NamespaceUrl = Name;
    type NamespacePrefix = Name;
    type BorrowedNamespaceUrl = Name;
    type BorrowedLocalName = Name;
    type NonTSPseudoClass = Never;
    type PseudoElement = Never;
}

impl<T: Into<String>> From<T> for Name {
    fn from(text: T) -> Self {
        Self(text.into())
    }
}

impl AsRef<str> for Name {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl ToCss for Name {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        cssparser::serialize_identifier(&self.0, out)
    }
}

impl PrecomputedHash for Name {
    /// Only Bloom filters read it, and none is used.
    fn precomputed_hash(&self) -> u32 {
        0
    }
}

impl ToCss for Never {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        out.write_str(":not(*)")
    }
}

impl PseudoElement for Never {}

impl NonTSPseudoClass for Never {
    fn is_active_or_hover(&self) -> bool {
        false
    }

    fn is_user_action_state(&self) -> bool {
        false
    }
}

/// Holds the prefixes that `@namespace` rules have declared.
#[derive(Default)]
pub(super) struct Reader(pub Vec<(Name, Name)>);

impl Reader {
    pub fn list(&self, input: &mut Parser, outer: Option<&SelectorList<Svg>>) -> Result<SelectorList<Svg>, Refusal> {
        let relative = if outer.is_some() { ParseRelative::ForNesting } else { ParseRelative::No };
        let list = SelectorList::parse(self, input, relative)?;
        Ok(outer.map(|outer| list.replace_parent_selector(outer)).unwrap_or(list))
    }
}

impl selectors::Parser<'_> for Reader {
    type Impl = Svg;
    type Error = SelectorParseErrorKind;

    fn parse_nth_child_of(&self) -> bool {
        true
    }

    fn parse_is_and_where(&self) -> bool {
        true
    }

    fn parse_has(&self) -> bool {
        true
    }

    fn parse_parent_selector(&self) -> bool {
        true
    }

    fn parse_host(&self) -> bool {
        true
    }

    fn parse_non_ts_pseudo_class(&self, name: &str) -> Result<Never, Refusal> {
        const STATES: [&str; 10] = [
            "hover",
            "active",
            "focus",
            "focus-visible",
            "focus-within",
            "target",
            "visited",
            "checked",
            "disabled",
            "fullscreen",
        ];
        let unknown = || ParseError::custom(SelectorParseErrorKind::UnsupportedPseudoClassOrElement);
        STATES.iter().any(|state| state.eq_ignore_ascii_case(name)).then_some(Never).ok_or_else(unknown)
    }

    fn parse_pseudo_element(&self, _: &str) -> Result<Never, Refusal> {
        Ok(Never)
    }

    fn namespace_for_prefix(&self, prefix: &Name) -> Option<Name> {
        self.0.iter().rfind(|known| known.0 == *prefix).map(|known| known.1.clone())
    }
}

#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    pub document: &'a Document<'a>,
    pub index: usize,
}

impl<'a> Node<'a> {
    fn element(&self) -> &'a Element<'a> {
        &self.document.elements[self.index]
    }

    fn at(&self, index: Option<usize>) -> Option<Self> {
        index.map(|index| Self { index, ..*self })
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.element().name)
    }
}

impl selectors::Element for Node<'_> {
    type Impl = Svg;

    fn opaque(&self) -> OpaqueElement {
        OpaqueElement::new(self.element())
    }

    fn parent_element(&self) -> Option<Self> {
        self.at(self.element().parent)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        let (parent, before) = (self.element().parent?, self.index - 1);
        let mut chain = [before].into_iter().chain(self.document.ancestors(before)).take_while(|&it| it != parent);
        self.at(chain.find(|&it| self.document.elements[it].parent == Some(parent)))
    }

    fn next_sibling_element(&self) -> Option<Self> {
        let end = self.document.elements[self.element().parent?].after;
        self.at(Some(self.element().after).filter(|&next| next < end))
    }

    fn first_element_child(&self) -> Option<Self> {
        self.at(self.document.children(self.index).next())
    }

    fn has_local_name(&self, name: &Name) -> bool {
        self.element().name == name.0
    }

    fn has_namespace(&self, namespace: &Name) -> bool {
        self.element().is_svg == (namespace.0 == SVG_NAMESPACE)
    }

    fn is_same_type(&self, other: &Self) -> bool {
        (self.element().name, self.element().is_svg) == (other.element().name, other.element().is_svg)
    }

    fn attr_matches(
        &self,
        namespace: &NamespaceConstraint<&Name>,
        name: &Name,
        test: &AttrSelectorOperation<&Name>,
    ) -> bool {
        self.element().attributes.iter().any(|attribute| {
            let (prefix, local) = attribute.name.split_once(':').unwrap_or(("", &attribute.name));
            let in_namespace = match namespace {
                NamespaceConstraint::Any => true,
                NamespaceConstraint::Specific(url) => url.0.is_empty() == prefix.is_empty(),
            };
            in_namespace && local == name.0 && test.eval_str(&attribute.value)
        })
    }

    fn has_id(&self, id: &Name, _: CaseSensitivity) -> bool {
        self.element().get("id") == Some(&id.0)
    }

    fn has_class(&self, class: &Name, _: CaseSensitivity) -> bool {
        self.element().has_class(&class.0)
    }

    fn is_empty(&self) -> bool {
        self.element().text.is_empty() && self.first_element_child().is_none()
    }

    fn is_root(&self) -> bool {
        self.index == 0
    }

    fn is_link(&self) -> bool {
        self.element().is("a")
    }

    fn match_non_ts_pseudo_class(&self, _: &Never, _: &mut MatchingContext<Svg>) -> bool {
        false
    }

    fn match_pseudo_element(&self, _: &Never, _: &mut MatchingContext<Svg>) -> bool {
        false
    }

    // The rest is about HTML, shadow trees and restyling.

    fn parent_node_is_shadow_root(&self) -> bool {
        false
    }

    fn containing_shadow_host(&self) -> Option<Self> {
        None
    }

    fn is_pseudo_element(&self) -> bool {
        false
    }

    fn is_html_element_in_html_document(&self) -> bool {
        false
    }

    fn is_html_slot_element(&self) -> bool {
        false
    }

    fn has_custom_state(&self, _: &Name) -> bool {
        false
    }

    fn imported_part(&self, _: &Name) -> Option<Name> {
        None
    }

    fn is_part(&self, _: &Name) -> bool {
        false
    }

    fn apply_selector_flags(&self, _: ElementSelectorFlags) {}

    fn add_element_unique_hashes(&self, _: &mut selectors::bloom::BloomFilter) -> bool {
        false
    }
}
