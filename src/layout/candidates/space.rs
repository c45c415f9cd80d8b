//! The boxes and leaders that each anchor may take, and what rules out the others.

use std::f64::consts::FRAC_PI_8;

use kurbo::{Line, Point, Rect, Vec2};

use super::{Candidate, Offer, Ray, Shape, Spot};
use crate::layout::geometry::{Frame, Grid, Obstacles, bounds_of, direction, distance_to_segment, nearest_in_box};
use crate::layout::model::{Bar, Ground, Instance, Mode, Pin, Position, Side, Site, Way};
use crate::layout::taste::TASTE;

/// Room between a leader and an obstacle, in ems.
const LEADER_CLEARANCE: f64 = 0.2;
/// From a dot's rim to its label, in ems.
const GAP: Vec2 = Vec2::new(0.24, 0.1);
/// How much further from a box any other anchor must be than its own, in ems.
const AMBIGUITY_MARGIN: f64 = 0.06;
/// The cartographer's ranking, in the order of [`Position::ALL`].
const POSITION_COST: [f64; 9] = [0.0, 0.9, 0.7, 1.3, 0.3, 0.8, 1.1, 1.4, 0.0];

/// An instance with the indexes that candidates are tested against.
pub(crate) struct CandidateSpace<'a> {
    pub instance: &'a Instance<'a>,
    pub tolerance: f64,
    pub label_obstacles: Obstacles<'a>,
    pub leader_obstacles: Obstacles<'a>,
    /// The obstacles to labels, without the boxes and braces.
    pub walls: Obstacles<'a>,
    /// Each anchor's boxes when nothing is relaxed.
    pub spots: Vec<Offer>,
    /// Margin labels stand outside this.
    pub core: Rect,
    /// Where the leaders of the model end.
    pub rim: Frame,
    anchors: Grid,
}

impl<'a> CandidateSpace<'a> {
    pub fn new(instance: &'a Instance<'a>) -> Self {
        let tolerance = instance.tolerance();
        let mut anchors = Grid::new(instance.page, instance.sites.len());
        for (index, site) in instance.sites.iter().enumerate() {
            anchors.insert_box(Rect::from_points(site.point, site.point).inset(site.radius), index);
        }
        let mut space = Self {
            instance,
            tolerance,
            label_obstacles: Obstacles::new(
                &instance.barriers,
                |barrier| barrier.bars_labels,
                instance.page,
                tolerance,
            ),
            leader_obstacles: Obstacles::new(
                &instance.barriers,
                // A box is no wall: a free leader only pays for crossing it.
                |barrier| barrier.bars_leaders && !(barrier.is_highlight && instance.mode.is_free()),
                instance.page,
                tolerance,
            ),
            walls: Obstacles::new(
                &instance.barriers,
                |it| it.bars_labels && !(it.is_highlight && it.bars_leaders),
                instance.page,
                tolerance,
            ),
            spots: Vec::new(),
            core: instance.page,
            rim: instance.frame.clone(),
            anchors,
        };
        space.spots = (0..instance.sites.len()).map(|site| space.boxes(site, false)).collect();
        space.enclose();
        space
    }

    /// Whether the paper's model holds literally: anchors are points, and there are no gaps or clearances.
    pub fn is_literal(&self) -> bool {
        self.instance.mode == Mode::Strict
    }

    /// Sets the core and the rim. The paper's leaders end at the frame, which serves unless
    /// something that they could meet lies beyond it.
    fn enclose(&mut self) {
        let (instance, tolerance) = (self.instance, self.tolerance);
        let outlines = instance.barriers.iter().flat_map(|barrier| &barrier.regions).flat_map(|region| &region.rings);
        let on_page = |point: &Point| nearest_in_box(instance.page, *point);
        let marks = outlines.flatten().map(on_page).chain(instance.sites.iter().map(|site| site.point));
        let marks: Vec<Point> = marks.collect();
        let marked = bounds_of(marks.iter().copied()).unwrap_or(instance.page);
        if self.is_literal() {
            self.core = marked.union(instance.frame.bounds());
            if marks.iter().all(|&point| instance.frame.holds(point, self.tolerance)) {
                return;
            }
        } else {
            // Relaxed boxes count too: the rim must not move when an anchor in trouble takes one.
            let allowed = |site: usize| {
                let rects = self.shapes(site, true).into_iter().map(|spot| spot.rect);
                rects.filter(move |&rect| instance.frame.holds_box(rect, tolerance) || instance.may_leave_frame(site))
            };
            let within = (0..instance.sites.len()).flat_map(allowed);
            self.core = within.chain(instance.artwork).fold(marked, |a, b| a.union(b)).inset(0.2 * instance.em);
        }
        self.rim = Frame::from_rect(self.core);
    }

