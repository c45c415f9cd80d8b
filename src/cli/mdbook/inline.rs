//! Rewrites an SVG file as one line of HTML that Markdown leaves alone, wherever an image may stand.

use std::fmt::Write;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::css::Scope;
use super::markdown::Image;
use crate::cli::files::relative_path;
use crate::diagnostic::{Diagnostic, Source};
use crate::host::Host;
use crate::read::{self, Document, Element};

/// mdBook's themes set `--fg` and `--bg`.
const THEME: &str =
    "max-width:100%;height:auto;--annotate-color:var(--fg);--annotate-leader-color:var(--fg);--annotate-halo:var(--bg)";
const VOID_ELEMENTS: [&str; 6] = ["br", "hr", "img", "input", "wbr", "col"];
/// In an image none of these would run or load; inline they would.
const ACTIVE_ELEMENTS: [&str; 8] = ["script", "iframe", "object", "embed", "link", "meta", "base", "form"];

pub(super) fn inline(svg: String, id: &str, image: &Image, host: &dyn Host) -> Result<String, Diagnostic> {
    let source = Source::new(&image.url, svg);
    let document = read::parse(&source)?;
    let mut writer = Writer {
        document: &document,
        scope: Scope { id, root: document.root().get("id") },
        image,
        host,
        html: String::new(),
    };
    writer.element(0, false);
    Ok(writer.html)
}

struct Writer<'a> {
    document: &'a Document<'a>,
    scope: Scope<'a>,
    image: &'a Image,
    host: &'a dyn Host,
    html: String,
}

impl Writer<'_> {
    fn element(&mut self, index: usize, in_html: bool) {
        let element = &self.document.elements[index];
        let animates_link = element.get("attributeName").is_some_and(|name| name.ends_with("href"));
        if !element.is_svg && !in_html
            || element.name == "metadata"
            || animates_link
            || ACTIVE_ELEMENTS.contains(&&element.name.to_lowercase()[..])
        {
            return;
        }
        self.html += &format!("<{}", element.name);
        for (name, value) in self.attributes(index, element) {
            self.html += &format!(" {name}=\"");
            self.push(&value, |c| !"\"&<>|`\n\r".contains(c));
            self.html.push('"');
        }
        self.html.push('>');
        if !element.is_svg && VOID_ELEMENTS.contains(&element.name) {
            return;
        }
        if index == 0 && !self.image.title.is_empty() {
            self.html += "<title>";
            self.text(&self.image.title);
            self.html += "</title>";
        }
        self.text(&if element.name == "style" { self.scope.sheet(&element.text) } else { element.text.clone() });
        for child in self.document.children(index) {
            self.element(child, in_html || element.is("foreignObject"));
            self.text(&self.document.elements[child].tail);
        }
        self.html += &format!("</{}>", element.name);
    }

    fn attributes(&self, index: usize, element: &Element) -> Vec<(String, String)> {
        let mut attributes = Vec::new();
        for attribute in &element.attributes {
            let (name, value) =
                (if attribute.name == "xlink:href" { "href" } else { &*attribute.name }, &*attribute.value);
            let is_foreign = name.contains(':') && name != "xml:space" || name == "xmlns" || !name.is_ascii();
            let is_replaced = index == 0
                && (["id", "style", "role"].contains(&name) || name == "aria-label" && !self.image.alt.is_empty());
            let is_script = name.to_lowercase().starts_with("on")
                || value.replace(char::is_control, "").trim_start().to_lowercase().starts_with("javascript:");
            if is_foreign || is_replaced || is_script || attributes.iter().any(|(known, _)| known == name) {
                continue;
            }
            let value = match name {
                "id" | "data-anchor" => self.scope.id_of(value),
                "aria-labelledby" | "aria-describedby" => {
                    value.split_whitespace().map(|id| self.scope.id_of(id)).collect::<Vec<_>>().join(" ")
                }
                "href" if element.is("image") => self.embedded(value).unwrap_or_else(|| self.address(value)),
                "href" => self.address(value),
                _ => self.scope.references(value),
            };
            attributes.push((name.to_owned(), value));
        }
        if index == 0 {
            let style =
                element.get("style").map_or(THEME.to_owned(), |own| format!("{};{THEME}", self.scope.references(own)));
            // Not the role of an image, which would hide the labels and their links from screen readers.
            attributes.extend(
                [("id", self.scope.id.to_owned()), ("role", "figure".into()), ("style", style)]
                    .map(|(name, value)| (name.to_owned(), value)),
            );
            attributes.extend((!self.image.alt.is_empty()).then(|| ("aria-label".to_owned(), self.image.alt.clone())));
        }
        attributes
    }

    /// The print page lies in another folder than a subchapter, so no relative address serves both.
    fn embedded(&self, href: &str) -> Option<String> {
        let bytes = self.host.linked(href).ok()?;
        let kind = match imagesize::image_type(&bytes) {
            Ok(imagesize::ImageType::Png) => "png",
            Ok(imagesize::ImageType::Jpeg) => "jpeg",
            Ok(imagesize::ImageType::Gif) => "gif",
            Ok(imagesize::ImageType::Webp) => "webp",
            _ => href.to_ascii_lowercase().ends_with(".svg").then_some("svg+xml")?,
        };
        Some(format!("data:image/{kind};base64,{}", BASE64_STANDARD.encode(bytes)))
    }

    /// A relative address counted from the figure's folder, and now counts from the chapter's.
    fn address(&self, href: &str) -> String {
        match href.strip_prefix('#') {
            Some(id) if self.document.by_id(id).is_some() => format!("#{}", self.scope.id_of(id)),
            None if relative_path(href).is_some() => {
                format!("{}{href}", &self.image.url[..self.image.url.rfind('/').map_or(0, |at| at + 1)])
            }
            _ => href.to_owned(),
        }
    }

    /// Markdown still reads the text between inline tags, so every sign that could mean something is a reference.
    fn text(&mut self, text: &str) {
        self.push(&text.replace(['\n', '\r'], " "), |c| {
            !c.is_ascii() || c.is_ascii_alphanumeric() || " +/=:;,%()".contains(c)
        });
    }

    fn push(&mut self, text: &str, is_plain: impl Fn(char) -> bool) {
        for character in text.chars() {
            if is_plain(character) {
                self.html.push(character)
            } else {
                _ = write!(self.html, "&#{};", u32::from(character))
            }
        }
    }
}
