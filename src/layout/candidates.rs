//! The boxes and leaders that each anchor may take, and what rules out the others.

use kurbo::{Line, Point, Rect, Vec2};

use super::frame::Frame;
use super::geometry::{
    bounds_of, box_holds, boxes_meet, direction, distance_to_box, distance_to_segment, segment_enters,
};
use super::grid::Grid;
use super::obstacles::Obstacles;
use super::place::{Pin, Position, Side};
use super::rows::rows;
use super::scene::{Bar, Scene, Site};

/// Room that each of two neighbouring boxes keeps, in ems. Words on one line need more than stacked ones.
const BOX_CLEARANCE: Vec2 = Vec2::new(0.2, 0.04);
/// Room between a box and a leader or an obstacle, in ems.
const LINE_CLEARANCE: Vec2 = Vec2::new(0.15, 0.1);
/// Room between a leader and an obstacle, in ems.
const LEADER_CLEARANCE: f64 = 0.2;
/// From a dot's rim to its label, in ems.
const GAP: Vec2 = Vec2::new(0.24, 0.1);
/// How much further from a box any other anchor must be than its own, in ems.
const AMBIGUITY_MARGIN: f64 = 0.06;
/// The cartographer's ranking, in the order of [`Position::ALL`].
const POSITION_COST: [f64; 9] = [0.0, 0.9, 0.7, 1.3, 0.3, 0.8, 1.1, 1.4, 0.0];
const UNQUIET_GROUND_COST: f64 = 3.0;
const CLOSE_RIVAL_COST: f64 = 2.5;
const LEADER_COST_PER_EM: f64 = 0.1;
/// Makes a label of priority 0 stay inside where that costs nothing.
const LEADER_COST: f64 = 8.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub position: Position,
    pub form: usize,
    pub rect: Rect,
    /// The em that the clearances are multiples of; 0 when the label keeps none.
    pub room: f64,
}

impl Spot {
    /// What other boxes, grown alike, must keep off.
    pub fn against_boxes(&self) -> Rect {
        self.rect.inflate(BOX_CLEARANCE.x * self.room, BOX_CLEARANCE.y * self.room)
    }

    /// What leaders and obstacles must keep off.
    pub fn against_lines(&self) -> Rect {
        self.rect.inflate(LINE_CLEARANCE.x * self.room, LINE_CLEARANCE.y * self.room)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ray {
    pub angle: f64,
    pub line: Line,
    pub side: Side,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Spot(Spot),
    Ray(Ray),
}

/// A candidate's name, for messages.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Way {
    Inside(Position),
    Leader(f64),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub shape: Shape,
    /// Ranks answers of equal value; lower looks better.
    pub cost: f64,
}

impl Candidate {
    pub fn spot(&self) -> Option<&Spot> {
        if let Shape::Spot(spot) = &self.shape { Some(spot) } else { None }
    }

    pub fn ray(&self) -> Option<&Ray> {
        if let Shape::Ray(ray) = &self.shape { Some(ray) } else { None }
    }

    pub fn way(&self) -> Way {
        match self.shape {
            Shape::Spot(spot) => Way::Inside(spot.position),
            Shape::Ray(ray) => Way::Leader(ray.angle),
        }
    }
}

/// One anchor's candidates.
#[derive(Clone, Debug, Default)]
pub(crate) struct Offer {
    pub open: Vec<Candidate>,
    pub barred: Vec<(Way, Bar)>,
}

impl Offer {
    pub fn add(&mut self, way: Way, verdict: Result<Candidate, Bar>) {
        match verdict {
            Ok(candidate) => self.open.push(candidate),
            Err(bar) => self.barred.push((way, bar)),
        }
    }
}

/// A scene with the indexes that candidates are tested against.
pub(crate) struct Field<'a> {
    pub scene: &'a Scene<'a>,
    pub tolerance: f64,
    pub label_obstacles: Obstacles<'a>,
    pub leader_obstacles: Obstacles<'a>,
    /// Each anchor's boxes when nothing is relaxed.
    pub spots: Vec<Offer>,
    /// Margin labels stand outside this.
    pub core: Rect,
    /// Where the leaders of the model end.
    pub rim: Frame,
    /// The rows of anchors, under `--angle auto`.
    pub rows: Vec<Vec<usize>>,
    pub in_row: Vec<bool>,
    anchors: Grid,
}

