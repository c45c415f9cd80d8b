//! Styles the layer's elements so that nothing of the artwork's reaches them.

use rustc_hash::FxHashSet;
use svg::Node;
use svg::node::element::Element;

use crate::read::Sheets;

/// Inherited properties, each with the value that the layer starts from.
const INHERITED: [(&str, &str); 27] = [
    ("fill", "none"),
    ("fill-opacity", "1"),
    ("fill-rule", "nonzero"),
    ("stroke", "none"),
    ("stroke-opacity", "1"),
    ("stroke-width", "1"),
    ("stroke-dasharray", "none"),
    ("stroke-linecap", "round"),
    ("stroke-linejoin", "round"),
    ("paint-order", "stroke"),
    ("marker", "none"),
    ("visibility", "visible"),
    ("shape-rendering", "geometricPrecision"),
    // Browsers get `geometricPrecision` from the style sheet; under that, CairoSVG garbles the letters.
    ("text-rendering", "auto"),
    ("font-style", "normal"),
    ("font-weight", "normal"),
    ("font-stretch", "normal"),
    ("font-variant", "normal"),
    ("font-kerning", "normal"),
    ("font-optical-sizing", "none"),
    ("letter-spacing", "0"),
    ("word-spacing", "0"),
    ("text-anchor", "start"),
    ("text-transform", "none"),
    ("direction", "ltr"),
    ("writing-mode", "horizontal-tb"),
    ("dominant-baseline", "auto"),
];
const NOT_INHERITED: [(&str, &str); 15] = [
    ("translate", "none"),
    ("rotate", "none"),
    ("scale", "none"),
    ("display", "inline"),
    ("opacity", "1"),
    ("filter", "none"),
    ("mask", "none"),
    ("clip-path", "none"),
    ("transform", "scale(1)"),
    ("mix-blend-mode", "normal"),
    ("animation", "none"),
    ("text-decoration", "none"),
    ("vector-effect", "none"),
    ("alignment-baseline", "baseline"),
    ("baseline-shift", "baseline"),
];

pub(super) struct Dress {
    /// Declarations that undo the rules of the artwork's style sheets that could match an element of ours.
    guards: Vec<(&'static str, &'static str)>,
}

impl Dress {
    pub fn new(sheets: &Sheets) -> Self {
        let set: FxHashSet<&str> = sheets.set_by_kind().collect();
        let is_set = |name: &str| {
            set.contains(name)
                || name == "marker" && set.iter().any(|it| it.starts_with(name))
                || name == "animation" && set.contains("animation-name")
        };
        let inherited = INHERITED
            .iter()
            .map(|property| property.0)
            .chain(["font-family", "font-size"])
            .map(|name| (name, "inherit"));
        Self { guards: inherited.chain(NOT_INHERITED).filter(|guard| is_set(guard.0)).collect() }
    }

    /// Whether styles are inline, where only an important rule can change them.
    pub fn is_guarded(&self) -> bool {
        !self.guards.is_empty()
    }

    /// The layer's own style, which stops whatever the root or a page around it hands down.
    pub fn for_layer(&self, families: &str, size: f64) -> String {
        let own = self.guards.iter().filter(|guard| guard.1 != "inherit");
        let resets: String = INHERITED.iter().chain(own).map(|(name, value)| format!("{name}:{value};")).collect();
        format!("{resets}font-family:{families};font-size:{size}px")
    }

    /// Presentation attributes leave an element open to a page's rules, so they are used where they suffice.
    pub fn on(&self, mut element: Element, properties: &[(&str, String)]) -> Element {
        if self.is_guarded() {
            let guards = self.guards.iter().filter(|guard| properties.iter().all(|own| own.0 != guard.0));
            let own = properties.iter().map(|(name, value)| format!("{name}:{value}"));
            element.assign(
                "style",
                guards.map(|(name, value)| format!("{name}:{value}")).chain(own).collect::<Vec<_>>().join(";"),
            );
        } else {
            properties.iter().for_each(|(name, value)| element.assign(*name, &value[..]));
        }
        element
    }
}