    /// The anchor's boxes. `relaxed` gives up clearance, and all that is only a matter of looks.
    pub fn boxes(&self, index: usize, relaxed: bool) -> Offer {
        let site = &self.instance.sites[index];
        let mut offer = Offer::default();
        for (rank, spot) in self.shapes(index, relaxed).into_iter().enumerate() {
            let is_ranked = spot.position == Position::Center || site.boxes.is_some();
            let ranking =
                if is_ranked { TASTE.beside.per_rank * rank as f64 } else { POSITION_COST[spot.position as usize] };
            // A name at the end of a line goes on where the line stops.
            let off_the_end = f64::from(site.course().last() == Some(&site.point) && spot.position != Position::East);
            let astray = site
                .best_side
                .map_or(0.0, |side| TASTE.beside.astray * (1.0 - side.out(spot.position.signs().to_point())));
            let price =
                |cost: f64| if site.has_convention { cost + spot.price } else { cost + ranking + astray + off_the_end };
            let verdict =
                self.judge_box(index, &spot).map(|cost| Candidate { shape: Shape::Spot(spot), cost: price(cost) });
            offer.add(Way::Inside(spot.position), verdict);
        }
        let has_middle = site.part.as_ref().is_some_and(|part| !part.middles.is_empty());
        if site.needs_leader() {
            offer.barred.push((Way::Inside(Position::Center), Bar::AlwaysLed));
        } else if offer.open.is_empty()
            && !has_middle
            && site.part.is_some()
            && site.pin.is_none()
            && !self.is_literal()
            && self.positions(site).contains(&Position::Center)
        {
            offer.barred.push((Way::Inside(Position::Center), Bar::PartTooSmall));
        }
        offer
    }

    fn positions(&self, site: &Site) -> Vec<Position> {
        let rules = &self.instance.rules;
        let area = site.has_area() && !self.is_literal();
        match (site.pin, &rules.positions) {
            _ if site.needs_leader() => Vec::new(),
            (Some(Pin::Margin | Pin::Side(_)), _) => Vec::new(),
            (Some(Pin::At(position)), _) => vec![position],
            (pin, Some(listed)) if pin.is_none() || !listed.is_empty() => listed.clone(),
            _ if area && site.kept_side.is_none() => vec![Position::Center],
            _ if area || site.boxes.is_some() => Vec::new(),
            // A disc carries its name if it can.
            _ if self.instance.mode.is_free()
                && site.part.is_none()
                && site.sizes[site.forms.beside].to_vec2().length() <= 2.0 * site.radius =>
            {
                Position::ALL.into_iter().rev().collect()
            }
            _ => Position::ALL[..8].to_vec(),
        }
    }

    pub fn shapes(&self, index: usize, relaxed: bool) -> Vec<Spot> {
        let (instance, site) = (self.instance, &self.instance.sites[index]);
        let room = if relaxed || self.is_literal() { 0.0 } else { instance.em };
        let spot = |position: Position, form: usize, centre: Point| {
            let rect = Rect::from_center_size(centre, site.sizes[form]);
            Spot { position, form, rect, room, stance: site.stance(form), price: 0.0 }
        };
        let mut spots = Vec::new();
        for position in self.positions(site) {
            match &site.part {
                Some(part) if position == Position::Center && !self.is_literal() => {
                    spots.extend(part.middles.iter().map(|&(form, centre)| spot(position, form, centre)));
                    if part.middles.is_empty() && site.boxes.is_none() && site.pin.is_some() {
                        spots.push(spot(position, site.forms.beside, site.point));
                    }
                }
                _ => spots.push(spot(position, site.forms.beside, site.point + self.offset(site, position))),
            }
        }
        spots.extend(
            site.boxes.iter().flatten().map(|it| Spot { price: it.price, ..spot(it.position, it.form, it.centre) }),
        );
        if let Some(side) = site.kept_side {
            let core = |spot: &Spot| site.footprint(spot.form, spot.rect).core();
            spots.retain(|spot| side.inner_edge(core(spot)) >= side.out(site.point) - self.tolerance);
        }
        spots
    }

