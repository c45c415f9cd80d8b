//! Reads and mends the references of one page of HTML. Every other byte is kept.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use lol_html::html_content::{ContentType, Element};
use lol_html::{ElementContentHandlers, HtmlRewriter, Selector, Settings, element};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use super::place::Replacement;
use crate::read::Language;

/// An image takes its colour scheme from its element. This gives it that of the page's own toggle, but where
/// the PyData theme keeps white behind it.
const SCHEME: &str = include_str!("scheme.css");
const FLAG: &str = "data-annotated";
const REFERRING: &str = "img,source,object,embed,a";
/// Those after `data-` are the ones that lazy loaders and lightboxes read.
const ADDRESSES: [&str; 5] = ["src", "data", "href", "data-src", "data-zoom-src"];
const LISTS: [&str; 2] = ["srcset", "data-srcset"];
const IN_NAME: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_').remove(b'@');

pub(super) struct Page<'a> {
    pub path: &'a Path,
    site: &'a Path,
    pub language: Option<Language>,
    /// The files of the site that it may refer to.
    pub references: BTreeSet<PathBuf>,
    /// For each `picture`, the address of its `img`.
    pictures: Vec<String>,
    /// The scheme and the host of its canonical address, and of its `base`.
    origins: Vec<String>,
    /// What its `base` says that other addresses count from.
    base: Option<String>,
    has_style: bool,
}

type Handler<'h> = (Cow<'static, Selector>, ElementContentHandlers<'h>);

fn on<'h>(selector: &str, mut handle: impl FnMut(&mut Element) + 'h) -> Handler<'h> {
    element!(selector, move |it| {
        handle(it);
        Ok(())
    })
}

fn rewritten<'h>(html: &[u8], handlers: impl IntoIterator<Item = Handler<'h>>) -> Vec<u8> {
    let settings = handlers.into_iter().fold(Settings::new(), Settings::append_element_content_handler);
    let mut output = Vec::with_capacity(html.len());
    let mut rewriter = HtmlRewriter::new(settings.with_strict(false), |chunk: &[u8]| output.extend(chunk));
    // Only a handler or a limit on memory could fail it, and neither does here.
    let result = rewriter.write(html).and_then(|()| rewriter.end());
    if result.is_ok() { output } else { html.to_vec() }
}

/// Each address of a `srcset`, with what follows it. A comma parts them only after a space, since an address may hold one.
fn candidates(list: &str) -> Vec<(&str, &str)> {
    let (mut all, mut rest) = (Vec::new(), list);
    while let Some(start) = rest.find(|c: char| !c.is_ascii_whitespace() && c != ',') {
        let (address, after) =
            rest[start..].split_once(|c: char| c.is_ascii_whitespace()).unwrap_or((&rest[start..], ""));
        let (descriptor, next) =
            if address.ends_with(',') { ("", after) } else { after.split_once(',').unwrap_or((after, "")) };
        all.push((address.trim_end_matches(','), descriptor.trim()));
        rest = next;
    }
    all
}

fn addresses(element: &Element) -> Vec<String> {
    let lists: Vec<String> = LISTS.iter().filter_map(|name| get(element, name)).collect();
    let listed = lists.iter().flat_map(|list| candidates(list)).map(|it| it.0.to_owned());
    ADDRESSES.iter().filter_map(|name| get(element, name)).chain(listed).collect()
}

/// As a browser reads it.
fn get(element: &Element, name: &str) -> Option<String> {
    Some(htmlize::unescape_attribute(element.get_attribute(name)?).into_owned())
}

/// Only where it differs, since a changed tag is written anew.
fn set(element: &mut Element, name: &str, value: &str) {
    if get(element, name).as_deref() != Some(value) {
        _ = element.set_attribute(name, &htmlize::escape_attribute(value));
    }
}