impl<'a> Field<'a> {
    pub fn new(scene: &'a Scene<'a>) -> Self {
        let tolerance = scene.tolerance();
        let mut anchors = Grid::new(scene.page, scene.sites.len());
        for (index, site) in scene.sites.iter().enumerate() {
            anchors.insert_box(Rect::from_points(site.point, site.point).inset(site.radius), index);
        }
        let mut field = Self {
            scene,
            tolerance,
            label_obstacles: Obstacles::new(&scene.barriers, |barrier| barrier.bars_labels, scene.page, tolerance),
            leader_obstacles: Obstacles::new(&scene.barriers, |barrier| barrier.bars_leaders, scene.page, tolerance),
            spots: Vec::new(),
            core: scene.page,
            rim: scene.frame.clone(),
            rows: Vec::new(),
            in_row: vec![false; scene.sites.len()],
            anchors,
        };
        field.spots = (0..scene.sites.len()).map(|site| field.boxes(site, false)).collect();
        if scene.rules.fans() {
            field.keep_rows_together();
        }
        field.enclose();
        field
    }

    /// A few short labels squeezed between pins, while their neighbours stand in the margin, read as belonging to either pin.
    fn keep_rows_together(&mut self) {
        self.rows = rows(self.scene);
        for row in &self.rows {
            let sites = &self.scene.sites;
            let needed: f64 = row.iter().map(|&site| sites[site].sizes[sites[site].forms.beside].width).sum();
            let pitch = (sites[row[row.len() - 1]].point.x - sites[row[0]].point.x) / (row.len() - 1) as f64;
            let crowded = needed > 1.2 * pitch * row.len() as f64
                || 2 * row.iter().filter(|&&site| self.spots[site].open.is_empty()).count() > row.len();
            for &site in row {
                self.in_row[site] = true;
                let Offer { open, barred } = &mut self.spots[site];
                if crowded && self.scene.rules.positions.is_none() && self.scene.sites[site].pin.is_none() {
                    let beside = open.extract_if(.., |candidate| candidate.way() != Way::Inside(Position::Center));
                    barred.extend(beside.map(|candidate| (candidate.way(), Bar::Row)));
                }
            }
        }
    }

    /// Sets the core and the rim. The paper's leaders end at the frame, which serves unless
    /// something that they could meet lies beyond it.
    fn enclose(&mut self) {
        let scene = self.scene;
        let outlines = scene.barriers.iter().flat_map(|barrier| &barrier.regions).flat_map(|region| &region.rings);
        let on_page = |point: &Point| {
            Point::new(point.x.clamp(scene.page.x0, scene.page.x1), point.y.clamp(scene.page.y0, scene.page.y1))
        };
        let marks = outlines.flatten().map(on_page).chain(scene.sites.iter().map(|site| site.point));
        let marks: Vec<Point> = marks.collect();
        let marked = bounds_of(marks.iter().copied()).unwrap_or(scene.page);
        if scene.rules.strict {
            self.core = marked.union(scene.frame.bounds());
            if marks.iter().all(|&point| scene.frame.holds(point, self.tolerance)) {
                return;
            }
        } else {
            // Relaxed boxes count too: the rim must not move when an anchor in trouble takes one.
            let reach = (0..scene.sites.len()).flat_map(|site| self.shapes(site, true)).map(|spot| spot.rect);
            let within = reach.filter(|rect| scene.frame.holds_box(*rect, self.tolerance));
            self.core = within.chain(scene.artwork).fold(marked, |a, b| a.union(b)).inset(0.2 * scene.em);
        }
        self.rim = Frame::from_rect(self.core);
    }

