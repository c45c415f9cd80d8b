//! Changes that are worth trying. Each lifts some labels, puts them down elsewhere, and lets the
//! arrangement decide.

mod adopt;
mod burst;
mod gather;
mod rail;
mod rays;
mod rehouse;
mod scout;
mod setting;
mod shoulders;
mod single;
mod squeeze;
mod stack;
mod thread;

pub(super) use rays::{draw_in_margins, take_margins};
pub(super) use rehouse::Evicted;
pub(super) use scout::{outermost_tip, scout};
pub(super) use shoulders::add_shoulders;

use std::sync::OnceLock;

use fastrand::Rng;
use kurbo::Rect;

use super::arrangement::Arrangement;
use super::berth::Berth;
use crate::layout::candidates::Offer;

/// Each site's promising berths, cheapest first, with their costs. They are scouted when first needed.
pub(super) type Scouted = [OnceLock<Vec<(Berth, f64)>>];

/// An arrangement, and what the proposals draw on.
#[derive(Clone)]
pub(super) struct Proposer<'a> {
    pub arrangement: Arrangement<'a>,
    pub offers: &'a [Offer],
    pub scouted: &'a Scouted,
    /// For which sites this search has paid for that.
    pub has_scouted: Vec<bool>,
    pub rng: Rng,
    /// By how much the change under trial may raise the cost, and still be kept.
    pub slack: f64,
    /// What the labels that it settles must stay within.
    fence: Option<Rect>,
}

/// A change must gain this much, so that rounding moves nothing.
const LEAST_GAIN: f64 = 1e-6;

impl<'a> Proposer<'a> {
    pub fn new(arrangement: Arrangement<'a>, offers: &'a [Offer], scouted: &'a Scouted) -> Self {
        let has_scouted = vec![false; offers.len()];
        Self { arrangement, offers, scouted, has_scouted, rng: Rng::with_seed(0), slack: -LEAST_GAIN, fence: None }
    }

    /// Lets the changes that follow raise the cost by less than this.
    pub fn allow(&mut self, rise: f64) {
        self.slack = rise - LEAST_GAIN;
    }

    /// How much more the label costs than it would if it were alone.
    pub fn trouble(&mut self, site: usize) -> f64 {
        self.arrangement.get(site).cost - self.least_cost(site).max(self.arrangement.costs.leading(site))
    }

    /// Tries one change, drawn at random, about this label.
    pub fn propose(&mut self, site: usize) -> bool {
        // A row that has left the solver's routes moves as a whole, or its order would show no pattern.
        if let Some(row) =
            self.arrangement.costs.row_of(site).filter(|_| self.arrangement.get(site).label.leader().len() == 2)
        {
            return self.set_row(row);
        }
        match self.rng.u8(..160) {
            0..16 => self.resettle(site),
            16..76 => self.shove(site),
            76..90 => self.reshuffle(site),
            90..106 => self.slide(site),
            106 => self.burst(site, 1, u64::MAX),
            107..115 => self.part(site),
            115..121 => self.squeeze(),
            _ => self.restack(site),
        }
    }

    pub fn chance(&mut self, chance: f64) -> bool {
        self.rng.f64() < chance
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.rng.f64()
    }

    /// From `low` to `high`, and mostly near `low`.
    fn mostly_low(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.rng.f64().powi(3)
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.rng.u32(..options.len() as u32) as usize]
    }

    fn decide(&mut self, is_whole: bool) -> bool {
        self.arrangement.decide(is_whole, self.slack)
    }
}
