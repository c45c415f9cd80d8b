//! Numbers, lengths and angles, with their units and `calc()`.

use kurbo::Size;

use super::value::{Value, arguments};

/// What relative units refer to, in pixels.
#[derive(Clone, Copy)]
pub(super) struct Units {
    pub em: f64,
    pub rem: f64,
    /// The size at which the figure is shown.
    pub window: Size,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Number,
    /// In pixels.
    Length,
    /// In degrees.
    Angle,
}

#[derive(Clone, Copy)]
pub(super) struct Calc<'a> {
    units: Units,
    /// What 100% is.
    whole: (f64, Kind),
    /// The channels of a relative colour.
    names: &'a [(&'a str, f64)],
}

pub(super) fn is_of_window(unit: &str) -> bool {
    matches!(unit.trim_start_matches(['s', 'l', 'd']), "vw" | "vh" | "vi" | "vb" | "vmin" | "vmax")
}

impl Units {
    pub fn calc<'a>(self, whole: (f64, Kind), names: &'a [(&'a str, f64)]) -> Calc<'a> {
        Calc { units: self, whole, names }
    }

    /// A length as SVG's own properties take it, where a bare number is in pixels.
    pub fn length(self, value: &Value, whole: f64) -> Option<f64> {
        self.calc((whole, Kind::Length), &[]).of(value).filter(|it| it.1 != Kind::Angle).map(|it| it.0)
    }

    /// A length or an angle as CSS has it, where only 0 goes without a unit.
    pub fn strict(self, value: &Value, whole: f64, kind: Kind) -> Option<f64> {
        let found = self.calc((whole, Kind::Length), &[]).of(value)?;
        (found.1 == kind || found == (0.0, Kind::Number)).then_some(found.0)
    }

    /// A number, where 100% is 1.
    pub fn number(self, value: &Value) -> Option<f64> {
        self.calc((1.0, Kind::Number), &[]).of(value).filter(|it| it.1 == Kind::Number).map(|it| it.0)
    }

    fn pixels(self, unit: &str) -> Option<f64> {
        Some(match unit {
            "px" => 1.0,
            "in" => 96.0,
            "cm" => 96.0 / 2.54,
            "mm" => 96.0 / 25.4,
            "q" => 96.0 / 101.6,
            "pt" => 96.0 / 72.0,
            "pc" => 16.0,
            "em" => self.em,
            "rem" => self.rem,
            // These depend on a font that is not known; CSS itself falls back on half an em.
            "ex" | "ch" => self.em / 2.0,
            _ if is_of_window(unit) => match unit.trim_start_matches(['s', 'l', 'd']) {
                "vw" | "vi" => self.window.width / 100.0,
                "vh" | "vb" => self.window.height / 100.0,
                "vmin" => self.window.min_side() / 100.0,
                _ => self.window.max_side() / 100.0,
            },
            _ => return None,
        })
    }
}

impl Calc<'_> {
    pub fn of(self, value: &Value) -> Option<(f64, Kind)> {
        let found = match value {
            Value::Number(number, unit) => match &unit[..] {
                "" => (*number, Kind::Number),
                "%" => (number * self.whole.0 / 100.0, self.whole.1),
                "deg" => (*number, Kind::Angle),
                "rad" => (number.to_degrees(), Kind::Angle),
                "grad" => (0.9 * number, Kind::Angle),
                "turn" => (360.0 * number, Kind::Angle),
                unit => (number * self.units.pixels(unit)?, Kind::Length),
            },
            Value::Word(_) => {
                let constants = [("pi", std::f64::consts::PI), ("e", std::f64::consts::E)];
                (self.names.iter().chain(&constants).find(|named| value.is(named.0))?.1, Kind::Number)
            }
            Value::Call(name, inner) => {
                let terms: Option<Vec<_>> = arguments(inner).into_iter().map(|sum| self.sum(sum)).collect();
                function(name, &terms?)?
            }
            _ => return None,
        };
        found.0.is_finite().then_some(found)
    }

    fn sum(self, values: &[Value]) -> Option<(f64, Kind)> {
        let mut terms = values.split(|value| matches!(value, Value::Sign('+' | '-'))).map(|term| self.product(term));
        let mut signs = values.iter().filter(|value| matches!(value, Value::Sign('+' | '-')));
        let first = terms.next()??;
        terms.try_fold(first, |total, term| {
            let term = term.filter(|term| term.1 == total.1)?.0;
            Some((total.0 + if *signs.next()? == Value::Sign('+') { term } else { -term }, total.1))
        })
    }

    fn product(self, values: &[Value]) -> Option<(f64, Kind)> {
        let (first, others) = values.split_first()?;
        others.chunks(2).try_fold(self.of(first)?, |(total, own), pair| {
            let (factor, kind) = self.of(pair.get(1)?)?;
            match (&pair[0], own, kind) {
                (Value::Sign('*'), kind, Kind::Number) | (Value::Sign('*'), Kind::Number, kind) => {
                    Some((total * factor, kind))
                }
                (Value::Sign('/'), _, Kind::Number) => Some((total / factor, own)),
                (Value::Sign('/'), ..) if own == kind => Some((total / factor, Kind::Number)),
                _ => None,
            }
        })
    }
}

fn function(name: &str, terms: &[(f64, Kind)]) -> Option<(f64, Kind)> {
    let kind = terms.first().map(|term| term.1).filter(|&kind| terms.iter().all(|term| term.1 == kind))?;
    let numbers: Vec<f64> = terms.iter().map(|term| term.0).collect();
    let radians = |angle: f64| if kind == Kind::Angle { angle.to_radians() } else { angle };
    Some(match (name, &numbers[..]) {
        ("" | "calc", &[only]) => (only, kind),
        ("min", _) => (numbers.into_iter().reduce(f64::min)?, kind),
        ("max", _) => (numbers.into_iter().reduce(f64::max)?, kind),
        ("clamp", &[least, wanted, most]) => (wanted.min(most).max(least), kind),
        ("abs", &[only]) => (only.abs(), kind),
        ("hypot", _) => (numbers.into_iter().fold(0.0, f64::hypot), kind),
        ("sin", &[angle]) => (radians(angle).sin(), Kind::Number),
        ("cos", &[angle]) => (radians(angle).cos(), Kind::Number),
        ("tan", &[angle]) => (radians(angle).tan(), Kind::Number),
        ("atan2", &[y, x]) => (y.atan2(x).to_degrees(), Kind::Angle),
        ("sqrt", &[only]) => (only.sqrt(), Kind::Number),
        ("pow", &[base, power]) => (base.powf(power), Kind::Number),
        _ => return None,
    })
}
