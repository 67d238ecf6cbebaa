//! Unit vectors from the Hammersley sequence, as Rehman and Mandic (2010) lay them.
//!
//! For i = 1…K, u₁ = (i + ½)/K and u_j is the radical inverse of i in the
//! (j − 1)th prime.

use std::f64::consts::{PI, TAU};

/// `count` directions in a space of `variables` dimensions; one, on a line.
pub(super) fn directions(variables: usize, count: usize) -> Vec<Vec<f64>> {
    let is_prime = |n: &usize| (2..=n.isqrt()).all(|factor| !n.is_multiple_of(factor));
    let primes: Vec<usize> = (2..).filter(is_prime).take(variables - 1).collect();
    let direction = |i: usize| {
        let first = 2.0 * (i as f64 + 0.5) / count as f64 - 1.0;
        match variables {
            1 => vec![1.0],
            // Opposite directions give the same envelopes, so half a turn has them all.
            2 => {
                let angle = PI * (i - 1) as f64 / count as f64;
                vec![angle.cos(), angle.sin()]
            }
            3 => {
                let z = first.clamp(-1.0, 1.0);
                let (radius, angle) = ((1.0 - z * z).sqrt(), TAU * radical_inverse(i, 2));
                vec![radius * angle.cos(), radius * angle.sin(), z]
            }
            _ => {
                let mut point = vec![first];
                point.extend(
                    primes
                        .iter()
                        .map(|&prime| 2.0 * radical_inverse(i, prime) - 1.0),
                );
                point[variables - 1] = point[variables - 1].abs();
                let norm = point.iter().map(|x| x * x).sum::<f64>().sqrt();
                point.iter().map(|x| x / norm).collect()
            }
        }
    };
    (1..=if variables == 1 { 1 } else { count })
        .map(direction)
        .collect()
}

/// The digits of `i`, reflected about the point.
fn radical_inverse(mut i: usize, base: usize) -> f64 {
    let (mut inverse, mut place) = (0.0, 1.0);
    while i > 0 {
        place /= base as f64;
        inverse += (i % base) as f64 * place;
        i /= base;
    }
    inverse
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn first_directions_are_those_of_the_authors() {
        for expected in [
            &[-0.302577, 0.0, -0.953125][..],
            &[-0.811484, 0.0, -0.283798, 0.510836],
        ] {
            let first = &directions(expected.len(), 64)[0];
            assert!(
                first
                    .iter()
                    .zip(expected)
                    .all(|(a, b)| (a - b).abs() < 1e-6),
                "{first:?}"
            );
        }
    }

    #[test]
    fn all_have_unit_length() {
        for direction in (1..20).flat_map(|variables| directions(variables, 64)) {
            assert!((direction.iter().map(|x| x * x).sum::<f64>() - 1.0).abs() < 1e-14);
        }
    }
}
