//! The colours of CSS Color 4 and 5, brought down to sRGB.

use color::{ColorSpaceTag as Space, DynamicColor, HueDirection, Srgb, parse_color};

use super::calc::{Kind, Units};
use super::value::{Value, arguments, written};

#[derive(Clone, Copy)]
pub(super) struct Colors {
    pub current: DynamicColor,
    /// Whether the element's colour scheme is dark.
    pub is_dark: bool,
    pub units: Units,
}

pub(super) fn rgba(color: DynamicColor) -> [u8; 4] {
    color.to_alpha_color::<Srgb>().to_rgba8().to_u8_array()
}

pub(super) fn hex(color: DynamicColor) -> String {
    format!("#{:08x}", u32::from_be_bytes(rgba(color)))
}

pub(super) fn text_color(is_dark: bool) -> DynamicColor {
    DynamicColor::from_alpha_color(if is_dark { color::palette::css::WHITE } else { color::palette::css::BLACK })
}

fn space(name: &str) -> Option<(Space, [&'static str; 3])> {
    const RGB: [&str; 3] = ["r", "g", "b"];
    Some(match &name.to_ascii_lowercase()[..] {
        "rgb" | "rgba" | "srgb" => (Space::Srgb, RGB),
        "srgb-linear" => (Space::LinearSrgb, RGB),
        "display-p3" => (Space::DisplayP3, RGB),
        "a98-rgb" => (Space::A98Rgb, RGB),
        "prophoto-rgb" => (Space::ProphotoRgb, RGB),
        "rec2020" => (Space::Rec2020, RGB),
        "xyz" | "xyz-d65" => (Space::XyzD65, ["x", "y", "z"]),
        "xyz-d50" => (Space::XyzD50, ["x", "y", "z"]),
        "hsl" | "hsla" => (Space::Hsl, ["h", "s", "l"]),
        "hwb" => (Space::Hwb, ["h", "w", "b"]),
        "lab" => (Space::Lab, ["l", "a", "b"]),
        "oklab" => (Space::Oklab, ["l", "a", "b"]),
        "lch" => (Space::Lch, ["l", "c", "h"]),
        "oklch" => (Space::Oklch, ["l", "c", "h"]),
        _ => return None,
    })
}

impl Colors {
    pub fn of(self, value: &Value) -> Option<DynamicColor> {
        match value {
            _ if value.is("currentcolor") => Some(self.current),
            _ if value.is("canvastext") => Some(text_color(self.is_dark)),
            _ if value.is("canvas") => parse_color(if self.is_dark { "#121212" } else { "#fff" }).ok(),
            Value::Word(_) | Value::Hash(_) => parse_color(&value.to_string().to_ascii_lowercase()).ok(),
            Value::Call(name, inner) => match (&name[..], &arguments(inner)[..]) {
                ("light-dark", [[light], [dark]]) => self.of(if self.is_dark { dark } else { light }),
                ("color-mix", [method, first, second]) => self.mix(method, first, second),
                ("color-mix", [first, second]) => self.mix(&super::value::parse("in oklab"), first, second),
                _ => self.function(name, inner),
            },
            _ => None,
        }
    }

    /// `rgb()` and its kin, perhaps relative to another colour.
    fn function(self, name: &str, mut inner: &[Value]) -> Option<DynamicColor> {
        let mut channels = Vec::new();
        if let [from, origin, others @ ..] = inner
            && from.is("from")
        {
            let (space, names) = if name == "color" { space(&others.first()?.to_string())? } else { space(name)? };
            let scale = if name.starts_with("rgb") { 255.0 } else { 1.0 };
            let components = self.of(origin)?.convert(space).components.map(f64::from);
            channels.extend(names.into_iter().zip(components.map(|component| scale * component)));
            channels.push(("alpha", components[3]));
            inner = others;
        }
        // Percentages stay such, since each channel has its own whole.
        let calc = self.units.calc((100.0, Kind::Length), &channels);
        let plain = |value: &Value| match (value, calc.of(value)) {
            (_, Some((number, kind))) => Some(Value::Number(number, ["", "%", "deg"][kind as usize].into())),
            (Value::Word(_) | Value::Sign(_), None) => Some(value.clone()),
            _ => None,
        };
        let mut values = inner.iter().map(plain).collect::<Option<Vec<_>>>()?;
        if let Some(&(_, alpha)) = channels.last().filter(|_| !values.contains(&Value::Sign('/'))) {
            values.extend([Value::Sign('/'), Value::Number(alpha, String::new())]);
        }
        parse_color(&format!("{name}({})", written(&values))).ok()
    }

    fn mix(self, method: &[Value], first: &[Value], second: &[Value]) -> Option<DynamicColor> {
        let [within, Value::Word(name), hue @ ..] = method else { return None };
        let directions = [
            ("longer", HueDirection::Longer),
            ("increasing", HueDirection::Increasing),
            ("decreasing", HueDirection::Decreasing),
        ];
        let direction = directions.into_iter().find(|it| hue.first().is_some_and(|word| word.is(it.0)));
        let part = |values: &[Value]| {
            let color = values.iter().find_map(|value| self.of(value))?;
            Some((color, values.iter().find_map(|value| self.units.number(value))))
        };
        let ((from, own), (to, other)) = (part(first)?, part(second)?);
        let own = own.or(other.map(|other| 1.0 - other)).unwrap_or(0.5);
        let total = own + other.unwrap_or(1.0 - own);
        let mixer = from.interpolate(to, space(name)?.0, direction.map_or(HueDirection::Shorter, |it| it.1));
        (within.is("in") && total > 0.0)
            .then(|| mixer.eval((1.0 - own / total) as f32).multiply_alpha(total.min(1.0) as f32))
    }
}
