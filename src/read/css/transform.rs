//! The transform properties, as matrices.

use kurbo::{Affine, Size, Vec2};

use super::calc::{Kind, Units};
use super::is_wide_keyword;
use super::value::{COMMA, Value};

/// What the properties' lengths refer to.
#[derive(Clone, Copy)]
pub(super) struct Reference {
    pub size: Size,
    pub units: Units,
}

/// The `transform` attribute, which has a syntax of its own.
pub(crate) fn attribute_transform(text: &str) -> Option<Affine> {
    let it = text.parse::<svgtypes::Transform>().ok()?;
    Some(Affine::new([it.a, it.b, it.c, it.d, it.e, it.f]))
}

impl Reference {
    /// `transform`, `translate`, `rotate` or `scale`.
    pub fn matrix(self, property: &str, values: &[Value]) -> Option<Affine> {
        let step = |all: Affine, value: &Value| {
            let Value::Call(name, inner) = value else { return None };
            Some(all * self.function(name, &inner.iter().filter(|value| **value != COMMA).collect::<Vec<_>>())?)
        };
        match (property, values) {
            (_, [word]) if word.is("none") || is_wide_keyword(word) && !word.is("inherit") => Some(Affine::IDENTITY),
            ("transform", _) => values.iter().try_fold(Affine::IDENTITY, step),
            ("rotate", [Value::Word(axis), angle] | [angle, Value::Word(axis)]) => {
                self.function(&format!("rotate{axis}"), &[angle])
            }
            (_, [_, _, _, ..]) => self.function(&format!("{property}3d"), &values.iter().collect::<Vec<_>>()),
            _ => self.function(property, &values.iter().collect::<Vec<_>>()),
        }
    }

    fn function(self, name: &str, values: &[&Value]) -> Option<Affine> {
        let x = |value| self.units.strict(value, self.size.width, Kind::Length);
        let y = |value| self.units.strict(value, self.size.height, Kind::Length);
        let angle = |value| self.units.strict(value, 0.0, Kind::Angle).map(f64::to_radians);
        let number = |value| self.units.number(value);
        Some(match (name, values) {
            ("translate" | "translatex", [a]) => Affine::translate((x(a)?, 0.0)),
            ("translatey", [a]) => Affine::translate((0.0, y(a)?)),
            ("translate", [a, b]) | ("translate3d", [a, b, _]) => Affine::translate((x(a)?, y(b)?)),
            ("translatez" | "scalez", [_]) => Affine::IDENTITY,
            ("scale", [a]) => Affine::scale(number(a)?),
            ("scalex", [a]) => Affine::scale_non_uniform(number(a)?, 1.0),
            ("scaley", [a]) => Affine::scale_non_uniform(1.0, number(a)?),
            ("scale", [a, b]) | ("scale3d", [a, b, _]) => Affine::scale_non_uniform(number(a)?, number(b)?),
            ("rotate" | "rotatez", [a]) => Affine::rotate(angle(a)?),
            // Without perspective, a turn about an axis in the page only foreshortens.
            ("rotatex", [a]) => Affine::scale_non_uniform(1.0, angle(a)?.cos()),
            ("rotatey", [a]) => Affine::scale_non_uniform(angle(a)?.cos(), 1.0),
            ("rotate3d", [a, b, c, turn]) if number(a)? == 0.0 && number(b)? == 0.0 => {
                Affine::rotate(number(c)?.signum() * angle(turn)?)
            }
            ("skew" | "skewx", [a]) => Affine::skew(angle(a)?.tan(), 0.0),
            ("skewy", [a]) => Affine::skew(0.0, angle(a)?.tan()),
            ("skew", [a, b]) => Affine::skew(angle(a)?.tan(), angle(b)?.tan()),
            ("matrix3d", &[a, b, _, u, c, d, _, v, _, _, _, _, e, f, _, w])
                if [number(u)?, number(v)?, number(w)?] == [0.0, 0.0, 1.0] =>
            {
                self.function("matrix", &[a, b, c, d, e, f])?
            }
            ("matrix", _) => {
                Affine::new(values.iter().map(|value| number(value)).collect::<Option<Vec<_>>>()?.try_into().ok()?)
            }
            _ => return None,
        })
    }

    /// `transform-origin`, from the corner of the box. As an attribute, it takes bare numbers.
    pub fn origin(self, values: &[Value], is_attribute: bool) -> Option<Vec2> {
        let centre = Value::Word("center".into());
        let (mut x, mut y) = (values.first()?, values.get(1).unwrap_or(&centre));
        if x.is("top") || x.is("bottom") || y.is("left") || y.is("right") {
            (x, y) = (y, x);
        }
        let along = |value: &Value, words: [&str; 3], whole: f64| match words.iter().position(|word| value.is(word)) {
            Some(step) => Some(step as f64 * whole / 2.0),
            None if is_attribute => self.units.length(value, whole),
            None => self.units.strict(value, whole, Kind::Length),
        };
        Some(Vec2::new(
            along(x, ["left", "center", "right"], self.size.width)?,
            along(y, ["top", "center", "bottom"], self.size.height)?,
        ))
    }
}
