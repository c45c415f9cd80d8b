//! Plots the optimum against the direction of the leaders.

use kurbo::{Point, Rect, Vec2};
use svg::Node;
use svg::node::Text;
use svg::node::element::Element;

use super::{Finished, Numbers};
use crate::layout::{Directions, Interval};
use crate::read::SVG_NAMESPACE;

const CANVAS: Rect = Rect::new(0.0, 0.0, 760.0, 430.0);
const PLOT: Rect = Rect::new(64.0, 84.0, 732.0, 330.0);
const NUMBERS: Numbers = Numbers(100.0);
const INK: &str = "#1a1c1f";
const FAINT: &str = "#5b616a";
const CURVE: &str = "#1f5fa8";
const CHOSEN: &str = "#c2410c";
const NO_LABELING: &str = "#d4d7dc";

struct Chart {
    root: Element,
    low: f64,
    high: f64,
}

pub(crate) fn chart(finished: &Finished) -> Option<String> {
    let (labeling, sites) = (finished.labeling, &finished.instance.sites);
    let sweep = labeling.sweep.as_ref()?;
    let values = || sweep.intervals.iter().filter_map(|interval| interval.value);
    let (least, most) = (values().reduce(f64::min).unwrap_or(0.0), values().reduce(f64::max).unwrap_or(0.0));
    let step = tick_step((most - least).max(3.0));
    let (low, high) =
        ((((least - 0.3 * step) / step).floor() * step).max(0.0), ((most + 0.6 * step) / step).ceil() * step);
    let measure =
        if sites.iter().all(|site| site.priority == 1.0) { "Labels inside" } else { "Priority of the labels inside" };
    let title = format!("{measure}, by direction of the leaders");
    let mut chart = Chart::new(&title, low, high);
    let name =
        std::path::Path::new(&finished.figure.document.source.name).file_name().unwrap_or_default().to_string_lossy();
    let proof =
        if sweep.exact { "each value is proven highest" } else { "some values are the best found within the budget" };
    let name: String = name.chars().filter(|c| !c.is_control()).collect();
    chart.text(Point::new(PLOT.x0, 50.0), &format!("{name}, {} anchors; {proof}", sites.len()), "start", 13.0, FAINT);
    chart.axes(step, measure);
    chart.curve(&sweep.intervals);
    let asked = if let Directions::Listed(angles) = &finished.settings.rules.directions { &angles[..] } else { &[] };
    let marked: Vec<(f64, &str)> = labeling
        .best_angle
        .iter()
        .map(|&angle| (angle, "chosen"))
        .chain(asked.iter().map(|&angle| (angle, "asked")))
        .collect();
    let peak = [(sweep.best, "best")];
    for &(angle, role) in if marked.is_empty() { &peak[..] } else { &marked } {
        let within =
            sweep.intervals.iter().filter(|interval| interval.from - 1e-7 <= angle && angle <= interval.to + 1e-7);
        chart.mark(angle, within.filter_map(|interval| interval.value).reduce(f64::max), role);
    }
    Some(format!("{}\n", chart.root))
}

/// 1, 2 or 5 times a power of ten, for about five ticks.
fn tick_step(range: f64) -> f64 {
    let power = 10_f64.powf((range / 5.0).log10().floor());
    [1.0, 2.0, 5.0, 10.0]
        .into_iter()
        .map(|factor| factor * power)
        .find(|step| range / step <= 6.0)
        .unwrap_or(power)
        .max(1.0)
}

fn x_of(angle: f64) -> f64 {
    PLOT.x0 + PLOT.width() * angle / 360.0
}

impl Chart {
    fn new(title: &str, low: f64, high: f64) -> Self {
        let mut root = NUMBERS.element("svg", "", &[("width", CANVAS.width()), ("height", CANVAS.height())]);
        root.assign("xmlns", SVG_NAMESPACE);
        root.assign("viewBox", NUMBERS.view_box(CANVAS));
        root.assign("font-family", "'Noto Sans','Liberation Sans',Arial,sans-serif");
        root.assign("role", "img");
        let mut name = Element::new("title");
        name.append(Text::new(title));
        root.append(name);
        let mut chart = Self { root, low, high };
        chart.shape(NUMBERS.rectangle("", CANVAS), "#ffffff", "none", 0.0);
        chart.text(Point::new(PLOT.x0, 30.0), title, "start", 17.0, INK);
        chart
    }

    fn y_of(&self, value: f64) -> f64 {
        PLOT.y1 - PLOT.height() * (value - self.low) / (self.high - self.low)
    }

    fn shape(&mut self, mut element: Element, fill: &str, stroke: &str, width: f64) {
        element.assign("fill", fill);
        element.assign("stroke", stroke);
        element.assign("stroke-width", width);
        self.root.append(element);
    }

    fn line(&mut self, points: &[Point], color: &str, width: f64) {
        self.shape(NUMBERS.path_through("polyline", "", points), "none", color, width);
    }

