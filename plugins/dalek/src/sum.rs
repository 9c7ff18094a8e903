//! Chooses the routine of curve25519-dalek that computes a linear combination.

use curve25519_dalek::traits::{MultiscalarMul, VartimeMultiscalarMul};
use curve25519_dalek::{RistrettoPoint, Scalar};

use crate::element::Element;

/// Takes a time that does not depend on the scalars.
pub fn secret(scalars: &[Scalar], elements: &[&Element]) -> Element {
    let halves: Vec<_> = scalars.iter().map(Scalar::div_by_2).collect();
    let points = elements.iter().map(|element| element.point());
    Element::twice(
        from_tables(&halves, elements)
            .unwrap_or_else(|| RistrettoPoint::multiscalar_mul(&halves, points)),
    )
}

pub fn public(scalars: &[Scalar], elements: &[&Element]) -> Element {
    let points = elements.iter().map(|element| element.point());
    Element::new(RistrettoPoint::vartime_multiscalar_mul(scalars, points))
}

/// One term without a table makes doublings necessary, and then the others may as well share them.
fn from_tables(scalars: &[Scalar], elements: &[&Element]) -> Option<RistrettoPoint> {
    if elements.len() > most_terms_for_tables() || !elements.iter().all(|e| e.is_precomputed()) {
        return None;
    }
    // Ask every element before giving up on any, so that each use is counted.
    let tables: Vec<_> = elements.iter().filter_map(|e| e.table()).collect();
    (tables.len() == scalars.len())
        .then(|| tables.into_iter().zip(scalars).map(|(t, s)| t * s).sum())
}

/// Tables need no doublings, but only Straus's method is vectorised. These are the measured points
/// at which it overtakes them: with IFMA it is faster even for a single term.
fn most_terms_for_tables() -> usize {
    #[cfg(curve25519_dalek_backend = "avx512")]
    if is_x86_feature_detected!("avx512ifma") && is_x86_feature_detected!("avx512vl") {
        return 0;
    }
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        return 2;
    }
    usize::MAX
}
