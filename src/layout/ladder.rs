//! What each anchor is offered, and how that widens while it has no label.

use super::candidates::{Candidate, Field, Offer, Way};
use super::geometry::{normal_angle, segment_enters, steepness, turn_between};
use super::place::Position;
use super::solver::MOST_CANDIDATES;

/// A direction that no two anchors of a real figure line up with.
pub(crate) const COMMON_DIRECTION: f64 = 11.3137085;
/// In a larger figure, that many more leaders would cost the proof.
const MOST_FOR_DODGING: usize = 150;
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
    field: &'a Field<'a>,
    aim: Aim<'a>,
    rungs: Vec<Rung>,
    common_direction: bool,
}

impl<'a> Ladder<'a> {
    pub fn new(field: &'a Field, aim: Aim<'a>) -> Self {
        Self { field, aim, rungs: vec![Rung::AsAsked; field.scene.sites.len()], common_direction: false }
    }

    pub fn is_as_asked(&self, site: usize) -> bool {
        self.rungs[site] == Rung::AsAsked
    }

    pub fn first_offers(&mut self) -> Vec<Offer> {
        let count = self.rungs.len();
        let mut offers: Vec<Offer> = (0..count).map(|site| self.offer(site)).collect();
        if matches!(self.aim, Aim::Own(_)) {
            // The plan sees neither obstacles nor the labels on parts, so a leader that it aimed at one gets more directions at once.
            let spots = offers
                .iter()
                .enumerate()
                .flat_map(|(site, offer)| offer.open.iter().filter_map(move |open| Some((site, open.spot()?))));
            let middles: Vec<_> =
                spots.filter(|(_, spot)| spot.position == Position::Center && count <= MOST_FOR_DODGING).collect();
            let misaimed = |&site: &usize| {
                let mut rays = offers[site].open.iter().filter_map(Candidate::ray);
                offers[site].barred.iter().any(|(way, _)| matches!(way, Way::Leader(_)))
                    || rays.any(|ray| {
                        middles
                            .iter()
                            .any(|&(part, spot)| part != site && segment_enters(ray.line, spot.against_lines(), 0.0))
                    })
            };
            let misaimed: Vec<usize> = (0..count).filter(misaimed).collect();
            self.raise(&misaimed, &mut offers);
        }
        offers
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
        let (field, rung) = (self.field, self.rungs[site]);
        let relaxed = rung == Rung::NoClearance;
        let mut offer = if relaxed { field.boxes(site, true) } else { field.spots[site].clone() };
        if !field.may_lead(site) {
            return offer;
        }
        let asked = match &self.aim {
            Aim::Shared(angles) => angles,
            Aim::Exactly(angle) => std::slice::from_ref(angle),
            Aim::Own(angles) => &angles[site..=site],
        };
        for &angle in asked {
            offer.add(Way::Leader(angle), field.leader(site, angle, relaxed));
        }
        let turned = |angle: f64| {
            let turn = asked.iter().map(|&asked| turn_between(asked, angle)).fold(180.0, f64::min);

            let mut candidate = field.leader(site, normal_angle(angle), relaxed).ok().filter(|_| turn > 1e-6)?;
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