impl<'a> Page<'a> {
    pub fn read(path: &'a Path, site: &'a Path, html: &[u8], files: &BTreeSet<&Path>) -> Self {
        let (references, pictures) = Default::default();
        let page = RefCell::new(Self {
            path,
            site,
            language: None,
            references,
            pictures,
            origins: Vec::new(),
            base: None,
            has_style: false,
        });
        let mut all = Vec::new();
        let handlers = [
            on("html[lang]", |it| {
                page.borrow_mut().language = it.get_attribute("lang").and_then(|tag| Language::parse(&tag));
            }),
            on("link[rel=canonical],base", |it| {
                let address = get(it, "href").filter(|it| it.contains("://"));
                let origin = address.map(|it| it.split('/').take(3).collect::<Vec<_>>().join("/") + "/");
                page.borrow_mut().origins.extend(origin);
            }),
            on("base[href]", |it| _ = page.borrow_mut().base.get_or_insert(get(it, "href").unwrap_or_default())),
            on(&format!("style[{FLAG}]"), |_| page.borrow_mut().has_style = true),
            on("picture", |_| page.borrow_mut().pictures.push(String::new())),
            on("picture img", |it| {
                if let Some(last) = page.borrow_mut().pictures.last_mut() {
                    *last = get(it, "src").unwrap_or_default();
                }
            }),
            on(REFERRING, |it| all.extend(addresses(it))),
        ];
        rewritten(html, handlers);
        let mut page = page.into_inner();
        page.references = all.iter().filter_map(|address| page.file_of(address, |path| files.contains(path))).collect();
        page
    }

    /// An address from the root may begin with the path under which the site is served.
    fn file_of(&self, address: &str, exists: impl Fn(&Path) -> bool) -> Option<PathBuf> {
        let own = self.path.strip_prefix(self.site).ok()?.to_string_lossy().replace('\\', "/");
        let base = self.base.as_ref().and_then(|base| self.joined(&own, base)).unwrap_or(own);
        let text = self.joined(&base, address)?;
        let mut within = PathBuf::new();
        for part in Path::new(&text).components() {
            match part {
                Component::Normal(name) => within.push(name),
                Component::ParentDir => _ = within.pop(),
                _ => {}
            }
        }
        let bases = 0..if text.starts_with('/') { within.iter().count() } else { 1 };
        bases.map(|skipped| self.site.join(within.iter().skip(skipped).collect::<PathBuf>())).find(|path| exists(path))
    }

    /// The path that an address leads to from another path. `None` if it leads to another host, or to no other file.
    fn joined(&self, from: &str, address: &str) -> Option<String> {
        let is_own = |origin: &&String| address.starts_with(*origin);
        let own = self.origins.iter().find(is_own).map(|origin| &address[origin.len() - 1..]);
        let text = percent_decode_str(own.unwrap_or(address).trim().split(['?', '#']).next()?).decode_utf8().ok()?;
        if text.is_empty() || text.starts_with("//") || text.split('/').next()?.contains(':') {
            return None;
        }
        let folder = if text.starts_with('/') { "" } else { &from[..from.rfind('/').map_or(0, |at| at + 1)] };
        Some(format!("{folder}{text}"))
    }

    /// `lookup` gives what is to be shown for a file of the site.
    pub fn mended<'r>(
        &self,
        html: &[u8],
        files: &BTreeSet<&Path>,
        lookup: impl Fn(&Path) -> Option<&'r Replacement>,
    ) -> Vec<u8> {
        let find = |address: &str| lookup(&self.file_of(address, |path| files.contains(path))?);
        let (needs_style, picture) = (Cell::new(!self.has_style), Cell::new(0));
        let style = format!("<style {FLAG}>{}</style>", SCHEME.trim());
        let mut handlers = vec![
            on("picture", |_| picture.set(picture.get() + 1)),
            on("picture source", |source| {
                // One for other media may be another picture.
                let image = if source.has_attribute("media") { None } else { self.pictures.get(picture.get() - 1) };
                mend(source, &find, image.map(String::as_str));
            }),
            on("img,object,embed,a", |it| {
                let own = get(it, "src");
                mend(it, &find, own.as_deref());
                // A page that has no `head`.
                if it.has_attribute(FLAG) && needs_style.replace(false) {
                    it.before(&style, ContentType::Html);
                }
            }),
        ];
        if html.windows(7).any(|it| it.eq_ignore_ascii_case(b"</head>")) {
            handlers.push(on("head", |head| {
                if needs_style.replace(false) {
                    head.append(&style, ContentType::Html);
                }
            }));
        }
        rewritten(html, handlers)
    }
}

