//! CSS values as small trees.

use std::fmt::{self, Display};

use cssparser::{ParseError, Parser, ToCss, Token};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Word(String),
    /// With its unit in lower case: empty, `%`, `px`.
    Number(f64, String),
    Hash(String),
    Text(String),
    Url(String),
    /// A function, with its name in lower case. Plain parentheses have no name.
    Call(String, Vec<Value>),
    Sign(char),
    Other(String),
}

pub(super) const COMMA: Value = Value::Sign(',');

impl Value {
    pub fn is(&self, word: &str) -> bool {
        matches!(self, Self::Word(own) if own.eq_ignore_ascii_case(word))
    }

    /// Whether this, or anything within it, passes the test.
    pub fn has(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || matches!(self, Self::Call(_, inner) if inner.iter().any(|value| value.has(test)))
    }

    pub fn calls(&self, function: &str) -> bool {
        self.has(&|value| matches!(value, Self::Call(name, _) if name == function))
    }
}

pub(super) fn parse(text: &str) -> Vec<Value> {
    rest(&mut Parser::new(text))
}

/// All that is left of the input. The parser limits the depth.
pub(super) fn rest(input: &mut Parser) -> Vec<Value> {
    let mut values = Vec::new();
    while let Ok(token) = input.next().cloned() {
        let mut inner = || input.parse_nested_block(|input| Ok::<_, ParseError<()>>(rest(input))).unwrap_or_default();
        values.push(match token {
            Token::Ident(word) => Value::Word(word.to_string()),
            Token::Number { value, .. } => Value::Number(value.into(), String::new()),
            Token::Percentage { unit_value, .. } => Value::Number((100.0 * unit_value).into(), "%".into()),
            Token::Dimension { value, unit, .. } => Value::Number(value.into(), unit.to_ascii_lowercase()),
            Token::Hash(name) | Token::IDHash(name) => Value::Hash(name.to_string()),
            Token::QuotedString(text) => Value::Text(text.to_string()),
            Token::UnquotedUrl(url) => Value::Url(url.to_string()),
            Token::Function(name) => {
                let (name, inner) = (name.to_ascii_lowercase(), inner());
                match &inner[..] {
                    [Value::Text(url)] if name == "url" => Value::Url(url.clone()),
                    _ => Value::Call(name, inner),
                }
            }
            Token::ParenthesisBlock => Value::Call(String::new(), inner()),
            Token::Comma => COMMA,
            Token::Colon => Value::Sign(':'),
            Token::Delim(sign) => Value::Sign(sign),
            other => Value::Other(other.to_css_string()),
        });
    }
    values
}

/// The arguments between commas.
pub(super) fn arguments(values: &[Value]) -> Vec<&[Value]> {
    values.split(|value| *value == COMMA).collect()
}

pub(super) fn written(values: &[Value]) -> String {
    values.iter().map(Value::to_string).collect::<Vec<_>>().join(" ").replace(" ,", ",")
}

impl Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Word(text) | Self::Other(text) => out.write_str(text),
            Self::Number(number, unit) => write!(out, "{}{unit}", *number as f32),
            Self::Hash(name) => write!(out, "#{name}"),
            Self::Text(text) => cssparser::serialize_string(text, out),
            Self::Url(url) => write!(out, "url({url})"),
            Self::Call(name, inner) => write!(out, "{name}({})", written(inner)),
            Self::Sign(sign) => write!(out, "{sign}"),
        }
    }
}
