//! What an author has marked, and the checks on each mark's value.

use kurbo::{Point, Rect, Size};

use super::names::tidy;
use super::own_style::OwnStyle;
use crate::diagnostic::{Diagnostic, Span, quoted, suggest};
use crate::layout::{Pin, Side};
use crate::limits;
use crate::settings::{LeaderEnd, Settings, Style, Turn};

#[derive(Default)]
pub(crate) struct Marks<'a> {
    pub anchors: Vec<AnchorMark<'a>>,
    /// Boxes that have no label.
    pub bare_boxes: Vec<AnchorMark<'a>>,
    pub obstacles: Vec<ObstacleMark<'a>>,
    pub frames: Vec<FrameMark<'a>>,
    pub panels: Vec<RegionMark<'a>>,
    pub zooms: Vec<RegionMark<'a>>,
    pub hides: Vec<RegionMark<'a>>,
    pub crop: Option<RegionMark<'a>>,
    /// Layers of marks, which are not part of the picture.
    pub guides: Vec<usize>,
    /// Text elements that were named for the shapes that they stand in.
    pub texts_for_nodes: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum AnchorKind {
    Plain,
    Area,
    Box,
    Brace,
}

impl AnchorKind {
    pub const NAMES: [&str; 4] = ["label", "area", "box", "brace"];

    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_lowercase().replace("anchor", "label");
        Some([Self::Plain, Self::Area, Self::Box, Self::Brace][Self::NAMES.iter().position(|known| *known == name)?])
    }
}

pub(crate) struct AnchorMark<'a> {
    /// The element's id, or a made-up one.
    pub id: String,
    pub element: Option<usize>,
    /// Set by a labels file; it wins over the element's shape.
    pub point: Option<Point>,
    pub kind: AnchorKind,
    /// What a labels file gives a box or a brace to go by. `point` is then its middle.
    pub rect: Option<Rect>,
    pub text: String,
    pub detail: Option<String>,
    /// Its badge's text, if the author gave one.
    pub number: Option<String>,
    pub join: Option<String>,
    /// Whether another anchor has the same `join`.
    pub is_joined: bool,
    pub heading: Option<String>,
    pub style: OwnStyle,
    /// The centre of its label's box, if the author has fixed that.
    pub at: Option<Point>,
    pub pin: Option<Pin>,
    /// The side of its anchor that it is to stand on.
    pub side: Option<Side>,
    pub turn: Option<Turn>,
    pub priority: f64,
    pub size: Option<Size>,
    pub href: Option<String>,
    /// Whether the figure itself marks it, and the number of the labels file's row for it.
    pub is_in_figure: bool,
    pub row: Option<usize>,
    pub span: Span<'a>,
}

pub(crate) struct ObstacleMark<'a> {
    pub element: usize,
    pub bars_labels: bool,
    pub bars_leaders: bool,
    pub span: Span<'a>,
}

pub(crate) struct FrameMark<'a> {
    pub element: usize,
    /// Whether the object is only called "frame", which a bicycle's or a picture's may be too.
    pub by_name: bool,
    pub span: Span<'a>,
}

/// An element's bounds, or a rectangle of a labels file.
pub(crate) struct RegionMark<'a> {
    pub element: Option<usize>,
    pub rect: Option<Rect>,
    pub span: Span<'a>,
}

impl Marks<'_> {
    /// Whether the figure would come out as it went in.
    pub fn change_nothing(&self) -> bool {
        let has_regions = !self.zooms.is_empty() || !self.hides.is_empty() || self.crop.is_some();
        self.anchors.is_empty() && self.bare_boxes.is_empty() && !has_regions
    }

    pub fn elements(&self) -> impl Iterator<Item = usize> + '_ {
        let anchors = self.anchors.iter().chain(&self.bare_boxes).filter_map(|anchor| anchor.element);
        anchors
            .chain(self.obstacles.iter().map(|obstacle| obstacle.element))
            .chain(self.frames.iter().map(|frame| frame.element))
            .chain(self.panels.iter().chain(&self.zooms).chain(&self.crop).filter_map(|region| region.element))
    }
}

fn is_garbled(c: char) -> bool {
    c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}')
}

/// Two numbers, neither of them under `least`.
fn pair(text: &str, least: f64) -> Option<(f64, f64)> {
    let words = text.split([' ', ',']).filter(|word| !word.is_empty());
    let numbers = words.map(|word| word.parse().ok().filter(|value| (least..=limits::COORDINATE).contains(value)));
    <[f64; 2]>::try_from(numbers.collect::<Option<Vec<f64>>>()?).ok().map(<(f64, f64)>::from)
}

