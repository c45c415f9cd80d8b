//! From valid to good: a local search over the margins. It keeps every rule and every inside label.

use kurbo::{Line, Point};

use super::cost::{FORBIDDEN, LENGTH, UNEVEN};
use super::draft::{Margin, Route, Seat};
use super::trial::Picture;
use crate::layout::fan::ideal;
use crate::layout::geometry::segments_cross;
use crate::layout::place::{Pin, Side};

use crate::layout::spread::COLUMN_GAPS;

const PASSES: usize = 4;
/// A label that costs this much more than its leader's length is worth moving along its margin.
const TROUBLE: f64 = 1.2;
/// How far such a label tries moving, in ems.
const SHIFTS: [f64; 12] = [0.4, -0.4, 1.0, -1.0, 2.0, -2.0, 3.5, -3.5, 6.0, -6.0, 10.0, -10.0];
/// The shortest run from an anchor to the knee, in ems.
const SHORTEST_RUN: f64 = 0.8;
/// In ems.
const WIDEST_EVEN_GAP: f64 = 5.0;
const ROW_SIZES: [usize; 5] = [8, 6, 5, 4, 3];

pub(super) fn refine(picture: &mut Picture) {
    picture.straighten();
    picture.space_out();
    picture.hug();
    if picture.is_auto() {
        picture.open_rows();
    }
    for _ in 0..PASSES {
        let mut sites: Vec<usize> =
            picture.margins.iter().flat_map(|margin| &margin.seats).map(|seat| seat.site).collect();
        sites.sort_by(|&a, &b| picture.trouble(b).total_cmp(&picture.trouble(a)));
        let mut improved = false;
        for site in sites {
            if !picture.is_spent() {
                improved |= picture.improve(site);
            }
        }
        // However long the labels took, the margins as a whole get their turn.
        let spent = std::mem::take(&mut picture.steps);
        improved |= picture.space_out() | picture.hug() | picture.even_out();
        picture.steps += spent;
        improved |= picture.straighten();
        if !improved || picture.is_spent() {
            break;
        }
    }
    if picture.is_auto() {
        picture.bring_inside();
    }
}

