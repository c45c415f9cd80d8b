//! Tests of what the public API does not show: the sweep, convex frames, pins, and the check itself.

use fastrand::Rng;
use kurbo::{Point, Rect, Vec2};

use super::check::check;
use super::direction::{afresh, sweep};
use super::*;

fn random_problem(rng: &mut Rng, on_grid: bool) -> Problem {
    let mut problem = Problem::new([0.0, 0.0, 100.0, 100.0]);
    let number = |rng: &mut Rng, low: u32, high: u32| {
        if on_grid {
            f64::from(rng.u32(low / 10..=high / 10) * 10)
        } else {
            f64::from(low) + rng.f64() * f64::from(high - low)
        }
    };
    for _ in 0..rng.usize(2..8) {
        let mut anchor =
            Anchor::new([number(rng, 20, 80), number(rng, 20, 80)], [number(rng, 10, 30), number(rng, 10, 20)]);
        anchor.priority = f64::from(rng.u8(1..3));
        problem.anchors.push(anchor);
    }
    for _ in 0..rng.usize(0..3) {
        let [x, y] = [number(rng, 0, 90), number(rng, 0, 90)];
        let mut obstacle = Obstacle::new(vec![[x, y], [x + number(rng, 10, 20), y], [x, y + number(rng, 10, 20)]]);
        (obstacle.bars_labels, obstacle.bars_leaders) = [(true, true), (true, false), (false, true)][rng.usize(..3)];
        problem.obstacles.push(obstacle);
    }
    problem.positions.truncate([1, 1, 2, 8][rng.usize(..4)]);
    problem.strict = rng.bool();
    problem
}

#[test]
fn each_interval_of_the_sweep_equals_a_fresh_solve() {
    let (mut compared, mut impossible) = (0, 0);
    for seed in 0..240 {
        let mut rng = Rng::with_seed(seed);
        let problem = random_problem(&mut rng, seed % 3 == 0);
        let instance = api::instance(&problem);
        let space = CandidateSpace::new(&instance);
        let sweep = sweep(&space);
        assert!(sweep.exact);
        assert_eq!((sweep.intervals[0].from, sweep.intervals[sweep.intervals.len() - 1].to), (0.0, 360.0));
        assert!(sweep.intervals.windows(2).all(|pair| pair[0].to == pair[1].from));
        for interval in &sweep.intervals {
            for _ in 0..4 {
                let angle = interval.from + (0.02 + 0.96 * rng.f64()) * (interval.to - interval.from);
                assert_eq!(interval.value, afresh(&space, angle), "seed {seed}, {angle}° in {interval:?}");
                compared += 1;
                impossible += usize::from(interval.value.is_none());
            }
        }
        // Drawings on a grid can do better at an exact angle than on either side of it.
        let best = afresh(&space, sweep.best);
        for angle in (0..24).map(|step| 15.0 * f64::from(step)) {
            assert!(afresh(&space, angle) <= best, "seed {seed}: {angle}° beats {}°", sweep.best);
        }
    }
    assert!(compared > 2000 && impossible > 100, "{compared} compared, {impossible} impossible");
}

/// The highest priority of boxes that do not overlap, one or none for each anchor, by trying them all.
fn most_inside(space: &CandidateSpace, site: usize, taken: &mut Vec<Rect>) -> f64 {
    let Some(offer) = space.spots.get(site) else { return 0.0 };
    let mut most = most_inside(space, site + 1, taken);
    for rect in offer.open.iter().filter_map(|candidate| Some(candidate.spot()?.against_boxes())) {
        if taken.iter().all(|other| other.intersect(rect).size().min_side() < 1e-6) {
            taken.push(rect);
            most = most.max(space.instance.sites[site].priority + most_inside(space, site + 1, taken));
            taken.pop();
        }
    }
    most
}

#[test]
fn the_bound_for_free_leaders_is_the_optimum_of_the_boxes_alone() {
    let (mut exact, mut crowded) = (0, 0);
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let problem = Problem { strict: false, obstacles: Vec::new(), ..random_problem(&mut rng, false) };
        let optimum = most_inside(&CandidateSpace::new(&api::instance(&problem)), 0, &mut Vec::new());
        let bound = |effort: f64| layout(&Problem { effort, ..problem.clone() }).unwrap().bound;
        assert!(bound(0.001) >= optimum, "seed {seed}");
        exact += usize::from(bound(0.05) == optimum);
        crowded += usize::from(optimum < problem.anchors.iter().map(|anchor| anchor.priority).sum());
    }
    assert!(exact == 300 && crowded > 100, "{exact} exact, {crowded} crowded");
}

