//! The public face of the layout: plain arrays in, plain arrays out.

use std::fmt;

use kurbo::{Point, Rect, Size};

use super::geometry::{Barrier, Frame, Region, normal_angle};
use super::model::{Directions, Failure, Home, Impasse, Instance, Mode, Placement, Position, Rules, Site};
use super::{Extras, MOST_DIRECTIONS, lay_out};
use crate::limits;

/// What to label. The y axis points down, and any unit of length will do.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The rectangle that inside labels must lie in: x, y, width, height.
    pub frame: [f64; 4],
    /// The points to label.
    pub anchors: Vec<Anchor>,
    /// What labels and leaders keep off.
    pub obstacles: Vec<Obstacle>,
    /// The directions that leaders may take, in degrees: 0 left, 90 up, 180 right, 270 down.
    /// Leave it empty to have them chosen.
    pub angles: Vec<f64>,
    /// The positions that inside labels may take. The default is the eight around the anchor.
    pub positions: Vec<Position>,
    /// Whether a label with a leader may stand in an empty part of the frame. Otherwise it goes to a
    /// straight margin, as it does with `angles` or `strict`. The default is true.
    pub callouts: bool,
    /// Use the paper's model literally: no gaps, no clearance, and nothing relaxed or straightened.
    pub strict: bool,
    /// Scales the work budget. The default is 1.
    pub effort: f64,
}

impl Problem {
    /// A problem with no anchors yet, in a frame given as x, y, width, height.
    pub fn new(frame: [f64; 4]) -> Self {
        let positions = Position::ALL[..8].to_vec();
        Self {
            frame,
            anchors: Vec::new(),
            obstacles: Vec::new(),
            angles: Vec::new(),
            positions,
            callouts: true,
            strict: false,
            effort: 1.0,
        }
    }
}

/// A point and the size of its label.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Anchor {
    /// Its x and y.
    pub point: [f64; 2],
    /// The label's width and height.
    pub size: [f64; 2],
    /// The radius of the dot that is drawn at the point. The default is 0.
    pub radius: f64,
    /// What the label counts for when it is inside. The default is 1.
    pub priority: f64,
}

impl Anchor {
    /// An anchor at `point` whose label has this width and height.
    pub fn new(point: [f64; 2], size: [f64; 2]) -> Self {
        Self { point, size, radius: 0.0, priority: 1.0 }
    }
}

/// A polygon, concave or not, that labels and leaders keep off.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Obstacle {
    /// Its corners, in order.
    pub outline: Vec<[f64; 2]>,
    /// Whether it bars labels. The default is true.
    pub bars_labels: bool,
    /// Whether it bars leaders. The default is true.
    pub bars_leaders: bool,
}

impl Obstacle {
    /// An obstacle with these corners that bars both labels and leaders.
    pub fn new(outline: Vec<[f64; 2]>) -> Self {
        Self { outline, bars_labels: true, bars_leaders: true }
    }
}

/// A valid labeling.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Layout {
    /// One label per anchor, in the anchors' order.
    pub labels: Vec<Label>,
    /// Whether the summed priority of the inside labels is proven highest. With no `angles`, that is
    /// for any leaders at all.
    pub optimal: bool,
    /// What that sum cannot exceed.
    pub bound: f64,
}

/// Where one label goes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Label {
    /// Its box: x, y, width, height. With a leader, it may lie beyond the frame.
    pub rect: [f64; 4],
    /// Its position beside the anchor, or `None` if it has a leader.
    pub position: Option<Position>,
    /// Whether it has a leader, and yet stands in the frame, wholly or in part.
    pub callout: bool,
    /// The points of its leader, from the anchor on. An inside label has none.
    pub leader: Vec<[f64; 2]>,
}

/// Why [`layout`] gave no labeling.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum LayoutError {
    /// The problem has a value that is out of range; the text says which.
    BadInput(String),
    /// No valid labeling was found. These anchors, by index, are at the heart of it.
    NoLabeling(Vec<usize>),
}

impl fmt::Display for LayoutError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::BadInput(message) => out.write_str(message),
            Self::NoLabeling(anchors) => write!(out, "no valid labeling was found for the anchors {anchors:?}"),
        }
    }
}

impl std::error::Error for LayoutError {}