impl Picture<'_> {
    fn is_auto(&self) -> bool {
        self.drafter.field.scene.rules.fans()
    }

    fn trouble(&self, site: usize) -> f64 {
        let length: f64 = self.drawn[site].segments().map(|segment| segment.length()).sum();
        self.cost_of(site) - LENGTH * length / self.drafter.field.scene.em
    }

    fn find(&self, site: usize) -> (Side, usize) {
        let on =
            |side: Side| Some((side, self.margins[side as usize].seats.iter().position(|seat| seat.site == site)?));
        Side::ALL.into_iter().find_map(on).expect("every margin label has a seat")
    }

    /// Tries one margin with an edit, after which its labels are spread and its straight leaders uncrossed.
    fn edit(&mut self, side: Side, edit: impl FnOnce(&mut Margin)) -> bool {
        let margin = self.edited(side, edit);
        self.attempt(vec![(side, margin)])
    }

    fn edited(&mut self, side: Side, edit: impl FnOnce(&mut Margin)) -> Margin {
        let mut margin = self.margins[side as usize].clone();
        edit(&mut margin);
        for _ in 0..6 {
            self.drafter.respread(side, &mut margin);
            if !self.uncross(side, &mut margin) {
                return margin;
            }
        }
        self.drafter.respread(side, &mut margin);
        margin
    }

    /// Swaps the labels of straight leaders that cross.
    fn uncross(&mut self, side: Side, margin: &mut Margin) -> bool {
        let line = |seat: &Seat| Line::new(seat.tip, side.point(seat.along, margin.knee));
        let (seats, mut swapped) = (&mut margin.seats, false);
        for a in 0..seats.len() {
            for b in a + 1..seats.len().min(a + 24) {
                if seats[a].route == Route::Straight
                    && seats[b].route == Route::Straight
                    && segments_cross(line(&seats[a]), line(&seats[b]), 0.0)
                {
                    trade(seats, a, b);
                    swapped = true;
                }
            }
            self.steps += 4 * seats.len().min(24) as u64;
        }
        swapped
    }

    /// Straightens all of a margin's leaders at once, or failing that each half, and so on down to each alone.
    fn straighten(&mut self) -> bool {
        let mut improved = false;
        for side in Side::ALL {
            let mut ranges = vec![(0, self.margins[side as usize].seats.len())];
            while let Some((from, to)) = ranges.pop().filter(|_| !self.is_spent()) {
                let seats = &self.margins[side as usize].seats[from..to];
                if seats.iter().all(|seat| seat.route == Route::Straight) {
                    continue;
                }
                let straight = self.edited(side, |margin| {
                    margin.seats[from..to].iter_mut().for_each(|seat| seat.route = Route::Straight)
                });
                // A leader that is straight already gains nothing now, and is free to move later.
                if self.attempt_with(vec![(side, straight)], None, 0.01) {
                    improved = true;
                } else if to - from > 1 {
                    // Cut where the labels stand furthest apart: a fan opens only as a whole.
                    let seats = &self.margins[side as usize].seats;
                    let weight = |at: usize| {
                        (seats[at].along - seats[at - 1].along)
                            * (1.0 + 0.3 * (at - from).min(to - at) as f64 / (to - from) as f64)
                    };
                    let cut = (from + 1..to).max_by(|&a, &b| weight(a).total_cmp(&weight(b))).unwrap_or(from + 1);
                    ranges.extend([(cut, to), (from, cut)]);
                }
            }
        }
        improved
    }

    /// Moves each margin in towards the artwork, or out where its leaders are too steep.
    fn hug(&mut self) -> bool {
        let (em, mut improved) = (self.drafter.field.scene.em, false);
        for side in Side::ALL {
            let Some(outermost) =
                self.margins[side as usize].seats.iter().map(|seat| side.out(seat.tip)).reduce(f64::max)
            else {
                continue;
            };
            for step in [16.0, 8.0, 8.0, 4.0, 4.0, 2.0, 1.0, 0.5, -1.0, -1.0, -2.0].map(|ems| ems * em) {
                let mut margin = self.margins[side as usize].clone();
                margin.knee -= step;
                if margin.knee >= outermost + SHORTEST_RUN * em && self.stands_off(side, &margin) {
                    if !self.is_auto() {
                        self.keep_directions(side, &mut margin, step);
                    }
                    improved |= self.attempt(vec![(side, margin)]);
                }
            }
        }
        improved
    }

    /// Whether the margin's shoulders, and some room about its labels, lie off the artwork.
    fn stands_off(&self, side: Side, margin: &Margin) -> bool {
        let field = self.drafter.field;
        margin.seats.iter().all(|seat| {
            let rect = self.drafter.draw(seat, margin).rect.union_pt(side.point(seat.along, margin.knee));
            // Blank ground with artwork beyond it is the inside of an outline.
            let beyond = side.point(seat.along, side.edge(field.core).max(margin.knee));
            field.is_vacant(rect.union_pt(beyond).inset(0.3 * field.scene.em))
        })
    }

    /// Slides the labels along their rays as their margin moves in.
    fn keep_directions(&self, side: Side, margin: &mut Margin, step: f64) {
        for seat in &mut margin.seats {
            let ray = self.drafter.exits[seat.site].map_or(Line::new(seat.tip, seat.tip), |exit| exit.ray);
            let (rise, run) = side.rise_and_run(ray);
            seat.target -= if run > 0.0 { step * rise / run } else { 0.0 };
        }
        self.drafter.respread(side, margin);
    }

    /// Gives each column as much air as its leaders can afford, and the same between all its labels if they can.
    fn space_out(&mut self) -> bool {
        let (em, mut improved) = (self.drafter.field.scene.em, false);
        for side in [Side::Left, Side::Right] {
            for gap in COLUMN_GAPS.map(|ems| ems * em) {
                let margin = &self.margins[side as usize];
                improved |= margin.seats.len() > 1 && margin.gap != gap && self.edit(side, |margin| margin.gap = gap);
            }
            let margin = &self.margins[side as usize];
            let slacks = (1..margin.seats.len()).map(|at| self.drafter.slack(side, margin, at));
            let mean = margin.gap / em + slacks.sum::<f64>() / (margin.seats.len() as f64 - 1.0).max(1.0);
            if margin.seats.len() > 2 && mean * em > margin.gap + 0.1 * em {
                // With one target for all, the labels stand at exactly the gap from each other.
                let middle = margin.seats.iter().map(|seat| seat.along).sum::<f64>() / margin.seats.len() as f64;
                improved |= [1.0, 0.7].into_iter().filter(|share| share * mean <= WIDEST_EVEN_GAP).any(|share| {
                    self.edit(side, |margin| {
                        margin.gap = (share * mean).max(COLUMN_GAPS[0]) * em;
                        margin.seats.iter_mut().for_each(|seat| seat.target = middle);
                    })
                });
            }
        }
        improved
    }

    /// A row is too dear for one label, so the labels that are nearest to it try it together.
    fn open_rows(&mut self) {
        let field = self.drafter.field;
        for side in [Side::Top, Side::Bottom] {
            let columns = [Side::Left, Side::Right].into_iter().flat_map(|column| &self.margins[column as usize].seats);
            let moved = columns.filter(|seat| self.may_move(seat.site, side)).map(|seat| self.seat_on(seat.site, side));
            let mut seats: Vec<Seat> = moved.collect();
            let gain = |seat: &Seat| {
                self.cost_of(seat.site) - LENGTH * (side.edge(field.core) - side.out(seat.tip)) / field.scene.em
            };
            seats.retain(|seat| gain(seat) > 0.0);
            seats.sort_by(|a, b| gain(b).total_cmp(&gain(a)));
            for count in ROW_SIZES.into_iter().filter(|&count| count <= seats.len()) {
                if !self.margins[side as usize].seats.is_empty() {
                    break;
                }
                let joining = &seats[..count];
                let leave = |margin: &mut Margin| {
                    margin.seats.retain(|seat| joining.iter().all(|other| other.site != seat.site))
                };
                let row = self.edited(side, |margin| {
                    margin.knee = side.edge(field.core) + field.scene.em;
                    joining.iter().for_each(|&seat| insert(margin, seat));
                });
                let proposal = vec![
                    (Side::Left, self.edited(Side::Left, leave)),
                    (Side::Right, self.edited(Side::Right, leave)),
                    (side, row),
                ];
                self.attempt(proposal);
            }
        }
    }

    fn may_move(&self, site: usize, to: Side) -> bool {
        let field = self.drafter.field;
        !(matches!(field.scene.sites[site].pin, Some(Pin::Side(_))) || field.in_row[site] && to.is_column())
    }

    /// Where a label would sit on another side, were it alone there.
    fn seat_on(&self, site: usize, side: Side) -> Seat {
        let field = self.drafter.field;
        let tip = self
            .tips(site)
            .into_iter()
            .max_by(|&a, &b| side.out(a).total_cmp(&side.out(b)))
            .unwrap_or(field.scene.sites[site].point);
        let target = ideal(field, side, tip);
        Seat { site, side, tip, target, along: target, route: Route::Straight }
    }

    /// Closes the gaps that are only a little wider than the rest.
    fn even_out(&mut self) -> bool {
        let (scene, mut improved) = (self.drafter.field.scene, false);
        for side in Side::ALL {
            for at in 1..self.margins[side as usize].seats.len() {
                let slack = self.drafter.slack(side, &self.margins[side as usize], at);
                if UNEVEN.contains(&slack) {
                    let extra = slack * scene.em;
                    improved |= [2.0, 6.0].into_iter().any(|pull| {
                        self.edit(side, |margin| {
                            margin.seats[at - 1].target += pull * extra / 2.0;
                            margin.seats[at].target -= pull * extra / 2.0;
                        })
                    });
                }
            }
        }
        improved
    }

    fn improve(&mut self, site: usize) -> bool {
        let mut improved = self.reroute(site) | self.retip(site);
        if self.is_auto() {
            improved |= self.change_side(site);
        }
        if self.trouble(site) > TROUBLE {
            improved |= self.trade_places(site);
        }
        for shift in SHIFTS {
            if self.trouble(site) > TROUBLE {
                let (side, at) = self.find(site);
                let seat = self.margins[side as usize].seats[at];
                let target = seat.along + shift * self.drafter.field.scene.em;
                improved |= self.edit(side, |margin| {
                    margin.seats.remove(at);
                    insert(margin, Seat { target, route: Route::Straight, ..seat });
                });
            }
        }
        improved
    }

    fn reroute(&mut self, site: usize) -> bool {
        let mut improved = false;
        for route in [Route::Straight, Route::Elbow, Route::Ray(0.25), Route::Ray(0.5), Route::Ray(0.75)] {
            let (side, at) = self.find(site);
            if self.margins[side as usize].seats[at].route != route && self.trouble(site) > TROUBLE {
                improved |= self.edit(side, |margin| margin.seats[at].route = route);
            }
        }
        improved
    }

    fn tips(&self, site: usize) -> Vec<Point> {
        let site = &self.drafter.field.scene.sites[site];
        site.part.iter().flat_map(|part| &part.tips).copied().chain([site.point]).collect()
    }

    /// Ends the leader on another point of its part, with the label where it is or moved to suit.
    fn retip(&mut self, site: usize) -> bool {
        let mut improved = false;
        for tip in self.tips(site) {
            let (side, at) = self.find(site);
            let seat = self.margins[side as usize].seats[at];
            let no_longer = side.out(tip) > side.out(seat.tip) || self.trouble(site) > TROUBLE;
            if tip != seat.tip && no_longer {
                let target = ideal(self.drafter.field, side, tip);
                improved |= self.edit(side, |margin| margin.seats[at].tip = tip)
                    || (target - seat.along).abs() > 2.0 * self.drafter.field.scene.em
                        && self.edit(side, |margin| {
                            margin.seats.remove(at);
                            insert(margin, Seat { tip, target, route: Route::Straight, ..seat });
                        });
            }
        }
        improved
    }

    fn trade_places(&mut self, site: usize) -> bool {
        let (side, at) = self.find(site);
        let count = self.margins[side as usize].seats.len();
        let neighbours = [at + 1, at.wrapping_sub(1), at + 2, at.wrapping_sub(2)];
        neighbours.into_iter().filter(|&other| other < count).any(|other| {
            self.edit(side, |margin| {
                trade(&mut margin.seats, at, other);
                (margin.seats[at].route, margin.seats[other].route) = (Route::Straight, Route::Straight);
            })
        })
    }

    fn change_side(&mut self, site: usize) -> bool {
        let field = self.drafter.field;
        let em = field.scene.em;

        let (from, at) = self.find(site);
        Side::ALL.into_iter().filter(|&side| side != from).any(|side| {
            let seat = self.seat_on(site, side);
            let empty = self.margins[side as usize].seats.is_empty();
            let knee = if empty { side.edge(field.core) + 0.3 * em } else { self.margins[side as usize].knee };
            let run = (knee - side.out(seat.tip)) / em;
            let could_gain =
                self.may_move(site, side) && run >= SHORTEST_RUN && LENGTH * run < self.cost_of(site) + 1.0;
            let shifts: &[f64] =
                if self.trouble(site) > 3.0 * TROUBLE { &[0.0, 0.12, -0.12, 0.3, -0.3, 0.55, -0.55] } else { &[0.0] };
            could_gain
                && shifts.iter().any(|slope| {
                    let target = seat.target + slope * run * em;
                    let left = self.edited(from, |margin| _ = margin.seats.remove(at));
                    let joined = self.edited(side, |margin| {
                        margin.knee = knee;
                        insert(margin, Seat { target, along: target, ..seat });
                    });
                    self.attempt(vec![(from, left), (side, joined)])
                })
        })
    }

    /// Leaders that have moved may have freed a box that the solver had to give up.
    fn bring_inside(&mut self) {
        let sites: Vec<usize> = self.margins.iter().flat_map(|margin| &margin.seats).map(|seat| seat.site).collect();
        let offers = self.offers;
        for site in sites {
            let (side, at) = self.find(site);
            let mut margin = self.margins[side as usize].clone();
            margin.seats.remove(at);
            // An inside label is worth any loss of looks.
            let mut boxes = offers[site].open.iter().filter(|candidate| candidate.spot().is_some());
            if boxes.any(|candidate| {
                self.attempt_with(vec![(side, margin.clone())], Some((site, candidate)), FORBIDDEN / 100.0)
            }) {
                self.edit(side, |_| ());
            }
        }
    }
}

/// Two labels take each other's places.
fn trade(seats: &mut [Seat], a: usize, b: usize) {
    let (first, second) = (seats[a], seats[b]);
    seats[a] = Seat { target: first.target, along: first.along, ..second };
    seats[b] = Seat { target: second.target, along: second.along, ..first };
}

fn insert(margin: &mut Margin, seat: Seat) {
    let at = margin.seats.partition_point(|other| other.along < seat.target);
    margin.seats.insert(at, seat);
}