#[test]
fn margins_are_valid_for_any_convex_frame_at_any_angle() {
    let mut solved = 0;
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let corners = (0..rng.usize(3..9))
            .map(|_| Point::new(50.0, 50.0) + 50.0 * Vec2::from_angle(rng.f64() * std::f64::consts::TAU))
            .collect();
        let Some(frame) = Frame::hull(corners) else { continue };
        let mut problem = Problem::new([0.0, 0.0, 100.0, 100.0]);
        let points = (0..60)
            .map(|_| [100.0 * rng.f64(), 100.0 * rng.f64()])
            .filter(|&[x, y]| frame.holds(Point::new(x, y), 0.0));
        problem.anchors = points.take(12).map(|point| Anchor::new(point, [30.0, 8.0])).collect();
        problem.angles = (0..rng.usize(0..4)).map(|_| 360.0 * rng.f64()).collect();
        (problem.strict, problem.callouts, problem.effort) = (seed % 2 == 0, seed % 4 == 1, 0.05);
        let instance = Instance {
            artwork: Some(frame.bounds()),
            marked_frame: Some(frame.bounds()),
            frame,
            ..api::instance(&problem)
        };
        // `lay_out` fails on a layout that breaks a rule.
        let labeling =
            lay_out(&instance, Extras::default()).unwrap_or_else(|failure| panic!("seed {seed}: {failure:?}"));
        solved += labeling.labels.len() - labeling.inside();
    }
    assert!(solved > 1500, "only {solved} margin labels were routed");
}

#[test]
fn pins_hold_or_are_refused() {
    let mut held = 0;
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let mut instance = api::instance(&Problem {
            strict: false,
            effort: 0.05,
            callouts: seed % 3 > 0,
            ..random_problem(&mut rng, false)
        });
        let pins: Vec<Pin> = Pin::all().collect();
        instance.sites.iter_mut().for_each(|site| site.pin = (rng.u8(..3) == 0).then(|| pins[rng.usize(..pins.len())]));
        let labeling = match lay_out(&instance, Extras::default()) {
            Ok(labeling) => labeling,
            Err(Failure::Impasse(_)) => continue,
            Err(failure) => panic!("seed {seed}: {failure:?}"),
        };
        for (pin, label) in
            instance.sites.iter().zip(&labeling.labels).filter_map(|(site, label)| Some((site.pin?, label)))
        {
            let holds = match (pin, label.home) {
                (Pin::At(asked), Home::Inside(position)) => asked == position,
                (Pin::Side(asked), Home::Margin(side)) => asked == side,
                _ => pin == if label.is_inside() { Pin::Inside } else { Pin::Margin },
            };
            assert!(holds, "seed {seed}: {pin:?} became {:?}", label.home);
            held += 1;
        }
    }
    assert!(held > 200, "only {held} pins held");
}

#[test]
fn the_check_finds_each_kind_of_fault() {
    let inside = |x: f64, y: f64| {
        Placement::inside(Point::new(x, y), Position::NorthEast, (0, Rect::new(x, y - 10.0, x + 20.0, y)))
    };
    let to_left = |x: f64, y: f64, end: Point, home: Home| {
        Placement::led(
            Point::new(x, y),
            [end],
            home,
            (0, Rect::new(end.x - 21.0, end.y - 5.0, end.x - 1.0, end.y + 5.0)),
            0.0,
        )
    };
    let led = |x: f64, y: f64, to: f64| to_left(x, y, Point::new(-4.0, to), Home::Margin(Side::Left));
    let callout = |x: f64, y: f64| to_left(x, y, Point::new(x - 10.0, y), Home::Callout(Side::Left));
    let mut detached = led(50.0, 50.0, 50.0);
    detached.rect = Rect::new(-90.0, 0.0, -70.0, 10.0);
    let mut problem = Problem::new([0.0, 0.0, 100.0, 100.0]);
    problem.anchors = vec![Anchor::new([0.0; 2], [20.0, 10.0]); 3];
    problem.obstacles = vec![Obstacle::new(vec![[60.0, 70.0], [95.0, 70.0], [95.0, 95.0], [60.0, 95.0]])];
    let instance = api::instance(&problem);
    let cases = [
        (vec![inside(10.0, 20.0), inside(30.0, 20.0), led(60.0, 10.0, 10.0)], vec![]),
        (vec![inside(90.0, 20.0)], vec![Fault::OutsideFrame(0)]),
        (vec![inside(10.0, 20.0), inside(20.0, 25.0)], vec![Fault::Overlap(0, 1)]),
        (vec![inside(10.0, 20.0), led(60.0, 15.0, 15.0)], vec![Fault::LeaderThroughLabel { label: 1, other: 0 }]),
        (vec![inside(10.0, 20.0), led(60.0, 20.0, 20.0)], vec![Fault::LeaderThroughAnchor { label: 1, other: 0 }]),
        (vec![led(50.0, 10.0, 40.0), led(50.0, 40.0, 10.0)], vec![Fault::Crossing(0, 1)]),
        (vec![inside(65.0, 90.0)], vec![Fault::LabelOnObstacle { label: 0, obstacle: 0 }]),
        (vec![inside(50.0, 75.0)], vec![Fault::LabelOnObstacle { label: 0, obstacle: 0 }]),
        (vec![led(99.0, 80.0, 80.0)], vec![Fault::LeaderOnObstacle { label: 0, obstacle: 0 }]),
        (vec![led(70.0, 80.0, 80.0)], vec![]),
        (vec![detached], vec![Fault::Detached(0)]),
        (vec![callout(50.0, 50.0), callout(50.0, 30.0)], vec![]),
        (vec![callout(50.0, 50.0), callout(50.0, 55.0)], vec![Fault::Overlap(0, 1)]),
        (vec![callout(50.0, 50.0), led(60.0, 53.0, 53.0)], vec![Fault::LeaderThroughLabel { label: 1, other: 0 }]),
        (vec![callout(99.0, 68.0)], vec![Fault::LabelOnObstacle { label: 0, obstacle: 0 }]),
        (vec![to_left(50.0, 50.0, Point::new(40.0, 50.0), Home::Margin(Side::Left))], vec![Fault::Misplaced(0)]),
        (
            vec![inside(10.0, 20.0), inside(20.0, 15.0)],
            vec![Fault::CoversAnchor { label: 0, other: 1 }, Fault::Overlap(0, 1)],
        ),
    ];
    for (labels, expected) in cases {
        assert_eq!(check(&instance, &Arranged::apart(labels.to_vec())), expected, "{labels:?}");
    }
    let without_callouts = api::instance(&Problem { callouts: false, ..problem });
    assert_eq!(check(&without_callouts, &Arranged::apart(vec![callout(50.0, 50.0)])), [Fault::Misplaced(0)]);
}

