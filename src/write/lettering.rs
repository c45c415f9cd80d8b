//! Writes a block of text, as text or as outlines.

use kurbo::{Affine, BezPath, PathEl, Point, Rect, Vec2};
use svg::Node;
use svg::node::element::Element;
use svg::node::{Blob, Text};

use super::pen::Pen;
use crate::layout::Tilt;
use crate::text::{Block, Level, Line, Look};

/// Text may be this many ems wider than its box, and still meet nothing.
const SPARE_ROOM: f64 = 0.25;

/// A block, and where and how it is set.
pub(super) struct Lettering<'a> {
    pub block: &'a Block,
    /// The text is centred in this from top to bottom, and shrunk if it does not fit.
    pub rect: Rect,
    /// 0 sets the lines flush left, 0.5 centres them, 1 sets them flush right.
    pub align: f64,
    pub size: f64,
    pub class: &'a str,
    pub paint: Vec<(&'static str, String)>,
    pub href: Option<&'a str>,
    /// The curve that its one line follows.
    pub bend: Option<&'a Tilt>,
}

/// A block's own lines, or its detail's. The origin is at their top.
struct Paragraph<'a> {
    block: &'a Block,
    origin: Point,
    size: f64,
}

impl<'a> Lettering<'a> {
    pub fn write(mut self, pen: &Pen) -> Blob {
        let (block, rect) = (self.block, self.rect);
        self.size = self.size.min(1.0001 * (rect.width() / block.size.width).min(rect.height() / block.size.height));
        let origin =
            Point::new(rect.x0 + self.align * rect.width(), rect.center().y - self.size * block.size.height / 2.0);
        // The halo comes from a parent, so that the text and its clone can differ in it.
        let has_halo = self.paint.iter().any(|(name, value)| *name == "stroke" && value != "none");
        let halo: Vec<_> = self.paint.extract_if(.., |(name, _)| has_halo && name.starts_with("stroke")).collect();
        let mut element =
            if pen.finished.settings.outlines { self.outlines(pen, origin) } else { self.text(pen, origin) };
        if has_halo {
            element = haloed(pen, element, &halo);
        }
        if let Some(href) = self.href {
            let mut link = pen.dress.on(Element::new("a"), &[]);
            link.assign("href", href);
            link.append(element);
            element = link;
        }
        // The svg crate puts a line break between children, which inside text would show as a space.
        Blob::new(element.to_string().replace('\n', ""))
    }

    /// How much narrower the text must be in the fallback font to keep to its room, if at all.
    fn fallback_fit(&self) -> Option<f64> {
        let widths = |(block, share): (&Block, f64)| {
            block
                .lines
                .iter()
                .filter_map(|(line, _)| Some(share * (line.indent + line.fallback_width()?)))
                .reduce(f64::max)
        };
        let detail = self.block.detail.as_deref().map(|detail| (detail, detail.zoom));
        let widest = [(self.block, 1.0)].into_iter().chain(detail).filter_map(widths).reduce(f64::max)?;
        let room = self.rect.width() / self.size + SPARE_ROOM;
        (widest > room).then(|| room / widest)
    }

    fn text(&mut self, pen: &Pen, origin: Point) -> Element {
        let (numbers, lines) = (pen.numbers, &self.block.lines);
        if self.align > 0.0 && self.bend.is_none() {
            self.paint.push(("text-anchor", if self.align < 1.0 { "middle" } else { "end" }.into()));
        }
        let (zoom, fit) = (pen.palette.text_zoom, self.fallback_fit().filter(|_| self.bend.is_none()));
        // Browsers undo this by the class, and keep to `textLength` if they load no font. librsvg does neither.
        let shrunk = fit.filter(|_| self.size == pen.finished.survey.em);
        if self.size != pen.finished.survey.em || shrunk.is_some() {
            self.paint.push(("font-size", format!("{}px", numbers.round(shrunk.unwrap_or(1.0) * self.size * zoom))));
        }
        let class = format!("{}{}", self.class, if shrunk.is_some() { " annotate-fitted" } else { "" });
        if zoom != 1.0 {
            self.paint.push(("transform", format!("scale({})", 1.0 / zoom)));
        }
        let origin = Affine::scale(zoom) * origin;
        self.size *= zoom;
        let place = [("x", origin.x), ("y", origin.y + self.size * lines[0].1)];
        let mut text = pen.dress.on(numbers.element("text", &class, &place), &self.paint);
        let detail = self.detail(origin);
        if let ([(line, _)], None) = (&lines[..], &detail) {
            if fit.is_some() {
                hold(pen, line.width * self.size, &mut text);
            }
            if let Some((tilt, starts)) = self.bend.zip(line.letter_starts()) {
                text.assign("x", numbers.round(origin.x - self.align * line.width * self.size));
                follow(pen, tilt, &starts, (line.width, self.size), &mut text);
            }
            Self::add_runs(pen, line, self.size, &mut text);
            return text;
        }
        self.add_lines(pen, &self.title(origin), fit.is_some(), &mut text);
        if let Some(detail) = detail {
            let size = [("font-size", format!("{}px", numbers.round(detail.size)))];
            let mut span = pen.dress.on(numbers.element("tspan", "annotate-detail", &[]), &size);
            self.add_lines(pen, &detail, fit.is_some(), &mut span);
            text.append(span);
        }
        text
    }

