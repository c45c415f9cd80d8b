//! An element's style, computed from the declarations that apply to it and from what it inherits.

use std::borrow::Cow;
use std::rc::Rc;

use color::DynamicColor;
use kurbo::{Affine, Rect, Size, Vec2};

use super::calc::Units;
use super::cascade::Cascade;
use super::case::Case;
use super::colors::{self, Colors};
use super::declaration::Declaration;
use super::property::{self, Grammar, property};
use super::sheet;
use super::transform::{Reference, attribute_transform};
use super::value::{self, Value};
use super::variables::Variables;
use super::{Doubt, Place, is_wide_keyword, shorthand, undrawn};

const FONT_SIZES: [(&str, f64); 8] = [
    ("xx-small", 9.0),
    ("x-small", 10.0),
    ("small", 13.0),
    ("medium", 16.0),
    ("large", 18.0),
    ("x-large", 24.0),
    ("xx-large", 32.0),
    ("xxx-large", 48.0),
];

/// What an element hands down.
#[derive(Clone)]
pub(crate) struct Context {
    variables: Rc<Variables>,
    colors: Colors,
    /// What percentages are of, in user units.
    pub viewport: Size,
    pub case: Case,
}

impl Context {
    pub fn em(&self) -> f64 {
        self.colors.units.em
    }
}

/// The box that an element's transforms are measured against.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum TransformBox {
    View,
    Fill,
    Stroke,
}

pub(crate) struct Style {
    /// These replace the attributes of their names.
    pub attributes: Vec<(String, String)>,
    /// `None` where the `transform` attribute says all.
    pub transform: Option<Affine>,
    pub transform_box: TransformBox,
    /// Of the root alone.
    pub background: Option<[u8; 4]>,
    pub uses_variables: bool,
    pub doubts: Vec<Doubt>,
    pub inner: Context,
}

impl Style {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|it| it.0 == name).map(|it| &it.1[..])
    }
}

impl Context {
    /// Tells apart the contexts in which a clone could look different.
    pub fn identity(&self) -> usize {
        Rc::as_ptr(&self.variables).addr()
    }
}

/// The declarations of one element, strongest first.
struct Declared<'d> {
    all: Vec<&'d Declaration>,
    context: Context,
    doubts: Vec<Doubt>,
}

impl Declared<'_> {
    /// The strongest value of the property that `read` understands. As in a browser, an invalid declaration gives
    /// way to the next one, unless it holds a variable: then the property is `unset`.
    fn find<T>(&mut self, name: &str, read: impl Fn(&[Value], &Declaration) -> Option<T>) -> Option<T> {
        let unset = || vec![Value::Word("unset".into())];
        // Of the others, the parent's value is not kept.
        let is_inherited = property(name).is_some_and(|it| it.is_inherited) || name.starts_with("background");
        let is_default = |word: &Value| is_wide_keyword(word) && (is_inherited || !word.is("inherit"));
        for &declaration in self.all.iter().filter(|declaration| declaration.name == name) {
            let mut values = Cow::Borrowed(&declaration.values[..]);
            let varies = values.iter().any(|value| value.calls("var"));
            if varies {
                let filled = self.context.variables.fill(&values);
                if filled.is_none() {
                    self.doubts.push(Doubt::NoValue(declaration.place.clone()));
                }
                values = filled.unwrap_or_else(unset).into();
            }
            if let Some(piece) = shorthand::piece(name, &values, |value| self.context.colors.of(value).is_some()) {
                values = piece.into();
            }
            match read(&values, declaration) {
                Some(found) => return Some(found),
                None if matches!(&values[..], [word] if is_default(word)) => return None,
                // Scripts leave these behind, and no browser follows them.
                None if matches!(&values[..], [word] if ["null", "undefined", "nan"].iter().any(|it| word.is(it))) => {}
                None => self.doubts.push(Doubt::Unknown(declaration.place.clone())),
            }
            if varies {
                return read(&unset(), declaration);
            }
        }
        None
    }

    /// The properties that the values of others refer to.
    fn settle_context(&mut self, is_root: bool, prefers_dark: bool, attributes: &mut Vec<(String, String)>) {
        let scheme = self.find("color-scheme", |values, _| {
            let has = |word: &str| values.iter().any(|value| value.is(word));
            (has("light") || has("dark") || has("normal")).then(|| has("dark") && (prefers_dark || !has("light")))
        });
        self.context.colors.is_dark = scheme.unwrap_or(self.context.colors.is_dark);
        self.context.case =
            self.find("text-transform", |values, _| Case::named(values.first()?)).unwrap_or(self.context.case);
        let outer = self.context.colors;
        let color: Option<DynamicColor> = self.find("color", |values, _| outer.of(values.first()?));
        if let Some(color) = color.or((is_root && outer.is_dark).then(|| colors::text_color(true))) {
            self.context.colors.current = color;
            attributes.push(("color".into(), colors::hex(color)));
        }
        let size = self.find("font-size", |values, _| font_size(values.first()?, outer.units));
        if let Some((size, written)) = size {
            let units = &mut self.context.colors.units;
            (units.em, units.rem) = (size, if is_root { size } else { units.rem });
            attributes.push(("font-size".into(), written));
        }
    }

    fn transform(&mut self, attribute: Option<&str>, reference: Rect, origin: Vec2) -> Affine {
        let within = Reference { size: reference.size(), units: self.context.colors.units };
        let origin =
            self.find("transform-origin", |values, it| within.origin(values, it.is_attribute)).unwrap_or(origin);
        let origin = origin + reference.origin().to_vec2();
        let [translate, rotate, scale, transform] = ["translate", "rotate", "scale", "transform"]
            .map(|name| self.find(name, |values, _| within.matrix(name, values)));
        let transform = transform.or_else(|| attribute_transform(attribute?));
        let steps = [translate, rotate, scale, transform].into_iter().flatten();
        steps.fold(Affine::translate(origin), |all, step| all * step) * Affine::translate(-origin)
    }
}

