//! The images of a figure, each read once however often it is drawn.

use std::sync::{Arc, OnceLock};

use resvg::tiny_skia::{Pixmap, Transform};
use rustc_hash::{FxHashMap, FxHashSet};
use usvg::{ImageHrefResolver, ImageKind, Resolvers, Tree};

use super::expansion;
use super::font::BuiltInFont;
use crate::diagnostic::{Diagnostic, Log, quoted};
use crate::host::{Host, Input};
use crate::limits;
use crate::read::xml::decode;
use crate::read::xml::document::Document;
use crate::read::xml::parse;
use crate::read::{Figure, Purpose, pixels};

const KEY: &str = "annotate-image-";
/// resvg decodes an image each time that it draws it. One that would come to more pixels than this is shrunk first.
const MOST_PIXELS_DRAWN: usize = 16_000_000;
/// What its copies then come to: more than the survey looks at.
const SHRUNK_PIXELS: usize = 4_000_000;

struct Image {
    bytes: Arc<Vec<u8>>,
    copies: usize,
    kind: OnceLock<Option<ImageKind>>,
}

#[derive(Default)]
pub(super) struct Images {
    all: Vec<Image>,
    of_element: FxHashMap<usize, usize>,
    purpose: Purpose,
}

impl Images {
    /// Reads those that the figure links to as far as the host allows.
    pub fn read(figure: &Figure, purpose: Purpose, host: &dyn Host, log: &mut Log) -> Self {
        let (document, is_undisplayed, mut told) = (&figure.document, figure.undisplayed(), FxHashSet::default());
        let (mut images, mut known, mut read) = (Self { purpose, ..Self::default() }, FxHashMap::default(), 0);
        let mut copies: Option<Vec<usize>> = None;
        for (index, element) in document.elements.iter().enumerate().filter(|(_, element)| element.is("image")) {
            let Some(href) = element.href().filter(|href| !href.value.is_empty()) else { continue };
            let number = known.entry(&*href.value).or_insert_with(|| {
                let bytes = match &*href.value {
                    url if url.starts_with("data:") => embedded(url),
                    _ if read > 2 * limits::BYTES => return Err("the images before it fill the limit".to_owned()),
                    path => Arc::new(host.linked(path)?),
                };
                read += bytes.len();
                images.all.push(Image { bytes, copies: 0, kind: OnceLock::new() });
                Ok(images.all.len() - 1)
            });
            if let Err(why) = number
                && !is_undisplayed(index)
                && told.insert(&href.value)
            {
                let message = format!("the image {} was not read: {why}", quoted(&href.value));
                let hint = "labels take it for a plain rectangle; embed it, or keep it in the project";
                log.at(&document.span(&href.whole), Diagnostic::warning(message).hint(hint));
            }
            if let Ok(number) = *number {
                let clones = copies.get_or_insert_with(|| clones(document));
                let cloned: usize = document.ancestors(index).chain([index]).map(|it| clones[it]).sum();
                images.all[number].copies += cloned + usize::from(document.is_drawn(index));
                images.of_element.insert(index, number);
            }
        }
        images
    }

    /// Of each image that was drawn otherwise than a browser draws it.
    #[cfg(feature = "cli")]
    pub fn warn_of_shortfalls(&self, document: &Document, log: &mut Log) {
        let mut shortfalls: Vec<_> = self.all.iter().map(Image::shortfall).collect();
        for (index, element) in document.elements.iter().enumerate() {
            let is_left = crate::read::css::inline_value(element, "image-orientation").is_some_and(|it| it == "none");
            let shortfall = self.of_element.get(&index).and_then(|&number| shortfalls[number].take());
            if let Some((what, hint)) = shortfall.filter(|&it| !(is_left && it == NOT_TURNED)) {
                log.at(&document.span(&element.tag), Diagnostic::warning(format!("this image {what}")).hint(hint));
            }
        }
    }

    /// What the plain copy calls the element's image, if that was read.
    pub fn key_of(&self, element: usize) -> Option<String> {
        self.of_element.get(&element).map(|number| format!("{KEY}{number}"))
    }

    pub fn get(&self, key: &str, options: &usvg::Options) -> Option<ImageKind> {
        let image = self.all.get(key.strip_prefix(KEY)?.parse::<usize>().ok()?)?;
        image.kind.get_or_init(|| image.decode(options, self.purpose)).clone()
    }
}

/// How many `use` elements name each element.
fn clones(document: &Document) -> Vec<usize> {
    let mut counts = vec![0; document.elements.len()];
    let uses = document.elements.iter().filter(|element| element.is("use"));
    uses.filter_map(|element| document.referenced(element)).for_each(|target| counts[target] += 1);
    counts
}