    fn title(&self, origin: Point) -> Paragraph<'a> {
        Paragraph { block: self.block, origin, size: self.size }
    }

    fn detail(&self, origin: Point) -> Option<Paragraph<'a>> {
        let block = self.block.detail.as_deref()?;
        let top = self.size * (self.block.size.height - block.size.height * block.zoom);
        Some(Paragraph { block, origin: origin + (0.0, top), size: self.size * block.zoom })
    }

    /// Rightward, in the line's ems.
    fn indent(&self, line: &Line) -> f64 {
        (1.0 - 2.0 * self.align) * line.indent
    }

    /// `is_held` keeps each line to its measured width.
    fn add_lines(
        &self,
        pen: &Pen,
        &Paragraph { block, origin, size }: &Paragraph,
        is_held: bool,
        parent: &mut Element,
    ) {
        for (at, (line, baseline)) in block.lines.iter().enumerate() {
            let place = [("x", origin.x + size * self.indent(line)), ("y", origin.y + size * baseline)];
            let span = || pen.dress.on(pen.numbers.element("tspan", "", &place), &[]);
            let mut words = span();
            if is_held {
                hold(pen, line.width * size, &mut words);
            }
            Self::add_runs(pen, line, size, &mut words);
            parent.append(words);
            // A space keeps the words apart when the text is copied or read aloud. It stands at the line's own
            // anchor, so that it neither shifts the line nor reaches out of the label.
            let ends_in_word =
                line.runs.last().is_some_and(|run| run.0.ends_with(|c: char| c < '\u{2e80}' && c != '-'));
            if (at + 1 < block.lines.len() || block.detail.is_some()) && ends_in_word {
                let mut space = span();
                space.append(Text::new(" "));
                parent.append(space);
            }
        }
    }

    fn add_runs(pen: &Pen, line: &Line, size: f64, parent: &mut Element) {
        // Embedding marks give the line its direction in every renderer, and leave its anchor where it is.
        let is_mixed = line
            .runs
            .iter()
            .any(|run| run.0.contains(|c: char| c.is_ascii_graphic() || c != ' ' && !c.is_alphabetic()));
        let (open, close) = if line.right_to_left && is_mixed { ("\u{202b}", "\u{202c}") } else { ("", "") };
        let mut level = Level::Base;
        parent.append(Text::new(open));
        for (at, (run, look)) in line.runs.iter().enumerate() {
            if *look == Look::default() && level == Level::Base {
                parent.append(Text::new(run));
                continue;
            }
            let properties = [
                look.bold.then(|| ("font-weight", "bold".to_owned())),
                look.italic.then(|| ("font-style", "italic".to_owned())),
                (look.level != Level::Base)
                    .then(|| ("font-size", format!("{}px", pen.numbers.round(size * look.level.scale())))),
            ];
            let step = (look.level != level).then(|| ("dy", size * (look.level.drop() - level.drop())));
            let shift = line.shifts.iter().find(|shift| shift.0 == at).map(|shift| ("dx", size * shift.1));
            let mut span = pen.dress.on(
                pen.numbers.element("tspan", "", &[step.as_slice(), shift.as_slice()].concat()),
                &properties.into_iter().flatten().collect::<Vec<_>>(),
            );
            span.append(Text::new(run));
            parent.append(span);
            level = look.level;
        }
        parent.append(Text::new(close));
    }

    fn outlines(&self, pen: &Pen, origin: Point) -> Element {
        let mut path = BezPath::new();
        for Paragraph { block, origin, size } in [self.title(origin)].into_iter().chain(self.detail(origin)) {
            for (line, baseline) in &block.lines {
                let start = Affine::translate((self.indent(line) - self.align * line.width, *baseline));
                let at = Affine::translate(origin.to_vec2()) * Affine::scale(size) * start;
                path.extend(at * line.outline(&pen.finished.typeset.fonts));
            }
        }
        let path = self.bend.map_or(path.clone(), |tilt| bent(&path, tilt, self.rect.center()));
        let command = |element: PathEl| match element {
            PathEl::MoveTo(to) => format!("M{}", pen.numbers.points(&[to])),
            PathEl::LineTo(to) => format!("L{}", pen.numbers.points(&[to])),
            PathEl::QuadTo(a, to) => format!("Q{}", pen.numbers.points(&[a, to])),
            PathEl::CurveTo(a, b, to) => format!("C{}", pen.numbers.points(&[a, b, to])),
            PathEl::ClosePath => "Z".into(),
        };
        let words = self.block.all_lines().map(|line| line.runs.iter().map(|run| &run.0[..]).collect::<String>());
        let mut element = pen.dress.on(pen.numbers.element("path", self.class, &[]), &self.paint);
        element.assign("d", path.iter().map(command).collect::<String>());
        element.assign("role", "img");
        element.assign("aria-label", words.collect::<Vec<_>>().join(" "));
        element
    }
}

