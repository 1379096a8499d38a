//! Bounds and curve counts by the size of the factor.
//!
//! The order of one of Suyama's curves is about as often smooth as a random number 23.4 times
//! smaller, and Dickman's function says how often that is. The bounds make the cost of a curve,
//! divided by that chance, least; the minimum is so flat that round numbers do. The test below
//! repeats the calculation.

/// The curves that find a prime near `10^(digits - 1/2)` with probability `1 - 1/e` or more. The
/// count is a multiple of the lanes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    pub(super) digits: u32,
    pub(super) b1: u64,
    pub(super) b2: u64,
    pub(super) curves: u64,
}

const fn row(digits: u32, b1: u64, b2: u64, curves: u64) -> Row {
    Row { digits, b1, b2, curves }
}

pub(super) const TABLE: [Row; 16] = [
    row(6, 20, 600, 8),
    row(8, 50, 2_500, 8),
    row(10, 200, 10_000, 8),
    row(12, 400, 25_000, 16),
    row(15, 1_500, 100_000, 32),
    row(18, 5_000, 400_000, 64),
    row(20, 10_000, 800_000, 96),
    row(22, 20_000, 1_600_000, 144),
    row(25, 50_000, 4_000_000, 272),
    row(30, 250_000, 20_000_000, 640),
    row(35, 1_000_000, 100_000_000, 1_520),
    row(40, 3_000_000, 300_000_000, 4_400),
    row(45, 11_000_000, 1_100_000_000, 9_360),
    row(50, 40_000_000, 4_000_000_000, 18_240),
    row(55, 110_000_000, 11_000_000_000, 43_040),
    row(60, 300_000_000, 30_000_000_000, 96_000),
];

#[cfg(test)]
mod tests {
    use super::*;

    const STEPS: usize = 200;

    /// Dickman's function, from `u rho(u) =` its integral over the unit interval below u.
    fn dickman() -> impl Fn(f64) -> f64 {
        let mut values = vec![1.0; STEPS + 1];
        for i in STEPS + 1..12 * STEPS {
            let trapezoids = values[i - STEPS] / 2.0 + values[i - STEPS + 1..].iter().sum::<f64>();
            values.push(trapezoids / (i as f64 - 0.5));
        }
        move |u| values[(u * STEPS as f64).round() as usize]
    }

    #[test]
    fn rows_follow_from_dickmans_function() {
        let rho = dickman();
        assert!((rho(2.0) - (1.0 - 2f64.ln())).abs() < 1e-4);
        for Row { digits, b1, b2, curves } in TABLE {
            let order = (f64::from(digits) - 0.5) * 10f64.ln() - 23.4f64.ln();
            let expected_curves = |b1: f64, b2: f64| {
                // The largest prime is e^t with probability dt/t, and the rest must be smooth.
                let dt = (b2 / b1).ln() / 100.0;
                let logs = (0..100).map(|i| b1.ln() + (f64::from(i) + 0.5) * dt);
                1.0 / (rho(order / b1.ln()) + logs.map(|t| dt / t * rho((order - t) / b1.ln())).sum::<f64>())
            };
            let (b1, b2) = (b1 as f64, b2 as f64);
            let expected = expected_curves(b1, b2);
            assert!(
                (0.97 * expected..1.03 * expected + 16.0).contains(&(curves as f64)),
                "{digits}: {expected}"
            );
            // In multiplications, as measured.
            let cost = |b1: f64, b2: f64| {
                (350.0 + 13.0 * b1 + 0.9 * b2 / (b2.ln() - 1.0) + 6.0 * b2.sqrt()) * expected_curves(b1, b2)
            };
            for (x, y) in [(2.0, 2.0), (0.5, 0.5), (1.0, 2.0), (1.0, 0.5)] {
                assert!(digits < 10 || cost(b1, b2) < 1.03 * cost(x * b1, y * b2), "{digits}: {x}, {y}");
            }
        }
    }
}