/// The address with its file's name replaced.
fn pointed(address: &str, to: &Replacement) -> String {
    let (path, rest) = address.split_at(address.find(['?', '#']).unwrap_or(address.len()));
    let (folder, name) = path.split_at(path.rfind('/').map_or(0, |at| at + 1));
    let new = to.svg.file_name().unwrap_or_default().to_string_lossy();
    if percent_decode_str(name).decode_utf8_lossy() == new {
        address.into()
    } else {
        format!("{folder}{}{rest}", utf8_percent_encode(&new, IN_NAME))
    }
}

/// `same` is the address of the image that the element's `srcset` holds other sizes or formats of.
fn mend<'r>(element: &mut Element, find: &impl Fn(&str) -> Option<&'r Replacement>, same: Option<&str>) {
    let same = same.and_then(|address| Some((address, find(address)?)));
    let own = addresses(element).iter().find_map(|address| find(address));
    let Some(figure) = own.or(same.map(|it| it.1)) else { return };
    if element.has_attribute("download") {
        return;
    }
    for name in ADDRESSES {
        if let Some(new) = get(element, name).and_then(|address| Some(pointed(&address, find(&address)?))) {
            set(element, name, &new);
        }
    }
    for name in LISTS {
        let Some(list) = get(element, name) else { continue };
        // One SVG serves every density, and the other candidates are bare.
        let labelled = |(address, descriptor): (&str, &str)| {
            let figure = find(address)?;
            let density = if element.has_attribute(FLAG) { 1.0 } else { figure.shown.density };
            Some(format!("{} {}", pointed(address, figure), allowing_for(density, descriptor)).trim().to_owned())
        };
        let new = candidates(&list).into_iter().filter_map(labelled).collect::<Vec<_>>().join(", ");
        if !new.is_empty() {
            set(element, name, &new);
        } else if let Some((address, figure)) = same {
            set(element, name, &pointed(address, figure));
        }
    }
    if element.get_attribute("type").is_some_and(|kind| kind.starts_with("image/")) {
        set(element, "type", "image/svg+xml");
    }
    if element.tag_name() != "a" {
        resize(element, figure.shown.sizes);
        set(element, FLAG, "");
    }
    // What is in an `object` is read as it stands.
    if element.tag_name() == "img" && !figure.shown.words.is_empty() {
        let words = &figure.shown.words;
        // An image with an empty `alt` is passed over.
        let is_named = get(element, "alt").is_some_and(|alt| !alt.trim().is_empty() && alt != *words);
        set(element, if is_named { "aria-description" } else { "alt" }, words);
    }
}

/// A `2x` or an `800w` speaks of the bare image's pixels, and the SVG has been made smaller by that density already.
fn allowing_for(density: f64, descriptor: &str) -> String {
    let number = |unit: char| descriptor.strip_suffix(unit)?.parse::<f64>().ok().filter(|_| density != 1.0);
    match (number('x'), number('w')) {
        (Some(ratio), _) => format!("{}x", ratio / density),
        (_, Some(width)) => format!("{}w", (width / density).round()),
        _ => descriptor.into(),
    }
}

/// The artwork keeps the scale that the page gave it, and the canvas grows around it.
fn resize(element: &mut Element, [source, output]: [[f64; 2]; 2]) {
    let side = |name: &str| element.get_attribute(name)?.trim().trim_end_matches("px").parse::<f64>().ok();
    let (Some(width), Some(height)) = (side("width"), side("height")) else { return };
    let has_shape = |[across, down]: [f64; 2]| (width * down / across - height).abs() <= 1.0;
    if !has_shape(output) {
        let width = if has_shape(source) { (width * output[0] / source[0]).round() } else { width };
        set(element, "width", &width.to_string());
        set(element, "height", &(width * output[1] / output[0]).round().to_string());
    }
}
