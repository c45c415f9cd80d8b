//! The line that a stack's labels stand on: straight, diagonal or curved.

/// `out` as a polynomial in `along`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rail {
    middle: f64,
    coefficients: [f64; 3],
}

impl Rail {
    pub fn straight(out: f64) -> Self {
        Self { middle: 0.0, coefficients: [out, 0.0, 0.0] }
    }

    pub fn at(&self, along: f64) -> f64 {
        let ([level, tilt, bend], offset) = (self.coefficients, along - self.middle);
        level + offset * (tilt + offset * bend)
    }

    /// The polynomial of this degree that is nearest to the points, each an `along` and an `out`, moved
    /// outward until it has none beyond it.
    pub fn around(points: &[(f64, f64)], degree: usize) -> Self {
        let count = points.len() as f64;
        let middle = points.iter().map(|point| point.0).sum::<f64>() / count;
        let sum =
            |term: &dyn Fn(f64, f64) -> f64| points.iter().map(|&(along, out)| term(along - middle, out)).sum::<f64>();
        let (mut tilt, mut bend, spread) = (0.0, 0.0, sum(&|x, _| x * x));
        if degree >= 1 && spread > 0.0 {
            tilt = sum(&|x, y| x * y) / spread;
        }
        if degree >= 2 && spread > 0.0 && points.len() > 3 {
            // Least squares in orthogonal terms: the square, less what the constant and the line hold of it.
            let skew = sum(&|x, _| x * x * x) / spread;
            let square = |x: f64| x * x - skew * x - spread / count;
            bend = sum(&|x, y| square(x) * y) / sum(&|x, _| square(x).powi(2)).max(f64::MIN_POSITIVE);
            tilt -= bend * skew;
        }
        let through_zero = Self { middle, coefficients: [0.0, tilt, bend] };
        let level = points.iter().map(|&(along, out)| out - through_zero.at(along)).fold(f64::NEG_INFINITY, f64::max);
        Self { middle, coefficients: [level, tilt, bend] }
    }
}

#[cfg(test)]
mod tests {
    use super::Rail;

    #[test]
    fn a_rail_follows_a_curve_and_has_nothing_beyond_it() {
        let points = [0.0, 1.0, 2.5, 3.0, 7.0].map(|x: f64| (x, 5.0 + 2.0 * x - 0.5 * x * x));
        assert!(points.iter().all(|&(x, y)| (Rail::around(&points, 2).at(x) - y).abs() < 1e-9));
        assert!(points.iter().all(|&(x, y)| Rail::around(&points, 1).at(x) >= y - 1e-9));
        assert_eq!(Rail::around(&points, 0).at(99.0), 6.875);
    }
}
