//! The numbers that flags take.

pub(crate) fn not_negative(text: &str) -> Result<f64, String> {
    let number = text.parse().ok().filter(|own| (0.0..=1e6).contains(own));
    number.ok_or_else(|| "expected a number from 0 to a million".to_owned())
}

pub(crate) fn positive(text: &str) -> Result<f64, String> {
    let number = not_negative(text).ok().filter(|&own| own > 0.0);
    number.ok_or_else(|| "expected a number above 0, up to a million".to_owned())
}