fn tidy_text(text: &str) -> String {
    // A spreadsheet's line break within a cell can come out as a vertical tab.
    tidy(&text.replace(['\u{b}', '\u{85}', '\u{2028}', '\u{2029}'], "\n"))
}

fn check_text(text: &str, what: &str) -> Result<(), Diagnostic> {
    if text.is_empty() {
        let hint = "give it some (in an anchors layer, name the object), or remove the mark";
        Err(Diagnostic::error(format!("this {what} has no text")).hint(hint))
    } else if text.chars().count() > limits::LABEL_CHARS {
        let message = format!("this {what} is longer than the limit of {} characters", limits::LABEL_CHARS);
        Err(Diagnostic::error(message).hint("move the rest to the figure's caption"))
    } else if let Some(bad) = text.chars().find(|&c| c != '\n' && is_garbled(c)) {
        Err(Diagnostic::error(format!("this {what} holds the control character U+{:04X}", u32::from(bad)))
            .hint("remove it"))
    } else {
        Ok(())
    }
}

fn checked_text(text: &str, what: &str) -> Result<String, Diagnostic> {
    let text = tidy_text(text);
    check_text(&text, what).map(|()| text)
}

/// `parse` fails with a hint.
fn parsed<T>(value: &str, what: &str, parse: fn(&str) -> Result<T, String>) -> Result<T, Diagnostic> {
    parse(value.trim()).map_err(|hint| Diagnostic::error(format!("{} is not {what}", quoted(value))).hint(hint))
}

fn number(text: &str) -> Result<String, String> {
    let fits = text.chars().count() <= limits::NUMBER_CHARS && !text.contains(is_garbled);
    fits.then(|| tidy(text)).ok_or(format!("give up to {} characters, such as 5, a or 3b", limits::NUMBER_CHARS))
}

impl<'a> AnchorMark<'a> {
    pub fn new(element: Option<usize>, span: Span<'a>) -> Self {
        Self {
            id: String::new(),
            element,
            point: None,
            kind: AnchorKind::Plain,
            rect: None,
            text: String::new(),
            detail: None,
            number: None,
            join: None,
            is_joined: false,
            heading: None,
            style: OwnStyle::default(),
            at: None,
            pin: None,
            side: None,
            turn: None,
            priority: 1.0,
            size: None,
            href: None,
            is_in_figure: false,
            row: None,
            span,
        }
    }

    /// Sets what a column, or the attribute that goes with it, says.
    pub fn set(&mut self, column: &str, value: &str) -> Result<(), Diagnostic> {
        match column {
            // Templates write an attribute for every mark, and leave most of them empty.
            _ if value.trim().is_empty() && !["place", "priority", "href", "label-size"].contains(&column) => {}
            "place" => self.set_place(value)?,
            "priority" => self.set_priority(value)?,
            "href" => self.set_href(value)?,
            "label-size" => self.set_size(value)?,
            "label-at" => self.set_at(value)?,
            "label-side" => self.set_side(value)?,
            "label-turn" => self.turn = Some(parsed(value, "a turn", Turn::parse)?),
            "label-style" => self.style.form = Some(parsed(value, "a style", Style::parse)?),
            "label-end" => self.style.end = Some(parsed(value, "a leader's end", LeaderEnd::parse)?),
            "label-number" => self.number = Some(parsed(value, "a badge's number", number)?),
            "label-detail" => self.detail = Some(checked_text(value, "detail")?),
            "kind" => self.set_kind(value)?,
            "join" => self.join = Some(tidy(value)),
            "heading" => self.heading = Some(checked_text(value, "heading")?),
            "label-color" => self.style.set_color(value)?,
            "label-font-size" => self.style.set_font_size(value)?,
            "label-class" => self.style.set_class(value)?,
            _ => unreachable!("{column} is in no table of marks"),
        }
        Ok(())
    }

    pub fn tidy_text(&mut self) {
        self.text = tidy_text(&self.text);
    }

    pub fn check_text(&self) -> Result<(), Diagnostic> {
        if self.text.is_empty() && self.needs_no_text() { Ok(()) } else { check_text(&self.text, "label") }
    }

    /// Whether it asks for a badge itself.
    fn is_step(&self) -> bool {
        self.style.form.map_or(self.number.is_some(), |form| form == Style::Badge)
    }

    pub fn needs_no_text(&self) -> bool {
        self.detail.is_none() && (self.is_step() || self.kind == AnchorKind::Box)
    }

    pub fn is_bare_box(&self) -> bool {
        self.text.is_empty() && self.needs_no_text() && !self.is_step()
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        self.number.as_deref().filter(|_| self.text.is_empty()).unwrap_or(&self.text)
    }

    pub fn form(&self, settings: &Settings) -> Style {
        let figures = settings.style.filter(|_| !self.text.is_empty());
        self.style.form.or(figures).unwrap_or(if self.is_step() { Style::Badge } else { Style::Plain })
    }