    /// The anchor's boxes. `relaxed` gives up clearance, and all that is only a matter of looks.
    pub fn boxes(&self, index: usize, relaxed: bool) -> Offer {
        let site = &self.scene.sites[index];
        let mut offer = Offer::default();
        for (rank, spot) in self.shapes(index, relaxed).into_iter().enumerate() {
            let later_middle = if spot.position == Position::Center { 0.5 * rank as f64 } else { 0.0 };
            let verdict = self.judge_box(index, &spot).map(|cost| Candidate {
                shape: Shape::Spot(spot),
                cost: cost + later_middle + POSITION_COST[spot.position as usize],
            });
            offer.add(Way::Inside(spot.position), verdict);
        }
        if offer.open.is_empty() && offer.barred.is_empty() && self.positions(site).contains(&Position::Center) {
            offer.barred.push((Way::Inside(Position::Center), Bar::PartTooSmall));
        }
        offer
    }

    fn positions(&self, site: &Site) -> Vec<Position> {
        let rules = &self.scene.rules;
        let area = site.has_area() && !rules.strict;
        match (site.pin, &rules.positions) {
            (Some(Pin::Margin | Pin::Side(_)), _) => Vec::new(),
            (Some(Pin::At(position)), _) => vec![position],
            (pin, Some(listed)) if pin.is_none() || !listed.is_empty() => listed.clone(),
            _ if area => vec![Position::Center],
            _ => Position::ALL[..8].to_vec(),
        }
    }

    pub fn shapes(&self, index: usize, relaxed: bool) -> Vec<Spot> {
        let (scene, site) = (self.scene, &self.scene.sites[index]);
        let room = if relaxed || scene.rules.strict { 0.0 } else { scene.em };
        let mut spots = Vec::new();
        for position in self.positions(site) {
            let mut add = |form: usize, centre: Point| {
                spots.push(Spot { position, form, rect: Rect::from_center_size(centre, site.sizes[form]), room });
            };
            match &site.part {
                Some(part) if position == Position::Center && !scene.rules.strict => {
                    part.middles.iter().for_each(|&(form, centre)| add(form, centre));
                    if part.middles.is_empty() && site.pin.is_some() {
                        add(site.forms.beside, site.point);
                    }
                }
                _ => add(site.forms.beside, site.point + self.offset(site, position)),
            }
        }
        spots
    }

    /// From the anchor to the centre of its box.
    fn offset(&self, site: &Site, position: Position) -> Vec2 {
        let (signs, size) = (position.signs(), site.sizes[site.forms.beside]);
        let gap = GAP * self.scene.em;
        let apart = match (self.scene.rules.strict, signs.x != 0.0 && signs.y != 0.0) {
            (true, _) => Vec2::ZERO,
            // A line may run on under the label, where a dot's rim falls away.
            (false, true) if site.is_line() => Vec2::new(0.7 * (site.radius + gap.x), site.radius + gap.y),
            (false, true) => Vec2::new(0.7 * (site.radius + gap.x), 0.7 * site.radius),
            (false, false) => Vec2::new(site.radius + gap.x, site.radius + gap.y),
        };
        Vec2::new(signs.x * (apart.x + size.width / 2.0), signs.y * (apart.y + size.height / 2.0))
    }