/// The size in pixels, and as usvg should have it.
fn font_size(value: &Value, outer: Units) -> Option<(f64, String)> {
    let steps = [("larger", 1.2 * outer.em), ("smaller", outer.em / 1.2)];
    let named = FONT_SIZES.iter().chain(&steps).find(|named| value.is(named.0)).map(|named| named.1);
    let size = named.or_else(|| outer.length(value, outer.em))?;
    let is_relative = matches!(value, Value::Number(_, unit) if unit == "em" || unit == "%");
    Some((size, if is_relative { value.to_string() } else { (size as f32).to_string() }))
}

impl Cascade<'_> {
    /// What the root inherits.
    pub fn outermost(&self, viewport: Size) -> Context {
        let initial: Vec<_> = self.sheets.registered.iter().map(|it| (&it.name[..], &it.values[..])).collect();
        let colors = Colors { current: colors::text_color(false), is_dark: false, units: self.screen.units };
        Context { variables: Variables::within(&Rc::default(), &initial), colors, viewport, case: Case::AsWritten }
    }

    /// The attributes that take part in the cascade, less those that usvg can read as they stand.
    fn presentation(&self, index: usize) -> Vec<Declaration> {
        let element = &self.document.elements[index];
        let attributes = element.attributes.iter().enumerate().filter(|(_, attribute)| {
            undrawn::ATTRIBUTES.contains(&&*attribute.name)
                || property(&attribute.name).is_some_and(|it| match it.grammar {
                    Grammar::Special => matches!(&*attribute.name, "color" | "font-size" | "transform-origin"),
                    grammar => !property::is_plain(grammar, attribute.value.trim()),
                })
        });
        let declaration = |(at, attribute): (usize, &crate::read::Attribute)| Declaration {
            name: attribute.name.to_string(),
            values: value::parse(&attribute.value),
            important: false,
            is_attribute: true,
            place: Place::attribute(index, at),
        };
        attributes.map(declaration).filter(|declaration| !declaration.values.is_empty()).collect()
    }

    /// `own_box` is the element's fill or stroke box, if its style was found to need that.
    pub fn style(&self, index: usize, outer: &Context, own_box: Option<Rect>) -> Style {
        let element = &self.document.elements[index];
        let inline = element
            .attributes
            .iter()
            .position(|attribute| attribute.name == "style")
            .map(|at| sheet::inline(&element.attributes[at].value, Place::attribute(index, at)));
        let (inline, presentation) = (inline.unwrap_or_default(), self.presentation(index));
        let mut declared = Declared { all: Vec::new(), context: outer.clone(), doubts: Vec::new() };
        for candidate in self.candidates(index, &inline) {
            let name = &candidate.declaration.name;
            if !name.starts_with("--") && (property(name).is_none() || !property::applies(name, element.name)) {
                continue;
            }
            match candidate.is_certain {
                true => declared.all.push(candidate.declaration),
                false => declared.doubts.push(Doubt::Condition(candidate.declaration.place.clone())),
            }
        }
        declared.all.extend(&presentation);
        let custom =
            declared.all.iter().filter(|it| it.name.starts_with("--")).map(|it| (&it.name[..], &it.values[..]));
        declared.context.variables = Variables::within(&outer.variables, &custom.collect::<Vec<_>>());

        let mut attributes = Vec::new();
        declared.settle_context(index == 0, self.screen.prefers_dark, &mut attributes);
        let mut names: Vec<&str> =
            declared.all.iter().map(|it| &it.name[..]).filter(|it| !it.starts_with("--")).collect();
        names.sort_unstable();
        names.dedup();
        let colors = declared.context.colors;
        for &name in &names {
            let Some(known) = property(name).filter(|it| it.grammar != Grammar::Special) else { continue };
            let plain = declared.find(name, |values, _| match values {
                [word] if word.is("inherit") || known.is_inherited && is_wide_keyword(word) && !word.is("initial") => {
                    Some("inherit".into())
                }
                [word] if is_wide_keyword(word) && known.grammar != Grammar::Unknown => Some(known.initial.into()),
                _ => property::plain(known.grammar, values, colors, outer.viewport),
            });
            attributes
                .extend(plain.filter(|_| known.grammar != Grammar::Unknown).map(|plain| (name.to_owned(), plain)));
        }

        for &name in names.iter().filter(|name| undrawn::is_listed(name)) {
            let doubt = |values: &[Value], it: &Declaration| {
                Some(undrawn::shows(name, values, self.document, index).then(|| Doubt::Undrawn(it.place.clone())))
            };
            let doubt = declared.find(name, doubt).flatten();
            declared.doubts.extend(doubt);
        }

        let transform_box = declared.find("transform-box", |values, _| match &value::written(values)[..] {
            "fill-box" | "content-box" => Some(TransformBox::Fill),
            "stroke-box" | "border-box" => Some(TransformBox::Stroke),
            other => (other == "view-box").then_some(TransformBox::View),
        });
        let is_styled = names.iter().any(|name| name.starts_with("trans") || matches!(*name, "rotate" | "scale"));
        // The root is a box on a page, and turns about its middle.
        let origin = if index == 0 { outer.viewport.to_vec2() / 2.0 } else { Vec2::ZERO };
        let transform = (is_styled || index == 0)
            .then(|| declared.transform(element.get("transform"), own_box.unwrap_or(outer.viewport.to_rect()), origin));
        let has_no_box = attributes.iter().any(|(name, value)| name == "display" && value == "contents");
        let transform = if has_no_box { Some(Affine::IDENTITY) } else { transform };
        let background = (index == 0).then(|| {
            declared.find("background-image", |values, _| values.first()?.is("none").then_some(()));
            declared.find("background-color", |values, _| colors.of(values.first()?)).map(colors::rgba)
        });
        // As an attribute, a transform takes no units, and browsers differ on one that has them.
        let has_units = |it: &crate::read::Attribute| {
            it.name == "transform" && ["px", "deg", "%", "var("].iter().any(|sign| it.value.contains(sign))
        };
        if let Some(at) = element.attributes.iter().position(has_units) {
            declared.doubts.push(Doubt::Unknown(Place::attribute(index, at)));
        }
        if let Some(animation) = declared.all.iter().find(|it| it.name == "animation-name" && self.moves(it)) {
            declared.doubts.push(Doubt::Moves(animation.place.clone()));
        }
        if let Some(animation) = declared.all.iter().find(|it| it.name == "animation-name" && self.fades(it)) {
            declared.doubts.push(Doubt::Undrawn(animation.place.clone()));
        }
        // usvg stretches each span by itself.
        let has_spans = index + 1 < element.after && self.document.elements[index + 1].is("tspan");
        if let Some(at) = element.attributes.iter().position(|it| it.name == "textLength" && has_spans) {
            declared.doubts.push(Doubt::Undrawn(Place::attribute(index, at)));
        }
        Style {
            attributes,
            transform,
            transform_box: transform_box.unwrap_or(TransformBox::View),
            background: background.flatten(),
            uses_variables: declared.all.iter().flat_map(|it| &it.values).any(|value| value.calls("var")),
            doubts: declared.doubts,
            inner: declared.context,
        }
    }

    fn animated<'s>(&'s self, animation: &'s Declaration) -> impl Iterator<Item = &'s str> {
        animation
            .values
            .iter()
            .filter_map(|name| self.sheets.keyframes.get(&name.to_string()))
            .flatten()
            .map(|it| &it[..])
    }

    fn moves(&self, animation: &Declaration) -> bool {
        self.animated(animation).any(super::changes_place_or_color)
    }

    /// Such an element often shows only once it has run.
    fn fades(&self, animation: &Declaration) -> bool {
        self.animated(animation)
            .any(|name| name.ends_with("opacity") || name == "visibility" || name == "stroke-dashoffset")
    }
}
