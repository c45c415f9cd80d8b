//! Has usvg resolve the figure's geometry, with no access to files or fonts of the machine.

use std::sync::Arc;

use kurbo::Rect;
use rustc_hash::FxHashMap;
use usvg::{FontData, FontKey, ImageHrefResolver, ImageKind, Resolvers, Tree};

use super::document::Document;
use super::scratch::{self, Images, Request, SHOW_MARK};
use super::{decode, expansion, xml};
use crate::diagnostic::{Diagnostic, Log, quoted};
use crate::host::{Host, Input};
use crate::limits;

/// What would cost much and change little: hidden text, and markers where they multiply.
const LEFT_OUT: &str = "* { marker-mid: none !important }
    marker * { marker-start: none !important; marker-end: none !important }
    text[visibility=hidden] { display: none }";

/// So do shadows and blurs. Filters are drawn only if one changes colours, and they are few and quick.
const NO_FILTERS: &str = "* { filter: none !important }";
const RECOLORING: [&str; 4] = ["feColorMatrix", "feComponentTransfer", "feDiffuseLighting", "feSpecularLighting"];
const SLOW: [&str; 4] = ["feConvolveMatrix", "feImage", "feMorphology", "feTurbulence"];
const MOST_FILTERS: usize = 4;
const MOST_PRIMITIVES: usize = 16;

/// A resolved figure, and the element that each of its ids stands for.
pub(super) struct Resolved {
    pub tree: Tree,
    pub ids: FxHashMap<String, usize>,
}

pub(super) fn resolve(document: &Document, request: &Request) -> Result<Resolved, Diagnostic> {
    let has = |names: &[&str], filter: usize| {
        document.children(filter).any(|child| names.contains(&document.elements[child].name))
    };
    let filters = || (0..document.elements.len()).filter(|&index| document.elements[index].is("filter"));
    let recolors = filters().any(|filter| has(&RECOLORING, filter) && !has(&["feOffset"], filter));
    if recolors && !filters().any(|filter| has(&SLOW, filter) || document.children(filter).count() > MOST_PRIMITIVES) {
        let resolved = resolve_with(document, request, "")?;
        if filters_in(resolved.tree.root()) <= MOST_FILTERS {
            return Ok(resolved);
        }
    }
    resolve_with(document, request, NO_FILTERS)
}

fn filters_in(group: &usvg::Group) -> usize {
    let mut count = group.filters().len();
    for node in group.children() {
        if let usvg::Node::Group(inner) = node {
            count += filters_in(inner);
        }
        // A filter in a pattern or a mask runs for each use of that.
        node.subroots(|root| count += filters_in(root).min(1) * (MOST_FILTERS + 1));
    }
    count
}

fn resolve_with(document: &Document, request: &Request, more_rules: &str) -> Result<Resolved, Diagnostic> {
    let scratch = scratch::scratch(document, request);
    let rules = format!("{LEFT_OUT} {more_rules} [{SHOW_MARK}] {{ display: inline !important }}");
    let view = request.view.unwrap_or(Rect::new(0.0, 0.0, 300.0, 150.0));
    let default_size =
        usvg::Size::from_wh(view.width() as f32, view.height() as f32).unwrap_or(usvg::Options::default().default_size);
    let options = usvg::Options { font_size: 16.0, style_sheet: Some(rules), default_size, ..usvg::Options::default() };
    let image_href = ImageHrefResolver {
        resolve_data: Box::new(|_, data, options, _| image(data, options)),
        resolve_string: Box::new(|href, options, _| image(request.images.get(href)?.clone(), options)),
    };
    match Tree::from_str(&scratch.text, &options, &Resolvers { image_href, font: &BuiltInFont }) {
        Ok(tree) => Ok(Resolved { tree, ids: scratch.ids }),
        Err(error) => {
            // The copy's places are not the user's.
            xml::check_well_formed(document.source)?;
            let diagnostic = Diagnostic::error(format!("the figure cannot be drawn: {error}"))
                .hint("export it again from its editor");
            Err(document.span(&document.root().tag).locate(diagnostic))
        }
    }
}

/// Reads the images that the figure links to, as far as the host allows.
pub(super) fn linked_images(document: &Document, host: &dyn Host, log: &mut Log) -> Images {
    let (mut images, mut read) = (Images::default(), 0);
    let hrefs = document.elements.iter().filter(|element| element.is("image")).filter_map(|element| element.href());
    for href in hrefs.filter(|href| !href.value.starts_with("data:") && !href.value.is_empty()) {
        if images.contains_key(&*href.value) {
            continue;
        }
        match if read > 2 * limits::BYTES {
            Err("the images before it fill the limit".into())
        } else {
            host.linked(&href.value)
        } {
            Ok(bytes) => {
                read += bytes.len();
                images.insert(href.value.to_string(), Arc::new(bytes));
            }
            Err(why) => {
                let diagnostic = Diagnostic::warning(format!("the image {} was not read: {why}", quoted(&href.value)));
                log.at(
                    &document.span(&href.whole),
                    diagnostic.hint("labels take it for a plain rectangle; embed it, or keep it in the project"),
                );
            }
        }
    }
    images
}

fn image(data: Arc<Vec<u8>>, options: &usvg::Options) -> Option<ImageKind> {
    let Ok(size) = imagesize::blob_size(&data) else { return inner_svg(data.to_vec(), options) };
    if size.width.saturating_mul(size.height) > limits::IMAGE_PIXELS {
        let root = format!("<svg xmlns='{}' viewBox='0 0 {} {}'>", xml::SVG_NAMESPACE, size.width, size.height);
        return inner_svg((root + "<rect width='100%' height='100%' fill='#bbb'/></svg>").into_bytes(), options);
    }
    match imagesize::image_type(&data).ok()? {
        imagesize::ImageType::Png => Some(ImageKind::PNG(data)),
        imagesize::ImageType::Jpeg => Some(ImageKind::JPEG(data)),
        imagesize::ImageType::Gif => Some(ImageKind::GIF(data)),
        _ => Some(ImageKind::WEBP(data)),
    }
}

/// An SVG used as an image is held to the same limits, and its own images are left out.
fn inner_svg(bytes: Vec<u8>, options: &usvg::Options) -> Option<ImageKind> {
    let (source, _) = decode::decode_figure(&Input { name: String::new(), bytes }).ok()?;
    expansion::check(&xml::parse(&source).ok()?).ok()?;
    let image_href =
        ImageHrefResolver { resolve_data: Box::new(|_, _, _, _| None), resolve_string: Box::new(|_, _, _| None) };
    Tree::from_str(&source.text, options, &Resolvers { image_href, font: &BuiltInFont }).ok().map(ImageKind::SVG)
}

/// Sets all the artwork's text in one font, so that the layout does not depend on what is installed.
struct BuiltInFont;

impl usvg::FontResolver for BuiltInFont {
    fn select_font(&self, font: &usvg::Font) -> Option<FontKey> {
        Some(FontKey(u64::from(font.weight() >= 600)))
    }

    fn select_fallback(&self, _: char, _: &usvg::Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        Some(FontData::new(if key.0 == 0 { notosans::REGULAR_TTF } else { notosans::BOLD_TTF }, 0))
    }
}
