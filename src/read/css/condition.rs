//! Whether an `@media` or `@supports` rule applies. `None` stands for a test that is not understood.

use super::calc::Units;
use super::value::{Value, arguments};

/// The screen that a figure is shown on.
#[derive(Clone, Copy)]
pub(super) struct Screen {
    pub prefers_dark: bool,
    pub units: Units,
}

pub(super) enum Condition {
    Media(Vec<Value>),
    Supports(Vec<Value>),
    /// `@container` or `@scope`.
    Unknown,
}

impl Condition {
    pub fn holds(&self, screen: Screen) -> Option<bool> {
        match self {
            Self::Media(queries) => any(arguments(queries).into_iter().map(|query| screen.query(query))),
            Self::Supports(test) => logic(test, &supported),
            Self::Unknown => None,
        }
    }

    pub fn mentions(&self, test: impl Fn(&str) -> bool) -> bool {
        let is_meant = |value: &Value| matches!(value, Value::Word(word) if test(&word.to_ascii_lowercase()));
        matches!(self, Self::Media(queries) if queries.iter().any(|value| value.has(&is_meant)))
    }
}

fn any(tests: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let tests: Vec<_> = tests.collect();
    if tests.contains(&Some(true)) { Some(true) } else { (!tests.contains(&None)).then_some(false) }
}

pub(super) fn all(tests: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    any(tests.map(|test| test.map(|holds| !holds))).map(|fails| !fails)
}

/// `not`, `and`, `or` and parentheses, around the tests that `leaf` knows.
fn logic(values: &[Value], leaf: &dyn Fn(&[Value]) -> Option<bool>) -> Option<bool> {
    let parts = |word: &'static str| values.split(move |value| value.is(word)).map(|part| logic(part, leaf));
    match values {
        [not, others @ ..] if not.is("not") => logic(others, leaf).map(|holds| !holds),
        _ if values.iter().any(|value| value.is("or")) => any(parts("or")),
        _ if values.iter().any(|value| value.is("and")) => all(parts("and")),
        [Value::Call(name, inner)] if name.is_empty() => logic(inner, leaf),
        _ => leaf(values),
    }
}

/// Authors test for what is new, and today's browsers have it. A vendor's prefix tells browsers apart.
fn supported(test: &[Value]) -> Option<bool> {
    let is_prefixed =
        |value: &Value| matches!(value, Value::Word(word) if word.starts_with('-') && !word.starts_with("--"));
    (!test.iter().any(|value| value.has(&is_prefixed))).then_some(true)
}

impl Screen {
    fn query(self, query: &[Value]) -> Option<bool> {
        match query {
            [] => Some(true),
            [only, others @ ..] if only.is("only") => self.query(others),
            _ => logic(query, &|test| self.feature(test)),
        }
    }

    fn feature(self, test: &[Value]) -> Option<bool> {
        match test {
            [Value::Word(name)] => match self.keyword(name) {
                Some(own) => Some(!["none", "no-preference"].contains(&own)),
                None => Some(["all", "screen", "color", "width", "height"].iter().any(|it| test[0].is(it))),
            },
            [Value::Word(name), Value::Sign(':'), wanted @ ..] => {
                if let Some(own) = self.keyword(name) {
                    return Some(wanted.first()?.is(own));
                }
                let name = name.to_ascii_lowercase();
                let (bound, name) =
                    name.split_at(if name.starts_with("min-") || name.starts_with("max-") { 4 } else { 0 });
                let order = self.amount(&[Value::Word(name.into())])?.total_cmp(&self.amount(wanted)?);
                Some(order.is_eq() || bound == if order.is_gt() { "min-" } else { "max-" })
            }
            _ => self.range(test),
        }
    }

    /// Such as `400px < width <= 700px`.
    fn range(self, test: &[Value]) -> Option<bool> {
        let is_sign = |value: &Value| matches!(value, Value::Sign('<' | '>' | '='));
        let runs: Vec<&[Value]> = test.chunk_by(|a, b| is_sign(a) == is_sign(b)).collect();
        let compare = |run: &[&[Value]]| {
            let order = self.amount(run[0])?.total_cmp(&self.amount(run[2])?);
            Some(run[1].contains(&Value::Sign(['<', '=', '>'][(order as i8 + 1) as usize])))
        };
        (runs.len() >= 3).then(|| all(runs.windows(3).step_by(2).map(compare)))?
    }

    fn amount(self, values: &[Value]) -> Option<f64> {
        let window = self.units.window;
        match values {
            [name] if name.is("width") => Some(window.width),
            [name] if name.is("height") => Some(window.height),
            [name] if name.is("aspect-ratio") => Some(window.width / window.height),
            [Value::Number(over, _), Value::Sign('/'), Value::Number(under, _)] => Some(over / under),
            [length] => self.units.length(length, 0.0),
            _ => None,
        }
    }

    fn keyword(self, feature: &str) -> Option<&'static str> {
        Some(match &feature.to_ascii_lowercase()[..] {
            "prefers-color-scheme" => ["light", "dark"][usize::from(self.prefers_dark)],
            "orientation" => ["portrait", "landscape"][usize::from(self.units.window.width > self.units.window.height)],
            "prefers-reduced-motion" | "prefers-contrast" | "prefers-reduced-transparency" => "no-preference",
            "forced-colors" | "inverted-colors" => "none",
            "hover" | "any-hover" => "hover",
            "pointer" | "any-pointer" => "fine",
            _ => return None,
        })
    }
}