    /// From the anchor to the centre of its box.
    fn offset(&self, site: &Site, position: Position) -> Vec2 {
        let (signs, size) = (position.signs(), site.sizes[site.forms.beside]);
        // A turned label takes the place that lies this way from its anchor, as its text sees it.
        let (axis, size, signs) = match site.tilt(site.forms.beside) {
            Some(tilt) => {
                let seen = Vec2::new(tilt.axis.dot(signs), tilt.axis.cross(signs)) / signs.length().max(1.0);
                let sign = |share: f64| if share.abs() < FRAC_PI_8.sin() { 0.0 } else { share.signum() };
                (tilt.axis, tilt.size, Vec2::new(sign(seen.x), sign(seen.y)))
            }
            None => (Vec2::new(1.0, 0.0), size, signs),
        };
        let gap = GAP * self.instance.em;
        let apart = match (self.is_literal(), signs.x != 0.0 && signs.y != 0.0) {
            (true, _) => Vec2::ZERO,
            // A line may run on under the label, where a dot's rim falls away.
            (false, true) if site.is_line() => Vec2::new(0.7 * (site.radius + gap.x), site.radius + gap.y),
            (false, true) => Vec2::new(0.7 * (site.radius + gap.x), 0.7 * site.radius),
            (false, false) => Vec2::new(site.radius + gap.x, site.radius + gap.y),
        };
        axis * (signs.x * (apart.x + size.width / 2.0)) + axis.turn_90() * (signs.y * (apart.y + size.height / 2.0))
    }

    fn judge_box(&self, index: usize, spot: &Spot) -> Result<f64, Bar> {
        let (instance, site) = (self.instance, &self.instance.sites[index]);
        let may_leave = (spot.room == 0.0 || site.has_convention) && instance.may_leave_frame(index)
            || instance.inset_of(index).is_some();
        if !may_leave && !instance.frame.holds_box(spot.rect, self.tolerance) {
            return Err(Bar::Frame);
        }
        // An author who names the position has seen what lies there.
        let chosen = matches!(site.pin, Some(Pin::At(_)));
        // An inset always has a line around it.
        let clear = if instance.inset_of(index).is_some() { spot.against_boxes() } else { spot.rect };
        let leaves_panel = site.panel.is_some_and(|own| !instance.panels[own].contains_rect(clear));
        if instance.foreign_panel(index, spot.rect).is_some() || leaves_panel && !chosen && !site.has_convention {
            return Err(Bar::Panel);
        }
        let obstacles = if site.highlight.is_some() { &self.walls } else { &self.label_obstacles };
        if let Some(obstacle) = obstacles.under_shape(&site.footprint(spot.form, spot.against_lines())) {
            return Err(Bar::Obstacle(obstacle));
        }
        let (shape, follows) = (site.footprint(spot.form, spot.rect), site.is_along(spot.form));
        let own = shape.distance(site.point);
        let is_read = spot.room > 0.0 || site.has_convention;
        let sight = if is_read { own + instance.em } else { 0.0 };
        let (mut rival, mut lead) = (None, instance.em);
        for other in self.anchors.near_box(spot.rect.inset(sight)).filter(|&other| other != index) {
            let neighbour = &instance.sites[other];
            let distance = shape.distance(neighbour.point);
            if shape.holds(neighbour.point, self.tolerance) || spot.room > 0.0 && distance < neighbour.radius {
                return Err(Bar::Anchor(other));
            }
            // A name is read with its line, its bar or its box, wherever the point of that is.
            let is_read_with_part =
                follows || site.is_line() && site.boxes.is_some() || site.has_convention && site.part.is_some();
            let could_be_taken_for =
                spot.position != Position::Center && !is_read_with_part && !self.coincide(index, other);
            if is_read && could_be_taken_for && distance - own < lead {
                (rival, lead) = (Some(other), distance - own);
            }
        }
        if let Some(rival) = rival
            && lead < AMBIGUITY_MARGIN * instance.em
            && !chosen
        {
            return Err(Bar::NearerAnchor(rival));
        }
        let mut course = site.course().windows(2).map(|pair| Line::new(pair[0], pair[1]));
        if spot.room > 0.0 && !chosen && !follows && course.any(|piece| shape.is_entered_by(piece, 0.0)) {
            return Err(Bar::Detail);
        }
        let under = |ground: &dyn Ground| match shape.is_tilted() {
            true => ground.under_tilted(index, &shape.samples(), follows),
            false => ground.under_label(index, spot.rect),
        };
        let unquiet = match instance.ground.filter(|_| !site.has_convention).map(under) {
            Some(Err(bar)) if spot.room > 0.0 && !chosen => return Err(bar),
            verdict => verdict.map_or(0.0, |verdict| verdict.unwrap_or(2.0)),
        };
        Ok(TASTE.beside.unquiet * unquiet + TASTE.beside.close_rival * (1.0 - lead / instance.em))
    }