#[test]
fn the_check_holds_a_label_to_its_side_and_out_of_other_panels() {
    let mut problem = Problem::new([0.0, 0.0, 100.0, 100.0]);
    problem.anchors = vec![Anchor::new([40.0, 50.0], [20.0, 10.0])];
    let label = Placement::inside(Point::new(40.0, 50.0), Position::NorthEast, (0, Rect::new(40.0, 40.0, 60.0, 50.0)));
    let faults = |kept_side: Option<Side>, panels: &[Rect]| {
        let mut instance = Instance { panels: panels.to_vec(), ..api::instance(&problem) };
        (instance.sites[0].kept_side, instance.sites[0].panel) = (kept_side, panels.first().map(|_| 0));
        check(&instance, &Arranged::apart(vec![label]))
    };
    for (side, is_kept) in [(Side::Left, false), (Side::Right, true), (Side::Top, true), (Side::Bottom, false)] {
        assert_eq!(faults(Some(side), &[]), if is_kept { vec![] } else { vec![Fault::Misplaced(0)] }, "{side:?}");
    }
    let own = Rect::new(10.0, 10.0, 45.0, 90.0);
    assert_eq!(faults(None, &[own, Rect::new(55.0, 10.0, 90.0, 90.0)]), [Fault::InOtherPanel(0)]);
    assert_eq!(faults(None, &[own, Rect::new(60.0, 10.0, 90.0, 90.0)]), []);
    assert_eq!(faults(None, &[own, Rect::new(5.0, 5.0, 95.0, 95.0)]), []);
}

#[test]
fn the_check_and_the_footprints_agree_on_turned_labels() {
    let (mut meeting, mut only_bounds) = (0, 0);
    for seed in 0..2000 {
        let (mut rng, mut problem) = (Rng::with_seed(seed), Problem::new([-100.0, -100.0, 300.0, 300.0]));
        problem.anchors = [-90.0, 190.0].map(|x| Anchor::new([x, -90.0], [50.0, 10.0])).into();
        let (mut instance, mut labels) = (api::instance(&problem), Vec::new());
        for site in &mut instance.sites {
            let tilt = Tilt::new(
                site.sizes[0],
                180.0 * rng.f64() - 90.0,
                if seed % 2 == 0 { 0.0 } else { 10.0 * rng.f64() - 5.0 },
            );
            let rect = Rect::from_center_size((60.0 * rng.f64(), 60.0 * rng.f64()), tilt.upright);
            labels.push(Placement::inside(site.point, Position::North, (site.add_form_along(tilt), rect)));
        }
        let [a, b] = [0, 1].map(|site| instance.sites[site].footprint(1, labels[site].rect));
        let (overlap, is_fault) =
            (a.overlaps(&b, 1e-6), check(&instance, &Arranged::apart(labels)).contains(&Fault::Overlap(0, 1)));
        // A chain of boxes is a little larger than the bend that it covers.
        assert!(overlap == is_fault || overlap && seed % 2 == 1, "seed {seed}");
        meeting += usize::from(is_fault);
        only_bounds += usize::from(!overlap && a.bounds.overlaps(b.bounds));
    }
    assert!(meeting > 300 && only_bounds > 300, "{meeting} meet, {only_bounds} only by their bounds");
}
