//! The entities of a DOCTYPE, which Illustrator uses for its namespaces. External ones are never fetched.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::diagnostic::Diagnostic;
use crate::limits;

const DEEPEST: usize = 10;

#[derive(Default)]
pub(crate) struct Entities<'a> {
    /// An external entity has no value.
    values: FxHashMap<&'a str, Option<&'a str>>,
    expanded: usize,
}

/// What follows each `<!ENTITY` that stands in no comment, instruction or string.
fn declarations(mut rest: &str) -> impl Iterator<Item = &str> {
    const SKIPPED: [(&str, &str); 4] = [("<!--", "-->"), ("<?", "?>"), ("\"", "\""), ("'", "'")];
    std::iter::from_fn(move || {
        loop {
            rest = &rest[rest.find(['<', '"', '\''])?..];
            if let Some(declaration) = rest.strip_prefix("<!ENTITY") {
                rest = declaration;
                return Some(declaration);
            }
            rest = match SKIPPED.iter().find(|(open, _)| rest.starts_with(open)) {
                Some((open, close)) => rest[open.len()..].split_once(close)?.1,
                None => &rest[1..],
            };
        }
    })
}

impl<'a> Entities<'a> {
    pub fn declare(&mut self, doctype: &'a str) {
        for declaration in declarations(doctype) {
            let Some((name, rest)) = declaration.trim_start().split_once(char::is_whitespace) else { continue };
            let rest = rest.trim_start();
            let value = ['"', '\''].into_iter().find_map(|quote| rest.strip_prefix(quote)?.split(quote).next());
            self.values.entry(name).or_insert(value);
        }
    }

    /// An attribute's value: references resolved, and each line end or tab a space.
    pub fn attribute(&mut self, raw: &'a str) -> Result<Cow<'a, str>, Diagnostic> {
        if !raw.bytes().any(|byte| matches!(byte, b'&' | b'\n' | b'\r' | b'\t')) {
            return Ok(Cow::Borrowed(raw));
        }
        let mut value = String::with_capacity(raw.len());
        self.expand(&raw.replace("\r\n", " ").replace(['\n', '\r', '\t'], " "), &mut value, 0)?;
        Ok(Cow::Owned(value))
    }

    pub fn expand(&mut self, mut text: &str, out: &mut String, depth: usize) -> Result<(), Diagnostic> {
        while let Some((before, after)) = text.split_once('&') {
            out.push_str(before);
            let stray =
                || Diagnostic::error("malformed XML: an `&` here begins no reference").hint("write a plain & as &amp;");
            let (name, rest) =
                after.split_once(';').filter(|(name, _)| !name.contains(char::is_whitespace)).ok_or_else(stray)?;
            self.reference(name, out, depth)?;
            text = rest;
        }
        out.push_str(text);
        Ok(())
    }

    fn reference(&mut self, name: &str, out: &mut String, depth: usize) -> Result<(), Diagnostic> {
        let code = name
            .strip_prefix("#x")
            .map(|hex| u32::from_str_radix(hex, 16))
            .or_else(|| name.strip_prefix('#').map(str::parse));
        if let Some(character) = code.and_then(Result::ok).and_then(char::from_u32) {
            out.push(character);
            return Ok(());
        } else if let Some(text) = quick_xml::escape::resolve_xml_entity(name) {
            out.push_str(text);
            return Ok(());
        }
        let refuse = |what: &str, hint: &str| Err(Diagnostic::error(format!("the entity &{name}; {what}")).hint(hint));
        let value = match self.values.get(name) {
            Some(Some(value)) => *value,
            Some(None) => return refuse("is external, and is not read", "write its text in the file"),
            None => return refuse("is not defined", "write the character itself, or its number, such as &#160;"),
        };
        // Elements in an entity count for what they cost to draw, since the other limits do not see them.
        self.expanded += value.len() + 1 + 200 * value.matches('<').count();
        if value.contains('<') && value.contains("data-") {
            refuse("holds marks, which are not read there", "write its elements in place")
        } else if depth >= DEEPEST || self.expanded > limits::ENTITY_BYTES {
            let what = format!("expands past the limit of {} MiB or {DEEPEST} levels", limits::ENTITY_BYTES >> 20);
            refuse(&what, "save the figure without a DOCTYPE")
        } else {
            self.expand(value, out, depth + 1)
        }
    }
}