/// Puts as many labels as possible beside their anchors, and leads the others to free ground
/// nearby, or to the margins.
///
/// # Errors
///
/// Fails if a value is out of range, or if obstacles or `strict` leave no valid labeling.
pub fn layout(problem: &Problem) -> Result<Layout, LayoutError> {
    validate(problem).map_err(LayoutError::BadInput)?;
    let labeling = lay_out(&instance(problem), Extras::default()).map_err(|failure| match failure {
        Failure::Impasse(Impasse::Stuck((chains, _))) => {
            LayoutError::NoLabeling(chains.iter().map(|chain| chain[0].site).collect())
        }
        Failure::Impasse(Impasse::Deadlock { links, .. }) => {
            LayoutError::NoLabeling(links.iter().map(|link| link.site).collect())
        }
        Failure::Impasse(Impasse::TooManyCrossings) => {
            LayoutError::BadInput("too many anchors for angles that cross; offer fewer".into())
        }
        Failure::Displaced { other, .. } => LayoutError::NoLabeling(vec![other]),
        Failure::Invalid(faults) | Failure::Pinned(faults) => {
            LayoutError::NoLabeling(faults.iter().map(|fault| fault.label()).collect())
        }
    })?;
    let label = |placed: &Placement| Label {
        rect: [placed.rect.x0, placed.rect.y0, placed.rect.width(), placed.rect.height()],
        position: if let Home::Inside(position) = placed.home { Some(position) } else { None },
        callout: placed.is_callout(),
        leader: placed.leader().iter().map(|point| [point.x, point.y]).collect(),
    };
    Ok(Layout { labels: labeling.labels.iter().map(label).collect(), optimal: labeling.optimal, bound: labeling.bound })
}

fn validate(problem: &Problem) -> Result<(), String> {
    let sane = |values: &[f64]| values.iter().all(|value| value.abs() <= limits::COORDINATE);
    let sized = |values: &[f64]| sane(values) && values.iter().all(|&value| value >= limits::SMALLEST_LENGTH);
    let ensure = |holds: bool, message: String| if holds { Ok(()) } else { Err(message) };
    ensure(
        sane(&problem.frame) && sized(&problem.frame[2..]),
        "the frame needs finite numbers and a positive size".into(),
    )?;
    ensure(problem.anchors.len() <= limits::ANCHORS, format!("at most {} anchors can be labelled", limits::ANCHORS))?;
    ensure(
        problem.angles.len() <= MOST_DIRECTIONS && sane(&problem.angles),
        format!("give at most {MOST_DIRECTIONS} finite angles"),
    )?;
    ensure(limits::EFFORT.contains(&problem.effort), format!("the effort must be in {:?}", limits::EFFORT))?;
    for (index, anchor) in problem.anchors.iter().enumerate() {
        let valid = sane(&anchor.point) && sized(&anchor.size) && (0.0..=limits::COORDINATE).contains(&anchor.radius);
        ensure(valid, format!("anchor {index} needs a finite point and radius, and a positive size"))?;
        ensure(
            limits::PRIORITY.contains(&anchor.priority),
            format!("the priority of anchor {index} must be in {:?}", limits::PRIORITY),
        )?;
    }
    problem.obstacles.iter().enumerate().try_for_each(|(index, obstacle)| {
        ensure(
            obstacle.outline.len() >= 2 && sane(obstacle.outline.as_flattened()),
            format!("obstacle {index} needs two or more finite corners"),
        )
    })
}

pub(super) fn instance(problem: &Problem) -> Instance<'static> {
    let point = |[x, y]: [f64; 2]| Point::new(x, y);
    let [x, y, width, height] = problem.frame;
    let frame = Rect::new(x, y, x + width, y + height);
    let site = |anchor: &Anchor| Site {
        radius: anchor.radius,
        priority: anchor.priority,
        ..Site::new(point(anchor.point), Size::new(anchor.size[0], anchor.size[1]))
    };
    let barrier = |obstacle: &Obstacle| Barrier {
        regions: vec![Region { rings: vec![obstacle.outline.iter().copied().map(point).collect()], even_odd: true }],
        bars_labels: obstacle.bars_labels,
        bars_leaders: obstacle.bars_leaders,
        is_highlight: false,
    };
    let outlines = problem.obstacles.iter().flat_map(|obstacle| &obstacle.outline);
    let everything = problem.anchors.iter().map(|anchor| &anchor.point).chain(outlines);
    let angles: Vec<f64> = problem.angles.iter().map(|&angle| normal_angle(angle)).collect();
    let rules = Rules {
        longest_leader: None,
        directions: if angles.is_empty() { Directions::Auto } else { Directions::Listed(angles) },
        positions: Some(Position::ALL.into_iter().filter(|position| problem.positions.contains(position)).collect()),
        callouts: problem.callouts,
        strict: problem.strict,
        effort: problem.effort,
        force: false,
    };
    Instance {
        sites: problem.anchors.iter().map(site).collect(),
        groups: Vec::new(),
        series: Vec::new(),
        panels: Vec::new(),
        sources: Vec::new(),
        barriers: problem.obstacles.iter().map(barrier).collect(),
        frame: Frame::from_rect(frame),
        page: everything.fold(frame, |page, &at| page.union_pt(point(at))),
        artwork: Some(frame),
        marked_frame: Some(frame),
        lettering: Vec::new(),
        ground: None,
        // The lowest label is taken for one line of text.
        em: problem.anchors.iter().map(|anchor| anchor.size[1] / 1.2).reduce(f64::min).unwrap_or(1.0),
        mode: Mode::of(&rules),
        rules,
        progress: &|_| (),
    }
}
