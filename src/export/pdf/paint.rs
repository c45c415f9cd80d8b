//! Outlines, fills and strokes, from usvg's types to krilla's.

use std::ops::Range;

use krilla::color::rgb;
use krilla::geom::{Path, PathBuilder, Rect};
use krilla::num::NormalizedF32;
use krilla::paint::{
    Fill, FillRule, LineCap, LineJoin, LinearGradient, Paint, Pattern, RadialGradient, SpreadMethod, Stop, Stroke,
    StrokeDash,
};
use krilla::surface::Surface;
use kurbo::{Point, Rect as Bounds};
use usvg::tiny_skia_path::{self, PathSegment};

use super::{Painter, transform};
use crate::read::affine;

const MOST_PERIODS: f64 = 2000.0;

pub(super) fn share(value: f32) -> NormalizedF32 {
    NormalizedF32::new(value).unwrap_or(NormalizedF32::ONE)
}

pub(super) fn rule(rule: usvg::FillRule) -> FillRule {
    if rule == usvg::FillRule::EvenOdd { FillRule::EvenOdd } else { FillRule::NonZero }
}

pub(super) fn rectangle(x: f32, y: f32, width: f32, height: f32) -> Option<Path> {
    let mut builder = PathBuilder::new();
    builder.push_rect(Rect::from_xywh(x, y, width, height)?);
    builder.finish()
}

pub(super) fn outline(path: &tiny_skia_path::Path) -> Option<Path> {
    let mut builder = PathBuilder::new();
    for segment in path.segments() {
        match segment {
            PathSegment::MoveTo(to) => builder.move_to(to.x, to.y),
            PathSegment::LineTo(to) => builder.line_to(to.x, to.y),
            PathSegment::QuadTo(a, to) => builder.quad_to(a.x, a.y, to.x, to.y),
            PathSegment::CubicTo(a, b, to) => builder.cubic_to(a.x, a.y, b.x, b.y, to.x, to.y),
            PathSegment::Close => builder.close(),
        }
    }
    builder.finish()
}

fn color(it: usvg::Color) -> rgb::Color {
    rgb::Color::new(it.red, it.green, it.blue)
}

/// The stops of a gradient over `periods`, in which its own run from 0 to 1. PDF has no gradient that repeats.
fn stops(gradient: &usvg::BaseGradient, periods: &Range<i32>) -> Vec<Stop> {
    let mut all = Vec::new();
    for period in periods.clone() {
        let is_reversed = gradient.spread_method() == usvg::SpreadMethod::Reflect && period % 2 != 0;
        let mut own: Vec<_> = gradient.stops().iter().map(|stop| (stop.offset().get(), stop)).collect();
        let ends = own.first().map(|it| (0.0, it.1)).into_iter().chain(own.last().map(|it| (1.0, it.1)));
        own.extend(ends.filter(|end| own.iter().all(|it| it.0 != end.0)).collect::<Vec<_>>());
        own.sort_by(|a, b| a.0.total_cmp(&b.0));
        if is_reversed {
            own = own.into_iter().rev().map(|(offset, stop)| (1.0 - offset, stop)).collect();
        }
        all.extend(own.into_iter().map(|(offset, stop)| Stop {
            offset: share(((period - periods.start) as f32 + offset) / periods.len() as f32),
            color: color(stop.color()).into(),
            opacity: share(stop.opacity().get()),
        }));
    }
    all
}

