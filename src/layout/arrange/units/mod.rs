//! What is placed as one: a label, a block (a joined label, or those under a heading), or a series.

mod block;
mod series;

pub(super) use block::Block;

use kurbo::Point;

use super::berth::Berth;
use super::cost::Costs;
use super::place::Place;
use crate::layout::candidates::Offer;
use crate::layout::geometry::bounds_of;
use crate::layout::model::{Extent, Group, Instance, Series, Side, Site};
use crate::layout::taste::TASTE;

/// Each pair of a unit's leaders is tested for each of its places, so a larger unit is split untried.
const MOST_MEMBERS: usize = 96;

#[derive(Clone)]
pub(super) enum Unit {
    Label(usize),
    Block(Box<Block>),
    Series(Series),
}

/// Every site is in one of them.
pub(super) fn form(instance: &Instance) -> Vec<Unit> {
    let blocks = instance.groups.iter().map(|group| Unit::of_group(group.clone(), instance));
    let mut waiting: Vec<Unit> = blocks.chain(instance.series.iter().cloned().map(Unit::Series)).collect();
    let (mut units, mut is_taken) = (Vec::new(), vec![false; instance.sites.len()]);
    while let Some(unit) = waiting.pop() {
        if unit.sites().len() > MOST_MEMBERS {
            waiting.extend(unit.split(instance));
        } else {
            unit.sites().iter().for_each(|&site| is_taken[site] = true);
            units.push(unit);
        }
    }
    units.extend((0..is_taken.len()).filter(|&site| !is_taken[site]).map(Unit::Label));
    units
}

impl Unit {
    pub fn of_group(group: Group, instance: &Instance) -> Self {
        match (&group.rows[..], group.heading) {
            ([row], None) if row.len() == 1 => Self::Label(row[0]),
            _ => Self::Block(Box::new(Block::new(group, instance))),
        }
    }

    pub fn sites(&self) -> &[usize] {
        match self {
            Self::Label(site) => std::slice::from_ref(site),
            Self::Block(block) => &block.members,
            Self::Series(series) => &series.members,
        }
    }

    pub fn is_label(&self) -> bool {
        matches!(self, Self::Label(_))
    }

    pub fn number(&self) -> usize {
        self.sites().iter().copied().fold(usize::MAX, usize::min)
    }

    /// The anchor and the sizes that its berths go by. A series has none.
    pub fn outline<'s>(&'s self, instance: &'s Instance) -> Option<&'s Site> {
        match self {
            Self::Label(site) => Some(&instance.sites[*site]),
            Self::Block(block) => Some(&block.outline),
            Self::Series(_) => None,
        }
    }

    pub fn extent(&self, form: usize, instance: &Instance) -> Extent {
        self.outline(instance).expect("only a unit with an outline has berths").extent(form)
    }

    pub fn may_go(&self, costs: &Costs, side: Side) -> bool {
        match self {
            Self::Label(site) => costs.may_go(*site, side),
            Self::Block(block) => block.may_go(costs, side),
            Self::Series(_) => false,
        }
    }

    /// What it may cost, clashes included, before its parts do better by themselves.
    pub fn worth(&self, costs: &Costs) -> f64 {
        let each = match self {
            Self::Label(_) => return f64::INFINITY,
            Self::Block(block) if block.group.heading.is_some() => TASTE.whole.heading,
            Self::Block(_) => TASTE.whole.join,
            Self::Series(_) => TASTE.whole.series,
        };
        self.sites().iter().map(|&site| each + costs.leading(site)).sum::<f64>() + each
    }

    /// What it costs at least at a berth, if it may be able to stand there.
    #[inline]
    pub fn least_at(&self, costs: &Costs, berth: &Berth) -> Option<f64> {
        match self {
            Self::Label(site) => costs.at_a_glance(*site, &costs.berthed(*site, berth)?),
            Self::Block(block) => block.least_at(costs, berth),
            Self::Series(_) => None,
        }
    }

    /// Its boxes and leaders at a berth. Their cost is still to be found, by [`Self::price`].
    #[inline]
    pub fn sketch(&self, costs: &Costs, berth: &Berth) -> Option<Place> {
        match self {
            Self::Label(site) => Some(Place::of(costs.piece(*site, costs.berthed(*site, berth)?), 0.0)),
            Self::Block(block) => block.sketch(costs, berth),
            Self::Series(_) => None,
        }
    }

    /// `None` if the place breaks a rule.
    pub fn price(&self, costs: &Costs, place: &Place) -> Option<f64> {
        match self {
            Self::Block(block) => block.price(costs, place),
            _ => place.pieces.iter().map(|piece| costs.led(piece.site, &piece.label)).sum(),
        }
    }

    pub fn at(&self, costs: &Costs, berth: &Berth) -> Option<Place> {
        let place = self.sketch(costs, berth)?;
        Some(Place { cost: self.price(costs, &place)?, ..place })
    }

    /// The places that it has besides berths.
    pub fn whole_places(&self, costs: &Costs, offers: &[Offer]) -> Vec<Place> {
        match self {
            Self::Label(site) => {
                let boxes = offers[*site].open.iter().filter_map(|it| Some(costs.inside(*site, it.spot()?, it.cost)));
                boxes.chain(costs.instance.may_omit(*site).then(|| costs.omitted(*site))).collect()
            }
            Self::Block(_) => Vec::new(),
            Self::Series(series) => series::arrangements(costs, offers, series),
        }
    }

    /// The smaller units to try in its place. A label stays as it is.
    pub fn split(&self, instance: &Instance) -> Vec<Self> {
        let point = |site: usize| instance.sites[site].point;
        match self {
            Self::Block(block) => {
                let parts = match &block.group.rows[..] {
                    [only] if only.len() == 1 => return vec![Self::Label(only[0])],
                    [only] => halves(only.clone(), |&site| point(site)).map(|members| vec![members]),
                    rows => halves(rows.to_vec(), |row| point(row[0])),
                };
                parts.map(|rows| Self::of_group(Group { rows, heading: block.group.heading }, instance)).into()
            }
            Self::Series(series) if series.members.len() >= 2 * Series::FEWEST => {
                let units = |members: Vec<usize>| match members.len() < Series::FEWEST {
                    true => members.into_iter().map(Self::Label).collect(),
                    false => vec![Self::Series(Series { members, sides: series.sides.clone() })],
                };
                halves(series.members.clone(), |&site| point(site)).into_iter().flat_map(units).collect()
            }
            _ => self.sites().iter().copied().map(Self::Label).collect(),
        }
    }
}

/// Two or more things in two sets, cut across their longer extent: at a wide gap, and not too near an end.
fn halves<T>(mut things: Vec<T>, point: impl Fn(&T) -> Point) -> [Vec<T>; 2] {
    let size = bounds_of(things.iter().map(&point)).unwrap_or_default().size();
    let along = |thing: &T| if size.height > size.width { Side::Left } else { Side::Top }.along(point(thing));
    things.sort_by(|a, b| along(a).total_cmp(&along(b)));
    let merit = |at: usize| {
        let balance = at.min(things.len() - at) as f64;
        (along(&things[at]) - along(&things[at - 1]) + f64::EPSILON) * balance.sqrt()
    };
    let cuts = things.len().div_ceil(8)..=things.len() - things.len().div_ceil(8);
    let rest = things.split_off(cuts.max_by(|&a, &b| merit(a).total_cmp(&merit(b))).unwrap_or(1));
    [things, rest]
}