fn hold(pen: &Pen, width: f64, line: &mut Element) {
    line.assign("textLength", pen.numbers.round(width));
    line.assign("lengthAdjust", "spacingAndGlyphs");
}

/// Steps and turns each letter to follow the curve. A renderer that knows no lists of those draws the text straight, where
/// it would draw nothing of a `textPath`.
fn follow(pen: &Pen, tilt: &Tilt, starts: &[f64], (width, size): (f64, f64), text: &mut Element) {
    let zoom = pen.palette.text_zoom;
    let curve = |ems: f64| tilt.curve((ems - width / 2.0) * size / zoom);
    let (mut steps, mut turns, mut level) = (Vec::new(), Vec::new(), 0.0);
    for (&start, &end) in starts.iter().zip(starts[1..].iter().chain([&width])) {
        let below = pen.numbers.round(curve(start).0 * zoom);
        steps.push(pen.length(below - std::mem::replace(&mut level, below)));
        turns.push(format!("{:.1}", curve(f64::midpoint(start, end)).1.atan().to_degrees()));
    }
    text.assign("dy", steps.join(" "));
    text.assign("rotate", turns.join(" "));
}

fn bent(path: &BezPath, tilt: &Tilt, middle: Point) -> BezPath {
    let moved = |point: Point| {
        let (below, slope) = tilt.curve(point.x - middle.x);
        Point::new(point.x, middle.y + below) + Vec2::new(-slope, 1.0).normalize() * (point.y - middle.y)
    };
    let element = |element: PathEl| match element {
        PathEl::MoveTo(to) => PathEl::MoveTo(moved(to)),
        PathEl::LineTo(to) => PathEl::LineTo(moved(to)),
        PathEl::QuadTo(a, to) => PathEl::QuadTo(moved(a), moved(to)),
        PathEl::CurveTo(a, b, to) => PathEl::CurveTo(moved(a), moved(b), moved(to)),
        PathEl::ClosePath => PathEl::ClosePath,
    };
    path.iter().map(element).collect()
}

/// CairoSVG has no `paint-order`, and would paint the halo over the letters. So the halo is a clone under them. Browsers
/// could find text in a clone: there the style sheet hides it, and lets the letters inherit its stroke.
fn haloed(pen: &Pen, mut letters: Element, halo: &[(&str, String)]) -> Element {
    // From the content, so that figures on one page share an id only for the very same text.
    let mut digest = flate2::Crc::new();
    digest.update(letters.to_string().as_bytes());
    let id = format!("annotate-text-{:08x}", digest.sum());
    let mut clone = pen.dress.on(pen.numbers.element("use", "annotate-halo", &[]), &[("fill-opacity", "0".into())]);
    clone.assign("xlink:href", format!("#{id}"));
    letters.assign("id", id);
    let mut bare = pen.dress.on(pen.numbers.element("g", "annotate-letters", &[]), &[("stroke", "none".into())]);
    bare.append(letters);
    let mut group = pen.dress.on(Element::new("g"), halo);
    group.append(clone);
    group.append(bare);
    group
}