impl Painter<'_> {
    /// Those that cover `bounds`, where `at` says how far along the gradient a point of its own space is.
    fn periods(&mut self, gradient: &usvg::BaseGradient, bounds: Bounds, at: impl Fn(Point) -> f64) -> Range<i32> {
        if gradient.spread_method() == usvg::SpreadMethod::Pad {
            return 0..1;
        }
        let Bounds { x0, y0, x1, y1 } = bounds;
        let corners = [(x0, y0), (x1, y0), (x0, y1), (x1, y1)].map(Point::from);
        let along = corners.map(|corner| at(affine(gradient.transform()).inverse() * corner));
        let (first, last) = (along.into_iter().fold(0.0, f64::min), along.into_iter().fold(1.0, f64::max));
        if last - first > MOST_PERIODS {
            self.failure.get_or_insert(format!("a gradient repeats more than {MOST_PERIODS} times"));
            return 0..1;
        }
        first.floor() as i32..last.ceil() as i32
    }

    fn paint(&mut self, paint: &usvg::Paint, bounds: Bounds, surface: &mut Surface) -> Paint {
        let (point, spread_method) = (|x: f32, y: f32| Point::new(x.into(), y.into()), SpreadMethod::Pad);
        match paint {
            usvg::Paint::Color(own) => color(*own).into(),
            usvg::Paint::LinearGradient(it) => {
                let (from, to) = (point(it.x1(), it.y1()), point(it.x2(), it.y2()));
                let periods = self.periods(it, bounds, |at| (at - from).dot(to - from) / (to - from).hypot2());
                let ends = [periods.start, periods.end].map(|period| from.lerp(to, period.into()));
                let [(x1, y1), (x2, y2)] = ends.map(|end| (end.x as f32, end.y as f32));
                let (stops, transform) = (stops(it, &periods), transform(it.transform()));
                LinearGradient { x1, y1, x2, y2, transform, spread_method, stops, anti_alias: false }.into()
            }
            usvg::Paint::RadialGradient(it) => {
                let (fx, fy, fr) = (it.fx(), it.fy(), it.fr().get());
                let (focus, centre, widening) = (point(fx, fy), point(it.cx(), it.cy()), it.r().get() - fr);
                // On the side of the focus the circles lie closest.
                let step = (f64::from(widening) - focus.distance(centre)).max(f64::from(widening) / 20.0);
                let periods = self.periods(it, bounds, |at| (at.distance(focus) / step).max(0.0));
                let last = focus.lerp(centre, periods.end.into());
                let (cx, cy, cr) = (last.x as f32, last.y as f32, fr + widening * periods.end as f32);
                let (stops, transform) = (stops(it, &periods), transform(it.transform()));
                RadialGradient { fx, fy, fr, cx, cy, cr, transform, spread_method, stops, anti_alias: false }.into()
            }
            usvg::Paint::Pattern(it) => Pattern {
                stream: self.stream(it.root(), usvg::Transform::identity(), surface),
                transform: transform(it.transform().pre_translate(it.rect().x(), it.rect().y())),
                width: it.rect().width(),
                height: it.rect().height(),
            }
            .into(),
        }
    }

    pub(super) fn fill(&mut self, fill: &usvg::Fill, bounds: Bounds, surface: &mut Surface) -> Fill {
        Fill {
            paint: self.paint(fill.paint(), bounds, surface),
            opacity: share(fill.opacity().get()),
            rule: rule(fill.rule()),
        }
    }

    pub(super) fn stroke(&mut self, stroke: &usvg::Stroke, bounds: Bounds, surface: &mut Surface) -> Stroke {
        Stroke {
            paint: self.paint(stroke.paint(), bounds, surface),
            width: stroke.width().get(),
            miter_limit: stroke.miterlimit().get(),
            line_cap: match stroke.linecap() {
                usvg::LineCap::Butt => LineCap::Butt,
                usvg::LineCap::Round => LineCap::Round,
                usvg::LineCap::Square => LineCap::Square,
            },
            line_join: match stroke.linejoin() {
                usvg::LineJoin::Miter | usvg::LineJoin::MiterClip => LineJoin::Miter,
                usvg::LineJoin::Round => LineJoin::Round,
                usvg::LineJoin::Bevel => LineJoin::Bevel,
            },
            opacity: share(stroke.opacity().get()),
            dash: stroke.dasharray().map(|dashes| StrokeDash { array: dashes.to_vec(), offset: stroke.dashoffset() }),
        }
    }
}
