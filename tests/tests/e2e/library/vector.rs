//! Enough of `vec3` to work out what the GPU should find.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vector(pub [f64; 3]);

impl Vector {
    pub const ZERO: Vector = Vector([0.0; 3]);

    pub fn of(numbers: &[f64]) -> Self {
        Vector([numbers[0], numbers[1], numbers[2]])
    }

    pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Vector(self.0.map(change))
    }

    pub fn zip(self, other: Self, join: impl Fn(f64, f64) -> f64) -> Self {
        Vector([0, 1, 2].map(|axis| join(self.0[axis], other.0[axis])))
    }

    /// With z = 0.
    pub fn flat(self) -> Self {
        Vector([self.0[0], self.0[1], 0.0])
    }

    pub fn dot(self, other: Self) -> f64 {
        self.zip(other, f64::mul).0.iter().sum()
    }

    pub fn cross(self, other: Self) -> Self {
        let ([a, b, c], [x, y, z]) = (self.0, other.0);
        Vector([b * z - c * y, c * x - a * z, a * y - b * x])
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn unit(self) -> Self {
        self * self.length().recip()
    }

    pub fn list(self) -> Vec<f64> {
        self.0.to_vec()
    }
}

impl Add for Vector {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        self.zip(other, f64::add)
    }
}

impl Sub for Vector {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.zip(other, f64::sub)
    }
}

impl Mul<f64> for Vector {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        self.map(|part| part * factor)
    }
}
