//! What an author has marked, and the checks on each mark's value.

use kurbo::{Point, Size};

use super::names::tidy;
use crate::diagnostic::{Diagnostic, Span, quoted, suggest};
use crate::layout::Pin;
use crate::limits;

#[derive(Default)]
pub(crate) struct Marks<'a> {
    pub anchors: Vec<AnchorMark<'a>>,
    pub obstacles: Vec<ObstacleMark<'a>>,
    pub frames: Vec<FrameMark<'a>>,
    /// Layers of marks, which are not part of the picture.
    pub guides: Vec<usize>,
}

pub(crate) struct AnchorMark<'a> {
    /// The element's id, or a made-up one.
    pub id: String,
    pub element: Option<usize>,
    /// Set by a labels file; it wins over the element's shape.
    pub point: Option<Point>,
    pub text: String,
    pub pin: Option<Pin>,
    pub priority: f64,
    pub size: Option<Size>,
    pub href: Option<String>,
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

impl Marks<'_> {
    pub fn elements(&self) -> impl Iterator<Item = usize> + '_ {
        let anchors = self.anchors.iter().filter_map(|anchor| anchor.element);
        anchors
            .chain(self.obstacles.iter().map(|obstacle| obstacle.element))
            .chain(self.frames.iter().map(|frame| frame.element))
    }
}

fn is_garbled(c: char) -> bool {
    c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}')
}

impl<'a> AnchorMark<'a> {
    pub fn new(element: Option<usize>, span: Span<'a>) -> Self {
        Self {
            id: String::new(),
            element,
            point: None,
            text: String::new(),
            pin: None,
            priority: 1.0,
            size: None,
            href: None,
            span,
        }
    }

    pub fn tidy_text(&mut self) -> Result<(), Diagnostic> {
        // A spreadsheet's line break within a cell can come out as a vertical tab.
        self.text = tidy(&self.text.replace(['\u{b}', '\u{85}', '\u{2028}', '\u{2029}'], "\n"));
        if self.text.is_empty() {
            let hint = "give it some (in an anchors layer, name the object), or remove the mark";
            Err(Diagnostic::error("this label has no text").hint(hint))
        } else if self.text.chars().count() > limits::LABEL_CHARS {
            let message = format!("this label is longer than the limit of {} characters", limits::LABEL_CHARS);
            Err(Diagnostic::error(message).hint("move the rest to the figure's caption"))
        } else if let Some(bad) = self.text.chars().find(|&c| c != '\n' && is_garbled(c)) {
            Err(Diagnostic::error(format!("this label holds the control character U+{:04X}", u32::from(bad)))
                .hint("remove it"))
        } else {
            Ok(())
        }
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

    pub fn set_priority(&mut self, text: &str) -> Result<(), Diagnostic> {
        self.priority = text.trim().parse().ok().filter(|value| limits::PRIORITY.contains(value)).ok_or_else(|| {
            Diagnostic::error(format!("{} is not a priority", quoted(text)))
                .hint(format!("give a number from 0 to {}", limits::PRIORITY.end()))
        })?;
        Ok(())
    }

    pub fn set_size(&mut self, text: &str) -> Result<(), Diagnostic> {
        let valid = |value: &f64| (limits::SMALLEST_LENGTH..=limits::COORDINATE).contains(value);
        let words = text.split([' ', ',']).filter(|word| !word.is_empty());
        let Some(&[width, height]) =
            words.map(|word| word.parse().ok().filter(valid)).collect::<Option<Vec<f64>>>().as_deref()
        else {
            return Err(Diagnostic::error(format!("{} is not a label size", quoted(text)))
                .hint("give a positive width and height, such as \"40 14\""));
        };
        self.size = Some(Size::new(width, height));
        Ok(())
    }

    pub fn set_href(&mut self, text: &str) -> Result<(), Diagnostic> {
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
