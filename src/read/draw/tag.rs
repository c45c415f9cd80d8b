//! A start tag in the plain copy of a figure.

use std::borrow::Cow;
use std::fmt::{self, Display};

use kurbo::Affine;
use quick_xml::escape::escape;

use crate::read::css::{Style, attribute_transform};
use crate::read::xml::document::Element;

/// usvg reads these from a `style` attribute alone.
const ONLY_IN_STYLE: [&str; 4] = ["mix-blend-mode", "isolation", "font-kerning", "image-rendering"];
/// usvg hands these down, and does not know `inherit` for them.
const INHERITED_IF_UNSET: [&str; 3] = ["paint-order", "font-variation-settings", "white-space"];
/// A `switch` chooses among its children by these.
const CONDITIONS: [&str; 3] = ["requiredFeatures", "requiredExtensions", "systemLanguage"];

#[derive(Clone)]
pub(super) struct Tag<'a> {
    pub name: &'a str,
    attributes: Vec<(Cow<'a, str>, Cow<'a, str>)>,
}

impl<'a> Tag<'a> {
    pub fn new(name: &'a str) -> Self {
        Self { name, attributes: Vec::new() }
    }

    /// The attributes that bear on the picture, with the style in place of those that it overrules.
    pub fn styled(element: &'a Element, style: &Style) -> Self {
        let is_drawn = |name: &str| match name {
            "xlink:href" | "xml:space" => true,
            "style" | "class" | "xmlns" | "mix-blend-mode" | "isolation" => false,
            "requiredFeatures" | "requiredExtensions" => !element.is("foreignObject"),
            _ => !name.contains(':') && !name.starts_with("data-"),
        };
        let own = element.attributes.iter().filter(|attribute| is_drawn(&attribute.name));
        let mut tag =
            Self { name: element.name, attributes: own.map(|it| (it.name[..].into(), it.value[..].into())).collect() };
        for (name, value) in &style.attributes {
            tag.unset(name);
            let is_unsized = value == "auto" && ["width", "height", "rx", "ry"].contains(&&name[..]);
            let is_inherited = value == "inherit" && INHERITED_IF_UNSET.contains(&&name[..]);
            if !is_unsized && !is_inherited {
                tag.attributes.push((name.clone().into(), value.clone().into()));
            }
        }
        if let Some(transform) = style.transform {
            tag.unset("transform-origin");
            tag.set_transform(transform);
        }
        if matches!(element.name, "text" | "tspan" | "textPath") {
            tag.restate_text_style(style);
        }
        if tag.get("image-rendering").is_some_and(|it| it.eq_ignore_ascii_case("optimizeSpeed")) {
            // Browsers smooth such an image all the same.
            tag.unset("image-rendering");
        }
        tag
    }

    /// In the terms that usvg knows.
    fn restate_text_style(&mut self, style: &Style) {
        if let Some(spacing) = style.get("white-space").filter(|&it| it != "inherit") {
            let keeps = matches!(spacing, "pre" | "pre-wrap" | "break-spaces" | "preserve");
            self.set("xml:space", if keeps { "preserve" } else { "default" });
        }
        let number = |tag: &Self, name: &str| tag.get(name).and_then(|it| it.parse::<f64>().ok()).unwrap_or(1.0);
        let opacity = number(self, "opacity");
        if self.name != "text" && opacity < 1.0 {
            for name in ["fill-opacity", "stroke-opacity"] {
                self.set(name, (opacity * number(self, name)).to_string());
            }
        }
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|attribute| attribute.0 == name).map(|attribute| &*attribute.1)
    }

    pub fn unset(&mut self, name: &str) {
        self.attributes.retain(|attribute| attribute.0 != name);
    }

    pub fn set(&mut self, name: &'a str, value: impl Into<Cow<'a, str>>) {
        self.unset(name);
        self.attributes.push((name.into(), value.into()));
    }

    pub fn with(mut self, name: &'a str, value: impl Into<Cow<'a, str>>) -> Self {
        self.set(name, value);
        self
    }

    pub fn set_href(&mut self, href: String) {
        self.unset("xlink:href");
        self.set("href", href);
    }

    pub fn set_transform(&mut self, transform: Affine) {
        self.set("transform", format!("matrix({})", transform.as_coeffs().map(|it| it.to_string()).join(" ")));
    }

    /// Another kind of element, with those of this one's attributes that pass the test.
    pub fn part(&self, name: &'a str, keeps: impl Fn(&str) -> bool) -> Self {
        Self { name, attributes: self.attributes.iter().filter(|attribute| keeps(&attribute.0)).cloned().collect() }
    }

    /// A group to put around the element.
    pub fn wrap(&self) -> Self {
        self.part("g", |name| CONDITIONS.contains(&name))
    }

    pub fn transform(&self) -> Affine {
        self.get("transform").and_then(attribute_transform).unwrap_or_default()
    }
}

impl Display for Tag<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name)?;
        let mut style = String::new();
        for (name, value) in &self.attributes {
            match ONLY_IN_STYLE.contains(&&**name) {
                true => style += &format!("{name}:{value};"),
                false => write!(out, " {name}=\"{}\"", escape(&**value))?,
            }
        }
        if style.is_empty() { Ok(()) } else { write!(out, " style=\"{}\"", escape(&style)) }
    }
}