    fn judge_box(&self, index: usize, spot: &Spot) -> Result<f64, Bar> {
        let (scene, site) = (self.scene, &self.scene.sites[index]);
        if !scene.frame.holds_box(spot.rect, self.tolerance) {
            return Err(Bar::Frame);
        }
        if let Some(obstacle) = self.label_obstacles.under(spot.against_lines()) {
            return Err(Bar::Obstacle(obstacle));
        }
        let own = distance_to_box(spot.rect, site.point);
        let sight = if spot.room > 0.0 { own + scene.em } else { 0.0 };
        let (mut rival, mut lead) = (None, scene.em);
        for other in self.anchors.near_box(spot.rect.inset(sight)).filter(|&other| other != index) {
            let neighbour = &scene.sites[other];
            let distance = distance_to_box(spot.rect, neighbour.point);
            if box_holds(spot.rect, neighbour.point, self.tolerance) || spot.room > 0.0 && distance < neighbour.radius {
                return Err(Bar::Anchor(other));
            }
            let could_be_taken_for = spot.position != Position::Center && !self.coincide(index, other);
            if spot.room > 0.0 && could_be_taken_for && distance - own < lead {
                (rival, lead) = (Some(other), distance - own);
            }
        }
        // An author who names the position has seen what lies there.
        let chosen = matches!(site.pin, Some(Pin::At(_)));
        if let Some(rival) = rival.filter(|_| lead < AMBIGUITY_MARGIN * scene.em && !chosen) {
            return Err(Bar::NearerAnchor(rival));
        }
        let mut course = site.course().windows(2).map(|pair| Line::new(pair[0], pair[1]));
        if spot.room > 0.0 && !chosen && course.any(|piece| segment_enters(piece, spot.rect, 0.0)) {
            return Err(Bar::Detail);
        }
        let unquiet = match scene.ground.map(|ground| ground.under_label(index, spot.rect)) {
            Some(Err(bar)) if spot.room > 0.0 && !chosen => return Err(bar),
            verdict => verdict.map_or(0.0, |verdict| verdict.unwrap_or(2.0)),
        };
        Ok(UNQUIET_GROUND_COST * unquiet + CLOSE_RIVAL_COST * (1.0 - lead / scene.em))
    }

    pub fn coincide(&self, a: usize, b: usize) -> bool {
        let sites = &self.scene.sites;
        sites[a].point.distance_squared(sites[b].point) <= self.tolerance * self.tolerance
    }

    pub fn ray(&self, index: usize, angle: f64) -> Ray {
        let (line, normal) = self.rim.exit(self.scene.sites[index].point, direction(angle));
        Ray { angle, line, side: Side::facing(normal) }
    }

    pub fn leader_clearance(&self) -> f64 {
        if self.scene.rules.strict { 0.0 } else { LEADER_CLEARANCE * self.scene.em }
    }

    /// The obstacles that let a leader from this point out.
    pub fn exempt(&self, point: Point) -> Vec<usize> {
        if self.scene.rules.strict { Vec::new() } else { self.leader_obstacles.holding(point).collect() }
    }

    /// The anchor's leader in one direction. `relaxed` gives up its clearance.
    pub fn leader(&self, index: usize, angle: f64, relaxed: bool) -> Result<Candidate, Bar> {
        let (scene, site) = (self.scene, &self.scene.sites[index]);
        let ray = self.ray(index, angle);
        if matches!(site.pin, Some(Pin::Side(side)) if side != ray.side) {
            return Err(Bar::WrongSide);
        }
        let clearance = if relaxed { 0.0 } else { self.leader_clearance() };
        if let Some(obstacle) = self.leader_obstacles.across(ray.line, clearance, &self.exempt(site.point)) {
            return Err(Bar::Obstacle(obstacle));
        }
        let pierced = |&other: &usize| {
            other != index
                && distance_to_segment(ray.line, scene.sites[other].point) <= self.tolerance
                && (scene.rules.strict || !self.coincide(index, other))
        };
        if let Some(other) = self.anchors.near_segment(ray.line, self.tolerance).find(pierced) {
            return Err(Bar::Anchor(other));
        }
        let cost = LEADER_COST + LEADER_COST_PER_EM * ray.line.length() / scene.em;
        Ok(Candidate { shape: Shape::Ray(ray), cost })
    }

    /// Whether the anchor may have a leader at all.
    pub fn may_lead(&self, index: usize) -> bool {
        !self.scene.sites[index].pin.is_some_and(Pin::is_inside)
    }

    /// Whether a margin label may stand in this box, as far as the artwork and the anchors go.
    pub fn is_vacant(&self, rect: Rect) -> bool {
        let scene = self.scene;
        let clear_of_artwork = scene.artwork.is_none_or(|artwork| !boxes_meet(artwork, rect))
            || scene.ground.is_some_and(|ground| ground.is_blank(rect));
        let clear_of = |other: usize| distance_to_box(rect, scene.sites[other].point) > scene.sites[other].radius;
        clear_of_artwork && self.label_obstacles.under(rect).is_none() && self.anchors.near_box(rect).all(clear_of)
    }
}
