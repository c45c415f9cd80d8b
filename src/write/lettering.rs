//! Writes a block of text, as text or as outlines.

use kurbo::{Affine, BezPath, PathEl, Point, Rect};
use svg::Node;
use svg::node::element::Element;
use svg::node::{Blob, Text};

use super::label::Pen;
use crate::text::{Block, Level, Line, Look};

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
}

impl Lettering<'_> {
    pub fn write(mut self, pen: &Pen) -> Blob {
        let (block, rect) = (self.block, self.rect);
        self.size = self.size.min(1.0001 * (rect.width() / block.size.width).min(rect.height() / block.size.height));
        let origin =
            Point::new(rect.x0 + self.align * rect.width(), rect.center().y - self.size * block.size.height / 2.0);
        let mut element =
            if pen.finished.settings.outlines { self.outlines(pen, origin) } else { self.text(pen, origin) };
        if let Some(href) = self.href {
            let mut link = pen.dress.on(Element::new("a"), &[]);
            link.assign("href", href);
            link.append(element);
            element = link;
        }
        // The svg crate puts a line break between children, which inside text would show as a space.
        Blob::new(element.to_string().replace('\n', ""))
    }

    fn text(&mut self, pen: &Pen, origin: Point) -> Element {
        let (numbers, lines) = (pen.numbers, &self.block.lines);
        if self.align > 0.0 {
            self.paint.push(("text-anchor", if self.align < 1.0 { "middle" } else { "end" }.into()));
        }
        let zoom = pen.palette.text_zoom;
        if self.size != pen.finished.survey.em {
            self.paint.push(("font-size", format!("{}px", numbers.round(self.size * zoom))));
        }
        if zoom != 1.0 {
            self.paint.push(("transform", format!("scale({})", 1.0 / zoom)));
        }
        let origin = Affine::scale(zoom) * origin;
        self.size *= zoom;
        let place = |x: f64, baseline: f64| [("x", x), ("y", origin.y + self.size * baseline)];
        let mut text = pen.dress.on(numbers.element("text", self.class, &place(origin.x, lines[0].1)), &self.paint);
        if let [(line, _)] = &lines[..] {
            self.add_runs(pen, line, &mut text);
            return text;
        }
        for (at, (line, baseline)) in lines.iter().enumerate() {
            let span = || pen.dress.on(numbers.element("tspan", "", &place(origin.x, *baseline)), &[]);
            let mut words = span();
            self.add_runs(pen, line, &mut words);
            text.append(words);
            // A space keeps the words apart when the text is copied or read aloud. It stands at the line's own
            // anchor, so that it neither shifts the line nor reaches out of the label.
            let ends_in_word =
                line.runs.last().is_some_and(|run| run.0.ends_with(|c: char| c < '\u{2e80}' && c != '-'));
            if at + 1 < lines.len() && ends_in_word {
                let mut space = span();
                space.append(Text::new(" "));
                text.append(space);
            }
        }
        text
    }

    fn add_runs(&self, pen: &Pen, line: &Line, parent: &mut Element) {
        // Embedding marks give the line its direction in every renderer, and leave its anchor where it is.
        let is_mixed = line.runs.iter().any(|run| run.0.contains(|c: char| c.is_ascii_graphic()));
        let (open, close) = if line.right_to_left && is_mixed { ("\u{202b}", "\u{202c}") } else { ("", "") };
        let mut level = Level::Base;
        parent.append(Text::new(open));
        for (run, look) in &line.runs {
            if *look == Look::default() && level == Level::Base {
                parent.append(Text::new(run));
                continue;
            }
            let properties = [
                look.bold.then(|| ("font-weight", "bold".to_owned())),
                look.italic.then(|| ("font-style", "italic".to_owned())),
                (look.level != Level::Base)
                    .then(|| ("font-size", format!("{}px", pen.numbers.round(self.size * look.level.scale())))),
            ];
            let step = (look.level != level).then(|| ("dy", self.size * (look.level.drop() - level.drop())));
            let mut span = pen.dress.on(
                pen.numbers.element("tspan", "", step.as_slice()),
                &properties.into_iter().flatten().collect::<Vec<_>>(),
            );
            span.append(Text::new(run));
            parent.append(span);
            level = look.level;
        }
        parent.append(Text::new(close));
    }

    fn outlines(&self, pen: &Pen, origin: Point) -> Element {
        let placed = |(line, baseline): &(Line, f64)| {
            let at = Affine::translate(origin.to_vec2())
                * Affine::scale(self.size)
                * Affine::translate((-self.align * line.width, *baseline));
            at * line.outline(&pen.finished.typeset.fonts)
        };
        let path: BezPath = self.block.lines.iter().flat_map(placed).collect();
        let command = |element: PathEl| match element {
            PathEl::MoveTo(to) => format!("M{}", pen.numbers.points(&[to])),
            PathEl::LineTo(to) => format!("L{}", pen.numbers.points(&[to])),
            PathEl::QuadTo(a, to) => format!("Q{}", pen.numbers.points(&[a, to])),
            PathEl::CurveTo(a, b, to) => format!("C{}", pen.numbers.points(&[a, b, to])),
            PathEl::ClosePath => "Z".into(),
        };
        let words = self.block.lines.iter().map(|(line, _)| line.runs.iter().map(|run| &run.0[..]).collect::<String>());
        let mut element = pen.dress.on(pen.numbers.element("path", self.class, &[]), &self.paint);
        element.assign("d", path.iter().map(command).collect::<String>());
        element.assign("role", "img");
        element.assign("aria-label", words.collect::<Vec<_>>().join(" "));
        element
    }
}
