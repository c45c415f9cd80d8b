//! From the bytes of a figure and its labels file to marks and plain geometry.

#[cfg(feature = "cli")]
pub(crate) mod bitmap;
mod css;
mod draw;
#[cfg(feature = "cli")]
pub(crate) mod embedded;
mod formats;
mod marks;
mod page;
mod pixels;
pub(crate) mod restore;
mod xml;

use std::cell::LazyCell;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use css::{Sheets, inline_value};
pub(crate) use draw::convert::{affine, rect, skia};
pub(crate) use draw::drawing::{Body, Clip, Drawing, Leaf, bounds_of};
#[cfg(feature = "cli")]
pub(crate) use draw::font::BuiltInFont;
pub(crate) use draw::geometry::Geometry;
pub(crate) use draw::outline::clean;
pub(crate) use marks::labels_file::Labels;
pub(crate) use marks::language::Language;
pub(crate) use marks::mark::{AnchorKind, AnchorMark, Marks, ObstacleMark, RegionMark};
pub(crate) use marks::own_style::OwnColor;
pub(crate) use marks::sharing;
pub(crate) use page::Page;
pub(crate) use pixels::Purpose;
pub(crate) use xml::decode::{Storage, decode_plain, too_large};
#[cfg(feature = "cli")]
pub(crate) use xml::decode::{decode_figure, decode_stored};
pub(crate) use xml::document::{Attribute, Document, Element};
pub(crate) use xml::edits::Edits;
pub(crate) use xml::parse::{SVG_NAMESPACE, XLINK_NAMESPACE, check_well_formed, parse};

#[cfg(feature = "cli")]
pub(crate) use marks::{edit, list, pointer, spots};

use crate::diagnostic::{Diagnostic, Error, Log, Source};
use crate::limits;
use crate::settings::{FontChoice, Settings};
use marks::{find, labels_file, names, targets};

/// A parsed figure and what is marked in it.
pub(crate) struct Figure<'a> {
    pub document: Document<'a>,
    pub sheets: Sheets,
    pub page: Page,
    pub marks: Marks<'a>,
    #[cfg(feature = "cli")]
    pub labels: Option<Labels<'a>>,
}

/// The figure without an earlier run's layer, if it has one.
pub(crate) fn unannotated(source: &Source) -> Result<Option<Source>, Diagnostic> {
    if !source.text.contains(restore::CANVAS_MARK) {
        return Ok(None);
    }
    Ok(restore::restore(&parse(source)?).map(|text| Source::new(&source.name, text)))
}

impl<'a> Figure<'a> {
    /// Errors that do not stop the reading go to the log.
    pub fn read(source: &'a Source, labels: Option<Labels<'a>>, log: &mut Log) -> Result<Self, Error> {
        let document = parse(source).map_err(|diagnostic| log.fatal(diagnostic))?;
        let names = names::Names::new(&document);
        let mut marks = find::find(&document, &names, log);
        if let Some(labels) = labels {
            labels_file::apply(labels, &document, &targets::Targets::new(&document, &names), &mut marks, log);
        }
        marks.anchors.iter_mut().for_each(AnchorMark::tidy_text);
        sharing::reconcile(&mut marks.anchors, log);
        marks.bare_boxes = marks.anchors.extract_if(.., |anchor| anchor.is_bare_box()).collect();
        // Templates write an empty `data-label` for each point that is to have none.
        marks.anchors.retain(|anchor| {
            let own = anchor.element.and_then(|element| document.elements[element].get("data-label"));
            let is_empty =
                anchor.text.is_empty() && !anchor.needs_no_text() && (own.is_some() || anchor.join.is_some());
            if is_empty {
                let diagnostic = Diagnostic::warning("this mark has no label, so nothing is drawn for it");
                log.at(&anchor.span, diagnostic.hint("give it one, or remove the `data-label`"));
            }
            !is_empty
        });
        if let Some(anchor) = marks.anchors.get(limits::ANCHORS) {
            return Err(log.fatal(anchor.span.locate(too_many_anchors())));
        }
        for anchor in &marks.anchors {
            anchor.check_text().unwrap_or_else(|diagnostic| log.at(&anchor.span, diagnostic));
        }
        name_anchors(&document, &mut marks.anchors);
        // A figure with nothing to label is only copied, so how it would be drawn does not matter.
        let mut unheard = Log::default();
        let log = if marks.change_nothing() { &mut unheard } else { log };
        let sheets = Sheets::read(&document);
        let page = page::read(&document, &sheets, log);
        page::check_numbers(&document, &marks.elements().collect::<Vec<_>>(), log);
        for anchor in marks.anchors.iter_mut().chain(&mut marks.bare_boxes) {
            anchor.point = anchor.point.map(|point| page.to_page * point);
            anchor.at = anchor.at.map(|point| page.to_page * point);
            anchor.rect = anchor.rect.map(|rect| page.to_page.transform_rect_bbox(rect));
        }
        for region in marks.panels.iter_mut().chain(&mut marks.zooms).chain(&mut marks.crop) {
            region.rect = region.rect.map(|rect| page.to_page.transform_rect_bbox(rect));
        }
        Ok(Self {
            document,
            sheets,
            page,
            marks,
            #[cfg(feature = "cli")]
            labels,
        })
    }