    pub fn is_badge(&self, settings: &Settings) -> bool {
        self.form(settings) == Style::Badge
    }

    /// The degrees by which its label is turned, unless that is left to the layout. A badge is never.
    pub fn degrees(&self, settings: &Settings) -> Option<f64> {
        match self.turn.unwrap_or(settings.turn) {
            _ if self.is_badge(settings) => Some(0.0),
            Turn::Auto => None,
            Turn::Along => Some(0.0),
            Turn::Degrees(degrees) => Some(degrees),
        }
    }

    pub fn is_along(&self, settings: &Settings) -> bool {
        self.turn.unwrap_or(settings.turn) == Turn::Along && !self.is_badge(settings) && !settings.rules.strict
    }

    fn set_kind(&mut self, text: &str) -> Result<(), Diagnostic> {
        self.kind = AnchorKind::named(text).ok_or_else(|| {
            Diagnostic::error(format!("{} is not a kind of label", quoted(text)))
                .hint(suggest(text, &AnchorKind::NAMES))
        })?;
        Ok(())
    }

    pub fn set_place(&mut self, text: &str) -> Result<(), Diagnostic> {
        let name = text.trim().to_lowercase();
        self.pin = Pin::named(&name);
        let known: Vec<&str> = Pin::all().map(Pin::name).chain(["auto"]).collect();
        let valid = self.pin.is_some() || name == "auto";
        valid
            .then_some(())
            .ok_or_else(|| Diagnostic::error(format!("{} is not a place", quoted(text))).hint(suggest(&name, &known)))
    }

    fn set_side(&mut self, text: &str) -> Result<(), Diagnostic> {
        const NAMES: [&str; 5] = ["left", "right", "above", "below", "auto"];
        let name = text.trim().to_lowercase().replace("top", "above").replace("bottom", "below");
        let known = NAMES.iter().position(|known| *known == name);
        let not_a_side = || Diagnostic::error(format!("{} is not a side", quoted(text))).hint(suggest(&name, &NAMES));
        self.side = Side::ALL.get(known.ok_or_else(not_a_side)?).copied();
        Ok(())
    }

    fn set_priority(&mut self, text: &str) -> Result<(), Diagnostic> {
        self.priority = text.trim().parse().ok().filter(|value| limits::PRIORITY.contains(value)).ok_or_else(|| {
            Diagnostic::error(format!("{} is not a priority", quoted(text)))
                .hint(format!("give a number from 0 to {}", limits::PRIORITY.end()))
        })?;
        Ok(())
    }

    fn set_size(&mut self, text: &str) -> Result<(), Diagnostic> {
        self.size = Some(pair(text, limits::SMALLEST_LENGTH).map(Size::from).ok_or_else(|| {
            Diagnostic::error(format!("{} is not a label size", quoted(text)))
                .hint("give a positive width and height, such as \"40 14\"")
        })?);
        Ok(())
    }

    fn set_at(&mut self, text: &str) -> Result<(), Diagnostic> {
        self.at = Some(pair(text, -limits::COORDINATE).map(Point::from).ok_or_else(|| {
            Diagnostic::error(format!("{} is not a point", quoted(text)))
                .hint("give the x and y of the label's centre, such as \"120 40\"")
        })?);
        Ok(())
    }

    fn set_href(&mut self, text: &str) -> Result<(), Diagnostic> {
        let href = text.trim();
        let scheme = href
            .split(['/', '?', '#'])
            .next()
            .and_then(|head| head.split_once(':'))
            .map(|split| split.0.to_lowercase());
        // Browsers skip control characters in a scheme, so none may pass.
        if href.is_empty()
            || href.contains(is_garbled)
            || scheme.is_some_and(|scheme| !["http", "https", "mailto"].contains(&&scheme[..]))
        {
            return Err(Diagnostic::error(format!("{} is not allowed as a link", quoted(text)))
                .hint("use an http, https, mailto or relative address"));
        }
        self.href = Some(href.to_owned());
        Ok(())
    }
}

impl<'a> ObstacleMark<'a> {
    pub fn new(element: usize, bars: &str, span: Span<'a>) -> Result<Self, Diagnostic> {
        let (bars_labels, bars_leaders) = match bars.trim().to_lowercase().as_str() {
            "" | "all" | "true" => (true, true),
            "labels" => (true, false),
            "leaders" => (false, true),
            _ => {
                let hint = suggest(bars, &["all", "labels", "leaders"]);
                return Err(Diagnostic::error(format!("{} is not a kind of obstacle", quoted(bars))).hint(hint));
            }
        };
        Ok(Self { element, bars_labels, bars_leaders, span })
    }
}