    fn lettering(at: Point, words: &str, anchor: &str, size: f64, color: &str) -> Element {
        let mut text = NUMBERS.element("text", "", &[("x", at.x), ("y", at.y), ("font-size", size)]);
        text.assign("text-anchor", anchor);
        text.assign("fill", color);
        text.append(Text::new(words));
        text
    }

    fn text(&mut self, at: Point, words: &str, anchor: &str, size: f64, color: &str) {
        self.root.append(Self::lettering(at, words, anchor, size, color));
    }

    fn axes(&mut self, step: f64, measure: &str) {
        for tick in 0..=((self.high - self.low) / step).round() as u32 {
            let value = self.low + f64::from(tick) * step;
            let y = self.y_of(value);
            self.line(
                &[Point::new(PLOT.x0, y), Point::new(PLOT.x1, y)],
                if tick == 0 { FAINT } else { "#e6e8eb" },
                1.0,
            );
            self.text(Point::new(PLOT.x0 - 8.0, y + 4.0), &value.to_string(), "end", 12.0, FAINT);
        }
        let mut upright = Self::lettering(Point::new(-PLOT.center().y, 22.0), measure, "middle", 13.0, INK);
        upright.assign("transform", "rotate(-90)");
        self.root.append(upright);
        // Under each tick, an arrow is the key to its direction.
        for (eighth, name) in (0..).zip(["left", "", "up", "", "right", "", "down", "", "left"]) {
            let angle = 45.0 * f64::from(eighth);
            let (x, way) = (x_of(angle), -Vec2::from_angle(angle.to_radians()));
            self.line(&[Point::new(x, PLOT.y1), Point::new(x, PLOT.y1 + 5.0)], FAINT, 1.0);
            self.text(Point::new(x, PLOT.y1 + 19.0), &format!("{angle}°"), "middle", 12.0, FAINT);
            let centre = Point::new(x, PLOT.y1 + 36.0);
            let (neck, across) = (centre + 3.0 * way, 3.2 * way.turn_90());
            self.line(&[centre - 8.0 * way, neck], INK, 1.3);
            self.shape(
                NUMBERS.path_through("polygon", "", &[centre + 9.0 * way, neck + across, neck - across]),
                INK,
                "none",
                0.0,
            );
            if !name.is_empty() {
                self.text(Point::new(x, PLOT.y1 + 60.0), name, "middle", 12.0, FAINT);
            }
        }
        self.text(
            Point::new(PLOT.center().x, PLOT.y1 + 85.0),
            "Direction in which the leaders leave their anchors",
            "middle",
            13.0,
            INK,
        );
    }

    fn curve(&mut self, intervals: &[Interval]) {
        for run in intervals.chunk_by(|a, b| a.value.is_some() == b.value.is_some()) {
            let (left, right) = (x_of(run[0].from), x_of(run[run.len() - 1].to));
            let corners = |interval: &Interval| {
                interval
                    .value
                    .map(|value| [interval.from, interval.to].map(|angle| Point::new(x_of(angle), self.y_of(value))))
            };
            let steps: Vec<Point> = run.iter().filter_map(corners).flatten().collect();
            if steps.is_empty() {
                let gap = Rect::new(left, PLOT.y0, right.max(left + 0.5), PLOT.y1);
                self.shape(NUMBERS.rectangle("annotate-chart-none", gap), NO_LABELING, "none", 0.0);
            } else {
                let area = [&[Point::new(left, PLOT.y1)], &steps[..], &[Point::new(right, PLOT.y1)]].concat();
                let mut area = NUMBERS.path_through("polygon", "", &area);
                area.assign("fill-opacity", 0.12);
                self.shape(area, CURVE, "none", 0.0);
                self.shape(NUMBERS.path_through("polyline", "annotate-chart-value", &steps), "none", CURVE, 1.2);
            }
        }
        if intervals.iter().any(|interval| interval.value.is_none()) {
            self.shape(
                NUMBERS.rectangle("", Rect::from_origin_size((PLOT.x1 - 116.0, 20.0), (12.0, 12.0))),
                NO_LABELING,
                "none",
                0.0,
            );
            self.text(Point::new(PLOT.x1 - 98.0, 30.0), "no valid labeling", "start", 12.0, FAINT);
        }
    }

    fn mark(&mut self, angle: f64, value: Option<f64>, role: &str) {
        let x = x_of(angle);
        self.line(&[Point::new(x, PLOT.y0 - 6.0), Point::new(x, PLOT.y1)], CHOSEN, 1.0);
        if let Some(value) = value {
            self.shape(
                NUMBERS.circle("annotate-chart-chosen", Point::new(x, self.y_of(value)), 4.0),
                CHOSEN,
                "#ffffff",
                1.5,
            );
        }
        let words = format!(
            "{role}: {}°{}",
            Numbers(1000.0).round(angle),
            value.map_or(String::new(), |value| format!(", {value} inside"))
        );
        self.text(Point::new(x.clamp(PLOT.x0 + 40.0, PLOT.x1 - 55.0), PLOT.y0 - 11.0), &words, "middle", 12.0, CHOSEN);
    }
}