/// Empty if it is malformed, and then nothing is drawn, as in a browser.
fn embedded(url: &str) -> Arc<Vec<u8>> {
    let decoded = data_url::DataUrl::process(url).ok().and_then(|url| url.decode_to_vec().ok());
    Arc::new(decoded.map(|decoded| decoded.0).unwrap_or_default())
}

#[cfg(feature = "cli")]
const NOT_TURNED: (&str, &str) = (
    "is drawn as it is stored, and not turned as its EXIF says",
    "save it upright, or give the image itself as the figure",
);

impl Image {
    /// With a way to mend it.
    #[cfg(feature = "cli")]
    fn shortfall(&self) -> Option<(&'static str, &'static str)> {
        let is_raster = imagesize::blob_size(&self.bytes).is_ok();
        let has = |sign: &&str| self.bytes.windows(sign.len()).any(|part| part == sign.as_bytes());
        match self.kind.get()? {
            None => Some(("cannot be decoded, and is left out", "use PNG, JPEG, GIF, WebP or SVG")),
            Some(ImageKind::SVG(_)) if is_raster => {
                Some(("has too many pixels to be drawn in full", "make it smaller"))
            }
            Some(ImageKind::SVG(_)) => ["<text", "<image", "<foreignObject", "var("].iter().any(has).then_some((
                "is an SVG, which is drawn without its own fonts, images and CSS variables",
                "paste its elements into the figure",
            )),
            Some(_) => crate::read::bitmap::is_turned(&self.bytes).then_some(NOT_TURNED),
        }
    }

    fn decode(&self, options: &usvg::Options, purpose: Purpose) -> Option<ImageKind> {
        let data = self.bytes.clone();
        let Ok(size) = imagesize::blob_size(&data) else { return inner_svg(data.to_vec(), options) };
        let pixels = size.width.saturating_mul(size.height);
        let holding = |content: &str, image: Option<ImageKind>| {
            let (namespace, width, height) = (parse::SVG_NAMESPACE, size.width, size.height);
            let text = format!(
                "<svg xmlns='{namespace}' viewBox='0 0 {width} {height}'><{content} width='100%' height='100%'/></svg>"
            );
            parse(&text, options, image)
        };
        if pixels > limits::IMAGE_PIXELS {
            return holding("rect fill='#bbb'", None).map(ImageKind::SVG);
        }
        let data = pixels::plain(&data, purpose).map_or(data, Arc::new);
        let kind = match imagesize::image_type(&data).ok()? {
            imagesize::ImageType::Png => ImageKind::PNG(data),
            imagesize::ImageType::Jpeg => ImageKind::JPEG(data),
            imagesize::ImageType::Gif => ImageKind::GIF(data),
            imagesize::ImageType::Webp => ImageKind::WEBP(data),
            _ => return None,
        };
        let drawn = pixels.saturating_mul(self.copies);
        if self.copies < 2 || drawn <= MOST_PIXELS_DRAWN {
            return Some(kind);
        }
        const IMAGE: &str = "image href='image' preserveAspectRatio='none'";
        let scale = (SHRUNK_PIXELS as f32 / drawn as f32).sqrt();
        let [width, height] = [size.width, size.height].map(|side| (side as f32 * scale).ceil());
        let mut small = Pixmap::new(width as u32, height as u32)?;
        let transform = Transform::from_scale(width / size.width as f32, height / size.height as f32);
        resvg::render(&holding(IMAGE, Some(kind))?, transform, &mut small.as_mut());
        holding(IMAGE, Some(ImageKind::PNG(Arc::new(small.encode_png().ok()?)))).map(ImageKind::SVG)
    }
}

/// An SVG used as an image is held to the same limits, and its own images are left out.
fn inner_svg(bytes: Vec<u8>, options: &usvg::Options) -> Option<ImageKind> {
    let (source, _) = decode::decode_figure(&Input { name: String::new(), bytes }).ok()?;
    expansion::check(&parse::parse(&source).ok()?).ok()?;
    parse(&source.text, options, None).map(ImageKind::SVG)
}

fn parse(text: &str, options: &usvg::Options, linked: Option<ImageKind>) -> Option<Tree> {
    let image_href = ImageHrefResolver {
        resolve_data: Box::new(|_, _, _, _| None),
        resolve_string: Box::new(move |_, _, _| linked.clone()),
    };
    Tree::from_str(text, options, &Resolvers { image_href, font: &BuiltInFont }).ok()
}
