//! Everything that is made from a finished layout: the figure, the report and the explanations.

mod backdrop;
mod borrower;
mod canvas;
#[cfg(feature = "cli")]
pub(crate) mod chart;
mod dress;
mod heading;
mod highlight;
mod inset;
mod label;
mod layer;
mod leader;
mod legend;
mod lettering;
#[cfg(feature = "cli")]
pub(crate) mod overlay;
mod own_ink;
mod palette;
mod pen;
pub(crate) mod reasons;
mod report;
mod sheet;
mod vacancy;
mod viewport;

use kurbo::{Affine, Point, Rect};
use svg::Node;
use svg::node::element::Element;

pub(crate) use canvas::{Written, figure};
pub(crate) use report::report;

use crate::layout::{Footprint, Instance, Labeling};
use crate::read::Figure;
use crate::settings::{Settings, Style};
use crate::survey::{GroundMap, Raster, Scene, Subject, Survey};
use crate::text::{Block, Typeset};

/// The results of every earlier stage.
pub(crate) struct Finished<'a> {
    pub figure: &'a Figure<'a>,
    pub settings: &'a Settings,
    /// The survey's page, before any crop.
    pub uncropped: Rect,
    pub survey: &'a Survey<'a>,
    pub scene: &'a Scene,
    /// That of the scene's figure, without its insets.
    pub ground: &'a GroundMap,
    /// The figure's own dark variant, if it has one and the theme asks for it.
    pub dark: Option<&'a Raster>,
    pub typeset: &'a Typeset<'a>,
    pub instance: &'a Instance<'a>,
    pub labeling: &'a Labeling,
    /// Whether the labels that have room for a plate get one. They do if any lies on the image, or is a tab.
    pub shows_plates: bool,
}

impl Finished<'_> {
    /// The label's text as it is set. An upright form is the widest level one, turned.
    fn block(&self, index: usize) -> &Block {
        let (label, site, form) =
            (&self.typeset.labels[index], &self.instance.sites[index], self.labeling.labels[index].form);
        let level = site
            .tilt(form)
            .filter(|_| site.is_along(form))
            .and_then(|tilt| site.sizes.iter().position(|&it| it == tilt.size));
        label.blocks.get(level.unwrap_or(form)).unwrap_or(&label.blocks[label.forms.beside])
    }

    fn shape(&self, index: usize) -> Footprint<'_> {
        let label = &self.labeling.labels[index];
        self.instance.sites[index].footprint(label.form, label.rect)
    }

    /// From where the site is labelled to where it is in the figure.
    fn to_figure(&self, index: usize) -> Affine {
        self.instance.inset_of(index).map_or(Affine::IDENTITY, |inset| self.scene.insets[inset].zoom().inverse())
    }

    fn style(&self, index: usize) -> Style {
        if self.shows_plates { self.survey.style(index) } else { self.figure.marks.anchors[index].form(self.settings) }
    }

    fn subject(&self, index: usize) -> &Subject {
        self.scene.subjects.get(index).unwrap_or(&Subject::Part)
    }

    fn is_drawn(&self, index: usize) -> bool {
        !self.labeling.labels[index].is_omitted()
    }
}

/// Writes numbers with as many decimals as the figure's scale needs.
#[derive(Clone, Copy)]
struct Numbers(f64);

impl Numbers {
    fn new(em: f64) -> Self {
        Self(10_f64.powi((3.0 - em.log10()).ceil().max(3.0) as i32))
    }

    fn round(self, value: f64) -> f64 {
        (value * self.0).round() / self.0 + 0.0
    }

    fn points(self, points: &[Point]) -> String {
        points
            .iter()
            .map(|point| format!("{},{}", self.round(point.x), self.round(point.y)))
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn rect(self, rect: Rect) -> [f64; 4] {
        [rect.x0, rect.y0, rect.width(), rect.height()].map(|value| self.round(value))
    }

    fn view_box(self, rect: Rect) -> String {
        self.rect(rect).map(|value| value.to_string()).join(" ")
    }

    /// An element with a class and numeric attributes.
    fn element(self, name: &str, class: &str, values: &[(&str, f64)]) -> Element {
        let mut element = Element::new(name);
        if !class.is_empty() {
            element.assign("class", class);
        }
        values.iter().for_each(|&(name, value)| element.assign(name, self.round(value)));
        element
    }

    fn rectangle(self, class: &str, rect: Rect) -> Element {
        self.element(
            "rect",
            class,
            &[("x", rect.x0), ("y", rect.y0), ("width", rect.width()), ("height", rect.height())],
        )
    }

    fn circle(self, class: &str, centre: Point, radius: f64) -> Element {
        self.element("circle", class, &[("cx", centre.x), ("cy", centre.y), ("r", radius)])
    }

    fn path_through(self, name: &str, class: &str, points: &[Point]) -> Element {
        let mut element = self.element(name, class, &[]);
        element.assign("points", self.points(points));
        element
    }
}
