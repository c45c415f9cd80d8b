//! Confines a figure's CSS and ids to that figure, on a page that it shares with others.

use cssparser::{Delimiter, ParseError, Parser, ToCss, Token};

type Parsed = Result<String, ParseError<()>>;

#[derive(Clone, Copy, PartialEq)]
enum Within {
    Value,
    /// The list before a rule's block.
    Selectors,
    /// Its brackets and functions.
    Selector,
}

pub(super) struct Scope<'a> {
    /// The id of the figure's root, which begins all its other ids.
    pub id: &'a str,
    /// The id that the root had.
    pub root: Option<&'a str>,
}

impl Scope<'_> {
    pub fn id_of(&self, id: &str) -> String {
        if Some(id) == self.root { self.id.to_owned() } else { format!("{}-{id}", self.id) }
    }

    /// Renames each `url(#id)` in a value or a declaration.
    pub fn references(&self, text: &str) -> String {
        if !text.to_ascii_lowercase().contains("url(") {
            return text.to_owned();
        }
        self.copy(&mut Parser::new(text), Within::Value)
    }

    pub fn sheet(&self, css: &str) -> String {
        self.rules(&mut Parser::new(css))
    }

    fn rules(&self, input: &mut Parser) -> String {
        let mut scoped = String::new();
        while let Some(first) = peek(input) {
            let name = if let Token::AtKeyword(name) = first { Some(name.to_ascii_lowercase()) } else { None };
            let (ends, within) = match name {
                Some(_) => (Delimiter::CurlyBracketBlock | Delimiter::Semicolon, Within::Value),
                None => (Delimiter::CurlyBracketBlock, Within::Selectors),
            };
            let head: Parsed = input.parse_until_before(ends, |input| Ok(self.copy(input, within)));
            let holds_rules = matches!(name.as_deref(), Some("media" | "supports" | "layer" | "container" | "scope"));
            let body = match input.next() {
                Ok(Token::CurlyBracketBlock) if holds_rules => format!("{{{}}}", nested(input, |it| self.rules(it))),
                Ok(Token::CurlyBracketBlock) => format!("{{{}}}", nested(input, |it| self.copy(it, Within::Value))),
                _ => ";".into(),
            };
            // An image loads nothing, and neither must the figure.
            if name.as_deref() != Some("import") {
                scoped = scoped + &head.unwrap_or_default() + &body;
            }
        }
        scoped
    }

    /// The rest of the input, with its ids renamed. Each selector of a list keeps its specificity, and matches only
    /// the root and what is in it.
    fn copy(&self, input: &mut Parser, within: Within) -> String {
        let (mut copied, mut is_confined) = (String::new(), within != Within::Selectors);
        let confine = |copied: &mut String, is_confined: &mut bool| {
            if !std::mem::replace(is_confined, true) {
                *copied = format!("{}:where(#{1},#{1} *)", copied.trim_end(), self.id);
            }
        };
        let inner = if within == Within::Value { within } else { Within::Selector };
        loop {
            let start = input.position();
            let Ok(token) = input.next_including_whitespace_and_comments().cloned() else { break };
            let written = input.slice_from(start);
            let mut block = |close: char| format!("{written}{}{close}", nested(input, |it| self.copy(it, inner)));
            let piece = match token {
                Token::Comment(_) => String::new(),
                Token::UnquotedUrl(url) if url.starts_with('#') => format!("url(#{})", self.id_of(&url[1..])),
                Token::Function(name) if name.eq_ignore_ascii_case("url") => {
                    let quoted = nested(input, |it| self.copy(it, Within::Value));
                    match quoted
                        .trim()
                        .split_at_checked(1)
                        .and_then(|(quote, rest)| Some((quote, rest.strip_prefix('#')?)))
                    {
                        Some((quote, rest)) => format!("url({quote}#{}-{rest})", self.id),
                        None => format!("url({quoted})"),
                    }
                }
                Token::Function(_) | Token::ParenthesisBlock => block(')'),
                Token::SquareBracketBlock => block(']'),
                Token::CurlyBracketBlock => block('}'),
                Token::IDHash(id) if within != Within::Value => Token::IDHash(self.id_of(&id).into()).to_css_string(),
                Token::Ident(name) if within != Within::Value && &*name == "root" && copied.ends_with(':') => {
                    copied.pop();
                    format!("[id=\"{}\"]", self.id)
                }
                Token::Colon if within == Within::Selectors && copied.ends_with(':') => {
                    copied.pop();
                    confine(&mut copied, &mut is_confined);
                    "::".into()
                }
                Token::Comma if within == Within::Selectors => {
                    confine(&mut copied, &mut is_confined);
                    is_confined = false;
                    ",".into()
                }
                _ => written.to_owned(),
            };
            copied += &piece;
        }
        confine(&mut copied, &mut is_confined);
        copied
    }
}

fn peek<'i>(input: &mut Parser<'i>) -> Option<Token<'i>> {
    input.skip_whitespace();
    let start = input.state();
    let token = input.next().ok().cloned();
    input.reset(&start);
    token
}

fn nested(input: &mut Parser, read: impl FnOnce(&mut Parser) -> String) -> String {
    let read: Parsed = input.parse_nested_block(|input| Ok(read(input)));
    read.unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::Scope;

    #[test]
    fn selectors_and_references_stay_within_the_figure() {
        let css = "/* a{} */#old .a,text{fill:url('#g');stroke:#fff}@media print{#b::before{x:1}}@keyframes k{to{x:1}}";
        let within = ":where(#f,#f *)";
        assert_eq!(
            Scope { id: "f", root: Some("old") }.sheet(css),
            format!(
                "#f .a{within},text{within}{{fill:url('#f-g');stroke:#fff}}@media print{{#f-b{within}::before{{x:1}}}}@keyframes k{{to{{x:1}}}}"
            )
        );
    }
}