    /// As a picture, whatever is marked in it.
    #[cfg(feature = "cli")]
    pub fn unmarked(source: &'a Source, log: &mut Log) -> Result<Self, Error> {
        let document = parse(source).map_err(|diagnostic| log.fatal(diagnostic))?;
        let sheets = Sheets::read(&document);
        let page = page::read(&document, &sheets, log);
        log.checkpoint()?;
        Ok(Self { document, sheets, page, marks: Marks::default(), labels: None })
    }

    /// Tells whether `display: none` keeps an element out of the picture, in both schemes.
    pub fn undisplayed(&self) -> impl Fn(usize) -> bool {
        let document = &self.document;
        let cloned: FxHashSet<usize> =
            document.elements.iter().filter(|it| it.is("use")).filter_map(|it| document.referenced(it)).collect();
        let cascades =
            LazyCell::new(|| [false, true].map(|it| css::Cascade::new(document, &self.sheets, self.page.window, it)));
        move |index| {
            let mut around: Vec<usize> = [index].into_iter().chain(document.ancestors(index)).collect();
            // A clone is drawn whatever is around its original.
            around.truncate(around.iter().position(|it| cloned.contains(it)).map_or(usize::MAX, |at| at + 1));
            cascades.iter().all(|cascade| {
                around.iter().any(|&it| {
                    let style = cascade.style(it, &cascade.outermost(self.page.window), None);
                    style.get("display").or(document.elements[it].get("display")) == Some("none")
                })
            })
        }
    }

    /// Applies the options on the root element.
    pub fn read_settings(&self, settings: &mut Settings, log: &mut Log) {
        for attribute in &self.document.root().attributes {
            let Some(name) = attribute.name.strip_prefix("data-annotate-") else { continue };
            match settings.set(name, &attribute.value, &attribute.name) {
                Err(diagnostic) => log.at(&self.document.span(&attribute.whole), diagnostic),
                Ok(()) if name == "font" && matches!(settings.font, Some(FontChoice::File(_))) => {
                    settings.font = Some(FontChoice::Linked(attribute.value.trim().to_owned()));
                }
                Ok(()) => {}
            }
        }
    }
}

fn too_many_anchors() -> Diagnostic {
    Diagnostic::error(format!("the figure has more anchors than the limit of {}", limits::ANCHORS))
        .hint("split it into several")
}

/// An anchor without an id of its own gets one from its text, which stays the same when others are added.
fn name_anchors(document: &Document, anchors: &mut [AnchorMark]) {
    let mut used: FxHashSet<String> = FxHashSet::default();
    let mut copies: FxHashMap<String, usize> = FxHashMap::default();
    for anchor in anchors {
        let own = anchor.element.and_then(|element| document.own_id(element)).filter(|id| !used.contains(*id));
        anchor.id = own.map(str::to_owned).unwrap_or_else(|| {
            let words: Vec<&str> =
                anchor.name().split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).take(5).collect();
            let base = format!("anchor-{}", words.join("-").to_lowercase());
            let count = copies.entry(base.clone()).or_default();
            loop {
                *count += 1;
                let id = if *count == 1 { base.clone() } else { format!("{base}-{count}") };
                if !used.contains(&id) && document.by_id(&id).is_none() {
                    break id;
                }
            }
        });
        used.insert(anchor.id.clone());
    }
}
