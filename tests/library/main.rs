//! The whole pipeline, from an SVG string to an SVG string.

mod bad_input;
mod callouts;
mod canvas;
mod charts;
mod crop;
mod css;
mod dialects;
mod insets;
mod jobs;
mod kinds;
mod labels_files;
mod looks;
mod marks;
mod mutation;
mod omission;
mod pins;
mod series;
mod sharing;
mod snapshots;
mod steadiness;
mod steps;
mod subjects;
mod text;
mod turned;
mod visible;

use serde_json::Value;
use svg_annotate::{Annotated, Error, Options, annotate};

/// A figure of 400 by 300 around some markup.
fn figure(body: &str) -> String {
    let namespaces =
        r#"xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape""#;
    format!("<svg {namespaces} viewBox=\"0 0 400 300\">\n{body}\n</svg>\n")
}

fn dot(label: &str, x: f64, y: f64, more: &str) -> String {
    format!(r#"<circle cx="{x}" cy="{y}" r="2" data-label="{label}" {more}/>"#)
}

/// Options from words such as `font-size=12 strict=true`.
fn options(words: &str) -> Options {
    let pairs = words.split_whitespace().map(|word| word.split_once('=').unwrap());
    pairs.fold(Options::new(), |options, (name, value)| options.set(name, value).unwrap())
}

struct Run {
    svg: String,
    report: Value,
    warnings: Vec<String>,
}

fn run_with(svg: &str, options: &Options) -> Run {
    let Annotated { svg, report, warnings, .. } = annotate(svg, options).unwrap_or_else(|error| panic!("{error}"));
    Run {
        svg,
        report: serde_json::from_str(&report).unwrap(),
        warnings: warnings.iter().map(ToString::to_string).collect(),
    }
}

fn run(svg: &str, words: &str) -> Run {
    run_with(svg, &options(words))
}

fn failure(svg: &str, options: &Options) -> Error {
    annotate(svg, options).map(|result| result.report).expect_err("the figure should be refused")
}

fn numbers<const N: usize>(value: &Value) -> [f64; N] {
    std::array::from_fn(|at| value[at].as_f64().unwrap())
}

fn rect(value: &Value) -> kurbo::Rect {
    let [x, y, width, height] = numbers(value);
    kurbo::Rect::new(x, y, x + width, y + height)
}

impl Run {
    fn labels(&self) -> &[Value] {
        self.report["labels"].as_array().unwrap()
    }

    fn texts(&self) -> Vec<&str> {
        self.labels().iter().map(|label| label["text"].as_str().unwrap()).collect()
    }

    fn point(&self, index: usize) -> [f64; 2] {
        numbers(&self.labels()[index]["point"])
    }

    fn rect(&self, index: usize) -> kurbo::Rect {
        rect(&self.labels()[index]["box"])
    }

    fn centre(&self, index: usize) -> kurbo::Point {
        self.rect(index).center()
    }

    fn place(&self, index: usize) -> &str {
        self.labels()[index]["place"].as_str().unwrap()
    }

    fn document(&self) -> roxmltree::Document<'_> {
        roxmltree::Document::parse_with_options(
            &self.svg,
            roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() },
        )
        .unwrap()
    }

    /// An attribute of each element of a class; for `""`, its text.
    fn each(&self, class: &str, attribute: &str) -> Vec<String> {
        let document = self.document();
        let of_class = document
            .descendants()
            .filter(|node| node.attribute("class").is_some_and(|own| own.split(' ').any(|own| own == class)));
        let text = |node: roxmltree::Node| {
            node.descendants().filter(|node| node.is_text()).filter_map(|node| node.text()).collect()
        };
        of_class
            .map(
                |node| {
                    if attribute.is_empty() { text(node) } else { node.attribute(attribute).unwrap_or("").to_owned() }
                },
            )
            .collect()
    }
}

/// Renders a view of the figure at one pixel to the unit, as resvg does with no fonts.
fn render(svg: &str, [x, y, width, height]: [f64; 4]) -> resvg::tiny_skia::Pixmap {
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &usvg::Resolvers::default()).unwrap();
    let view: svgtypes::ViewBox =
        roxmltree::Document::parse(svg).unwrap().root_element().attribute("viewBox").unwrap().parse().unwrap();
    let scale = view.w as f32 / tree.size().width();
    let transform = usvg::Transform::from_row(scale, 0.0, 0.0, scale, (view.x - x) as f32, (view.y - y) as f32);
    let mut pixmap = resvg::tiny_skia::Pixmap::new(width as u32, height as u32).unwrap();
    resvg::render(&tree, transform, &mut pixmap.as_mut());
    pixmap
}
