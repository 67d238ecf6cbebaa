//! The reference epoch of França et al. (2018). These need `EPICYCLE_DATA`.

use epicycle_fractal::{Conventional, Dfa, Higuchi, Method, Scales, Settings, Sigmoid};

use crate::{assert_near, spectrum, unfiltered};

fn rows(name: &str) -> Vec<(f64, f64)> {
    let folder = std::env::var("EPICYCLE_DATA").expect("EPICYCLE_DATA names the real data");
    let text = std::fs::read_to_string(format!("{folder}/multifractal/{name}")).unwrap();
    let pairs = text.lines().filter_map(|line| line.split_once(['\t', ',']));
    pairs
        .map(|(a, b)| (a.trim().parse().unwrap(), b.trim().parse().unwrap()))
        .collect()
}

fn epoch() -> Vec<f64> {
    rows("series.txt").into_iter().map(|row| row.1).collect()
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn the_reference_epoch_has_the_authors_spectrum() {
    let raw = Settings {
        sigmoid: None,
        ..unfiltered(Method::ChhabraJensen)
    };
    let (found, wanted) = (spectrum(&epoch(), &raw).unwrap(), rows("out.txt"));
    assert_eq!((found.0.len(), wanted.len()), (31, 31));
    for (point, (alpha, f)) in found.0.iter().zip(wanted) {
        assert_near(point.alpha, alpha, 5e-5);
        assert_near(point.f, f, 5e-5);
    }
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn the_reference_epoch_has_its_recomputed_features() {
    let x = epoch();
    assert_near(Conventional::of(&x).unwrap().sd, 128.4839, 5e-5);
    for (settings, width, height, kept) in [
        (unfiltered(Method::ChhabraJensen), 0.272_636, 0.656_790, 31),
        (Settings::default(), 0.253_975, 0.458_515, 24),
    ] {
        let found = spectrum(&x, &settings).unwrap();
        assert_near(found.width(), width, 5e-7);
        assert_near(found.height(), height, 5e-7);
        assert_eq!(found.kept().count(), kept);
    }
    for (sigmoid, dimension, exponent) in [
        (None, 1.687_207, 1.472_036),
        (Some(Sigmoid::default()), 1.684_492, 1.488_529),
    ] {
        let higuchi = Higuchi::new(1024, 256, sigmoid).unwrap();
        assert_near(higuchi.dimensions(&x)[0].unwrap(), dimension, 5e-7);
        let dfa = Dfa::new(1024, Scales::default(), sigmoid).unwrap();
        assert_near(dfa.exponents(&x)[0].unwrap(), exponent, 5e-7);
    }
}
