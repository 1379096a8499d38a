//! Multiples of a point on `y^2 = x^3 + a x + b`, in Jacobian coordinates.
//!
//! The formulas treat no special case. Where one arises modulo a prime factor of N, that prime
//! divides z from then on. A result with z prime to N is therefore right modulo every factor of N,
//! which is what a proof needs while N is not known to be prime.

use crate::arith::wide::Wide;
use crate::arith::{Ring, Stop, Stopped, poll_interval};
use num_bigint::BigUint;

type Elem = Vec<u64>;

/// The point `(x/z^2, y/z^3)`.
#[derive(Clone)]
pub(super) struct Point {
    pub(super) x: Elem,
    pub(super) y: Elem,
    pub(super) z: Elem,
}

pub(super) struct Curve<'a> {
    ring: &'a Wide<'a>,
    a: Elem,
    scratch: [Elem; 4],
}

impl<'a> Curve<'a> {
    pub(super) fn new(ring: &'a Wide<'a>, a: &BigUint) -> Self {
        let a = ring.encode(a);
        Self { ring, scratch: std::array::from_fn(|_| a.clone()), a }
    }

    /// Doubles `p` so many times, keeping `w = a z^4` along (Cohen, Miyaji and Ono).
    fn double(&mut self, Point { x, y, z }: &mut Point, times: u64) {
        let (r, [w, m, s, t]) = (self.ring, &mut self.scratch);
        w.copy_from_slice(z);
        r.square_times(w, 2);
        r.mul(w, &self.a);
        for left in (0..times).rev() {
            t.copy_from_slice(y);
            r.add(t, y);
            r.mul(z, t);
            r.mul(y, t); // 2 y^2
            t.copy_from_slice(y);
            r.add(t, y);
            s.copy_from_slice(x);
            r.square(x);
            r.mul(s, t); // 4 x y^2
            r.mul(t, y); // 8 y^4
            m.copy_from_slice(w);
            (0..3).for_each(|_| r.add(m, x));
            x.copy_from_slice(m);
            r.square(x);
            if left > 0 {
                r.mul(w, t);
                y.copy_from_slice(w);
                r.add(w, y);
            }
            (0..2).for_each(|_| r.sub(x, s));
            r.sub(s, x);
            r.mul(s, m);
            r.sub(s, t);
            std::mem::swap(y, s);
        }
    }

    fn add(&mut self, Point { x, y, z }: &mut Point, other: &Point) {
        let (r, [h, slope, s, t]) = (self.ring, &mut self.scratch);
        // Both points over a common denominator.
        t.copy_from_slice(&other.z);
        r.square(t);
        r.mul(x, t);
        r.mul(t, &other.z);
        r.mul(y, t);
        h.copy_from_slice(z);
        r.square(h);
        slope.copy_from_slice(h);
        r.mul(h, &other.x);
        r.mul(slope, z);
        r.mul(slope, &other.y);
        r.sub(h, x);
        r.sub(slope, y);
        r.mul(z, &other.z);
        r.mul(z, h);
        s.copy_from_slice(h);
        r.square(s);
        r.mul(h, s); // h^3
        r.mul(s, x); // x h^2
        x.copy_from_slice(slope);
        r.square(x);
        r.sub(x, h);
        (0..2).for_each(|_| r.sub(x, s));
        r.mul(h, y);
        r.sub(s, x);
        r.mul(s, slope);
        r.sub(s, h);
        std::mem::swap(y, s);
    }

    /// `k p` for `k >= 1`, by sliding windows. No special case arises if p's order exceeds k.
    pub(super) fn multiple(&mut self, p: &Point, k: &BigUint, stop: Stop) -> Result<Point, Stopped> {
        let width = u64::from(k.bits().ilog2()).saturating_sub(4).clamp(1, 6);
        let (mut odd_multiples, mut twice) = (vec![p.clone()], p.clone());
        self.double(&mut twice, 1);
        for i in 1..1 << (width - 1) {
            if stop() {
                return Err(Stopped);
            }
            odd_multiples.push(odd_multiples[i - 1].clone());
            self.add(&mut odd_multiples[i], &twice);
        }
        // The window that ends below bit `left`: its lowest bit and its value, which is odd or zero.
        let window = |left: u64| {
            let reach = left.saturating_sub(16);
            let Some(top) = (reach..left).rev().find(|&i| k.bit(i)) else { return (reach, 0) };
            let low = ((top + 1).saturating_sub(width)..top).find(|&i| k.bit(i)).unwrap_or(top);
            (low, (low..=top).rev().fold(0, |value, i| 2 * value + usize::from(k.bit(i))))
        };
        let (mut left, value) = window(k.bits());
        let mut result = odd_multiples[value / 2].clone();
        let interval = poll_interval(self.ring.modulus().bits()) / 16 + 1;
        while left > 0 {
            let (low, value) = window(left);
            self.double(&mut result, left - low);
            if value != 0 {
                self.add(&mut result, &odd_multiples[value / 2]);
            }
            if left / interval != low / interval && stop() {
                return Err(Stopped);
            }
            left = low;
        }
        Ok(result)
    }
}