    /// The anchors about a rectangle. One may come more than once.
    pub fn anchors_near(&self, rect: Rect) -> impl Iterator<Item = usize> + '_ {
        self.anchors.near_box(rect)
    }

    pub fn coincide(&self, a: usize, b: usize) -> bool {
        let sites = &self.instance.sites;
        sites[a].point.distance_squared(sites[b].point) <= self.tolerance * self.tolerance
    }

    pub fn ray(&self, index: usize, angle: f64) -> Ray {
        let (line, normal) = self.rim.exit(self.instance.sites[index].point, direction(angle));
        Ray { angle, line, side: Side::facing(normal) }
    }

    pub fn leader_clearance(&self) -> f64 {
        if self.is_literal() { 0.0 } else { LEADER_CLEARANCE * self.instance.em }
    }

    /// The obstacles that let a leader from this point out.
    pub fn exempt(&self, point: Point) -> Vec<usize> {
        let lets_out = |&obstacle: &usize| !self.is_literal() || self.instance.barriers[obstacle].is_highlight;
        self.leader_obstacles.holding(point).filter(lets_out).collect()
    }

    /// The anchor's leader in one direction. `relaxed` gives up its clearance.
    pub fn leader(&self, index: usize, angle: f64, relaxed: bool) -> Result<Candidate, Bar> {
        let (instance, site) = (self.instance, &self.instance.sites[index]);
        let ray = self.ray(index, angle);
        if matches!(site.pin, Some(Pin::Side(side)) if side != ray.side)
            || site.kept_side.is_some_and(|side| side != ray.side)
        {
            return Err(Bar::WrongSide);
        }
        let clearance = if relaxed { 0.0 } else { self.leader_clearance() };
        let exempt = self.exempt(site.point);
        let lets_pass =
            |obstacle: usize| exempt.contains(&obstacle) || relaxed && instance.barriers[obstacle].is_highlight;
        if let Some(obstacle) = self.leader_obstacles.across(ray.line, clearance, lets_pass) {
            return Err(Bar::Obstacle(obstacle));
        }
        let pierced = |&other: &usize| {
            other != index
                && distance_to_segment(ray.line, instance.sites[other].point) <= self.tolerance
                && (self.is_literal() || !self.coincide(index, other))
        };
        if let Some(other) = self.anchors.near_segment(ray.line, self.tolerance).find(pierced) {
            return Err(Bar::Anchor(other));
        }
        let cost = TASTE.beside.ray + TASTE.beside.per_em_of_ray * ray.line.length() / instance.em;
        Ok(Candidate { shape: Shape::Ray(ray), cost })
    }

    /// Whether the anchor may have a leader at all.
    pub fn may_lead(&self, index: usize) -> bool {
        !self.instance.sites[index].pin.is_some_and(Pin::is_inside)
    }
}
