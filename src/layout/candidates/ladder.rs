//! What each anchor is offered, and how that widens while it has no label.

use std::borrow::Cow;

use super::readable::readable;
use super::{Candidate, CandidateSpace, Offer, Shape};
use crate::layout::geometry::{normal_angle, steepness, turn_between};
use crate::layout::model::Way;
use crate::layout::solver::MOST_CANDIDATES;
use crate::layout::taste::TASTE;

/// A direction that no two anchors of a real figure line up with.
pub(crate) const COMMON_DIRECTION: f64 = 11.3137085;
const COST_PER_DEGREE: f64 = 0.04;

/// How far an anchor's rules have been relaxed. Each rung keeps what those before it allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Rung {
    AsAsked,
    NearDirections,
    AnyDirection,
    NoClearance,
}

impl Rung {
    fn next(self) -> Self {
        match self {
            Self::AsAsked => Self::NearDirections,
            Self::NearDirections => Self::AnyDirection,
            _ => Self::NoClearance,
        }
    }
}

/// The directions that leaders are offered before anything is relaxed.
#[derive(Clone, Copy)]
pub(crate) enum Aim<'a> {
    Shared(&'a [f64]),
    Own(&'a [f64]),
    /// One direction, and no relaxing or forcing.
    Exactly(f64),
}

pub(crate) struct Ladder<'a> {
    space: &'a CandidateSpace<'a>,
    aim: Aim<'a>,
    /// Each anchor's boxes while it keeps its clearance.
    boxes: Cow<'a, [Offer]>,
    rungs: Vec<Rung>,
    common_direction: bool,
}

impl<'a> Ladder<'a> {
    pub fn new(space: &'a CandidateSpace, aim: Aim<'a>) -> Self {
        let boxes = if space.instance.mode.is_free() && !matches!(aim, Aim::Exactly(_)) {
            Cow::Owned(readable(space))
        } else {
            Cow::Borrowed(&space.spots[..])
        };
        Self { space, aim, boxes, rungs: vec![Rung::AsAsked; space.instance.sites.len()], common_direction: false }
    }

    pub fn is_as_asked(&self, site: usize) -> bool {
        self.rungs[site] == Rung::AsAsked
    }

    pub fn first_offers(&self) -> Vec<Offer> {
        (0..self.rungs.len()).map(|site| self.offer(site)).collect()
    }

    /// Moves each of the sites up a rung. False if none moved.
    pub fn raise(&mut self, sites: &[usize], offers: &mut [Offer]) -> bool {
        let mut sites = sites.to_vec();
        sites.sort_unstable();
        sites.dedup();
        sites.retain(|&site| self.rungs[site] < Rung::NoClearance);
        for &site in &sites {
            self.rungs[site] = self.rungs[site].next();
            offers[site] = self.offer(site);
        }
        !sites.is_empty()
    }

    /// Leaders of one direction never conflict, so without obstacles or pins this always gives a labeling.
    pub fn last_resort(&mut self, offers: &mut [Offer]) -> bool {
        let hopeless = offers.iter().any(|offer| offer.open.is_empty());
        if hopeless || std::mem::replace(&mut self.common_direction, true) {
            return false;
        }
        offers.iter_mut().enumerate().for_each(|(site, offer)| *offer = self.offer(site));
        true
    }

    fn offer(&self, site: usize) -> Offer {
        let (space, rung) = (self.space, self.rungs[site]);
        let relaxed = rung == Rung::NoClearance;
        let mut offer = if relaxed { space.boxes(site, true) } else { self.boxes[site].clone() };
        if !space.may_lead(site) {
            return offer;
        }
        let asked = match &self.aim {
            Aim::Shared(angles) => angles,
            Aim::Exactly(angle) => std::slice::from_ref(angle),
            Aim::Own(angles) => &angles[site..=site],
        };
        for &angle in asked {
            offer.add(Way::Leader(angle), space.leader(site, angle, relaxed));
        }
        if space.instance.may_omit(site) && !matches!(self.aim, Aim::Exactly(_)) {
            // A free leader is the plan's to find, and no ray says how long it will be.
            let (is_free, longest) = (space.instance.mode.is_free(), space.instance.longest_leader());
            offer.open.retain(|open| open.ray().is_none_or(|ray| !is_free && ray.line.length() <= longest));
            let cost = TASTE.beside.omitted * (1.0 + space.instance.sites[site].priority.ln_1p());
            offer.open.push(Candidate { shape: Shape::Omitted, cost });
            return offer;
        }
        let turned = |angle: f64| {
            let turn = asked.iter().map(|&asked| turn_between(asked, angle)).fold(180.0, f64::min);
            if turn <= 1e-6 {
                return None;
            }
            let mut candidate = space.leader(site, normal_angle(angle), relaxed).ok()?;
            candidate.cost += 1.0 + COST_PER_DEGREE * (turn.min(60.0) + steepness(angle));
            Some(candidate)
        };
        let room = (MOST_CANDIDATES - 1).saturating_sub(offer.open.len());
        let mut more: Vec<Candidate> = Vec::new();
        if rung >= Rung::NearDirections {
            let near = [4.0, -4.0, 9.0, -9.0, 16.0, -16.0, 25.0, -25.0].map(|turn| asked[0] + turn);
            more.extend(near.into_iter().chain([180.0 - asked[0]]).filter_map(turned).take(room));
        }
        if rung >= Rung::AnyDirection {
            let steps = if relaxed { 720 } else { 120 };
            let open: Vec<_> =
                (0..steps).filter_map(|step| turned(360.0 * f64::from(step) / f64::from(steps))).collect();
            let wanted = (room - more.len()).min(open.len());
            more.extend((0..wanted).map(|pick| open[(2 * pick + 1) * open.len() / (2 * wanted)]));
        }
        offer.open.extend(more);
        offer.open.extend(self.common_direction.then(|| turned(COMMON_DIRECTION)).flatten());
        offer
    }
}
