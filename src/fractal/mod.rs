//! Mathematics with no screen.

pub mod chaos;
pub mod escape;
pub mod fate;
pub mod ifs;
pub mod inverse;
pub mod movie;
pub mod periodic;
pub mod ray;
pub mod view;

pub type Complex = num_complex::Complex64;

/// The point at a distance from 0 and an angle in radians.
pub fn polar(radius: f64, angle: f64) -> Complex {
    let (sin, cos) = libm::sincos(angle);
    Complex::new(radius * cos, radius * sin)
}
