//! The units with their menus, and the board that they stand on.

use std::rc::Rc;

use kurbo::Rect;

use super::berth::Berth;
use super::board::Board;
use super::cost::Costs;
use super::menu::{Menu, Supply, Wish};
use super::place::Place;
use super::rings::Edges;
use super::stack::Member;
use super::units::Unit;
use crate::layout::candidates::Offer;
use crate::layout::geometry::around;
use crate::layout::taste::TASTE;

/// In ems.
const CROWD_REACH: f64 = 2.0;
/// More anchors than this around one are no worse.
const MOST_COUNTED: usize = 200;

pub(super) struct Arrangement<'a> {
    pub costs: &'a Costs<'a>,
    pub board: Board<'a>,
    /// By their numbers.
    units: Vec<Option<(Rc<Unit>, Menu)>>,
    /// For each unit, how many anchors it has.
    pub members: Rc<Vec<usize>>,
    offers: &'a [Offer],
    pub edges: Edges,
}

impl<'a> Arrangement<'a> {
    pub fn new(costs: &'a Costs<'a>, offers: &'a [Offer], edges: Edges) -> Self {
        let units = offers.iter().map(|_| None).collect();
        Self { costs, board: Board::new(costs), units, members: Rc::new(vec![1; offers.len()]), offers, edges }
    }

    /// It does not stand yet. Returns its number.
    pub fn add(&mut self, unit: Unit) -> usize {
        let number = unit.number();
        Rc::make_mut(&mut self.members)[number] = unit.sites().len();
        self.units[number] = Some((Rc::new(unit), Menu::default()));
        number
    }

    pub fn remove(&mut self, number: usize) {
        self.board.lift(number);
        self.units[number] = None;
    }

    /// Puts its parts in its place, and returns their numbers. They do not stand yet.
    pub fn split(&mut self, number: usize) -> Vec<usize> {
        let parts = self.unit(number).split(self.costs.instance);
        self.remove(number);
        parts.into_iter().map(|part| self.add(part)).collect()
    }

    pub fn unit(&self, number: usize) -> Rc<Unit> {
        self.units[number].as_ref().expect("only units are asked for").0.clone()
    }

    /// Whether the site is a unit by itself, and may go anywhere.
    pub fn is_free_label(&self, site: usize) -> bool {
        let anchor = &self.costs.instance.sites[site];
        matches!(&self.units[site], Some((unit, _)) if unit.is_label())
            && anchor.pin.is_none()
            && anchor.kept_side.is_none()
    }

    /// The sites whose anchors are within so many ems of the unit's, in order.
    pub fn around(&self, unit: usize, ems: f64) -> Vec<usize> {
        let (sites, reach) = (&self.costs.instance.sites, ems * self.costs.em);
        let near = self.costs.space.anchors_near(around(sites[unit].point, reach));
        let is_near = |&site: &usize| sites[site].point.distance_squared(sites[unit].point) <= reach * reach;
        let mut found: Vec<usize> = near.filter(is_near).take(MOST_COUNTED).collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    /// How many anchors are right around the unit's, its own included.
    pub fn crowd(&self, unit: usize) -> usize {
        self.around(unit, CROWD_REACH).len()
    }

    /// Moves the unit to its best place on these terms. False if it has none.
    pub fn settle(&mut self, unit: usize, wish: Wish) -> bool {
        let Some((place, _)) = self.best(unit, wish) else { return false };
        self.board.put(unit, place);
        true
    }

    pub fn numbers(&self) -> Vec<usize> {
        (0..self.units.len()).filter(|&number| self.units[number].is_some()).collect()
    }

    /// Has the labels stand on other edges from now on.
    pub fn move_edges(&mut self, edges: Edges) {
        if self.edges != edges {
            self.edges = edges;
            self.units.iter_mut().flatten().for_each(|unit| unit.1 = Menu::default());
        }
    }

    pub fn best(&mut self, number: usize, wish: Wish) -> Option<(Rc<Place>, f64)> {
        let (unit, menu) = self.units[number].as_mut()?;
        menu.best(&self.board, unit, Supply { offers: self.offers, edges: self.edges }, &wish)
    }

    /// About the least that the unit can cost.
    pub fn least(&self, number: usize) -> f64 {
        self.units[number].as_ref().map_or(0.0, |unit| unit.1.least())
    }

    /// The unit as it stands, if it could be one of a stack.
    pub fn member(&self, unit: usize) -> Option<Member> {
        let place = self.board.place(unit)?;
        let piece = &place.pieces[0];
        Some(Member { unit, berth: place.berth?, extent: piece.extent() })
    }

    /// The others that could be in a stack with the unit, nearest first: by their boxes, or by their anchors.
    pub fn neighbours(&self, unit: usize, suits: impl Fn(&Berth) -> bool) -> Vec<Member> {
        let Some(own) = self.member(unit) else { return Vec::new() };
        let centre = |member: &Member| member.berth.leader(member.extent, self.costs.em).p1;
        let (tip, end) = (own.berth.tip, centre(&own));
        let reach = Rect::from_points(tip, end).inset(TASTE.stack.reach_along * self.costs.em);
        let others = self.board.near(reach).filter(|(other, piece)| *other != unit && *other == piece.site);
        let others = others.filter_map(|other| self.member(other.0)).filter(|other| suits(&other.berth));
        let mut others: Vec<(f64, Member)> = others
            .map(|it| (centre(&it).distance_squared(end).min(2.0 * it.berth.tip.distance_squared(tip)), it))
            .collect();
        self.board.spend(others.len());
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        others.into_iter().map(|other| other.1).collect()
    }
}
