use epicycle_signal::{CleanSettings, Cleaner, Findings, Reference};
use ndarray::{Array2, array, s};

use crate::{assert_close, block, noise, scipy};

fn cleaner(reference: Reference) -> Cleaner {
    Cleaner::new(
        &CleanSettings {
            reference,
            ..CleanSettings::default()
        },
        256.0,
    )
    .unwrap()
}

fn clean(mut block: Array2<f32>, reference: Reference) -> (Array2<f32>, Findings) {
    let findings = cleaner(reference).clean(&mut block).unwrap();
    (block, findings)
}

#[test]
fn equals_scipy_with_each_reference() {
    for (name, reference) in [
        ("average", Reference::Average),
        ("median", Reference::Median),
        ("bipolar", Reference::Bipolar(vec![(0, 1), (5, 2)])),
        ("none", Reference::None),
    ] {
        let (cleaned, findings) = clean(block(&scipy("block"), 13), reference);
        assert_eq!(findings.outliers, [4]);
        assert_close(
            cleaned.slice(s![.., ..;7]).mapv(f64::from),
            &scipy(name),
            1e-7,
            1e-7,
        );
    }
}

#[test]
fn without_filters_it_only_subtracts() {
    let settings = CleanSettings {
        notches: vec![],
        band_pass: None,
        ..CleanSettings::default()
    };
    let mut block = array![[1.0, 2.0], [3.0, 8.0]];
    Cleaner::new(&settings, 1.0)
        .unwrap()
        .clean(&mut block)
        .unwrap();
    assert_eq!(block, array![[-1.0, -3.0], [1.0, 3.0]]);
}

#[test]
fn the_outlier_rule_needs_eleven_valid_channels() {
    let mut block = noise(11, 200);
    block[[3, 50]] = 1e4;
    assert_eq!(clean(block.clone(), Reference::Average).1.outliers, [3]);
    block.row_mut(0).fill(f32::NAN);
    assert_eq!(clean(block, Reference::Average).1, Findings::default());
}

#[test]
fn flat_missing_and_patchy_channels_do_not_touch_the_others() {
    for reference in [Reference::Average, Reference::Median, Reference::None] {
        let mut block = noise(7, 300);
        let (alone, _) = clean(block.slice(s![..4, ..]).to_owned(), reference.clone());
        block.row_mut(4).fill(12.5);
        block.row_mut(5).fill(f32::NAN);
        block.row_mut(6).mapv_inplace(|x| x + 1000.0);
        block[[6, 100]] = f32::INFINITY;
        let (cleaned, findings) = clean(block, reference);
        assert_eq!(findings.flat, [4]);
        assert_eq!(cleaned.slice(s![..4, ..]), alone);
        assert!(cleaned.slice(s![4..6, ..]).iter().all(|x| x.is_nan()));
        assert_eq!(cleaned.row(6).iter().filter(|x| x.is_finite()).count(), 299);
    }
}

#[test]
fn a_dead_channel_spoils_its_pairs_and_a_lone_survivor() {
    let mut block = noise(3, 100);
    block.row_mut(0).fill(0.0);
    let (pairs, _) = clean(block.clone(), Reference::Bipolar(vec![(0, 1), (1, 2)]));
    assert!(pairs.row(0).iter().all(|x| x.is_nan()) && pairs.row(1).iter().all(|x| x.is_finite()));
    block.row_mut(1).fill(0.0);
    assert!(
        clean(block, Reference::Average)
            .0
            .iter()
            .all(|x| x.is_nan())
    );
}

#[test]
fn each_stretch_is_cleaned_by_itself_whatever_came_before() {
    let mut block = noise(10, 400);
    let (alone, _) = clean(block.slice(s![.., 31..]).to_owned(), Reference::Average);
    block.slice_mut(s![.., 15..31]).fill(f32::NAN);
    let mut used = cleaner(Reference::Average);
    used.clean(&mut noise(20, 900)).unwrap();
    used.clean(&mut block).unwrap();
    assert!(block.slice(s![.., ..31]).iter().all(|x| x.is_nan()));
    assert_eq!(block.slice(s![.., 31..]), alone);
}

#[test]
fn refuses_bad_input_and_survives_an_empty_block() {
    assert!(Cleaner::new(&CleanSettings::default(), 200.0).is_err());
    assert!(
        cleaner(Reference::Average)
            .clean(&mut noise(1, 50))
            .is_err()
    );
    assert!(
        cleaner(Reference::Bipolar(vec![(0, 2)]))
            .clean(&mut noise(2, 50))
            .is_err()
    );
    assert!(
        cleaner(Reference::None)
            .clean(&mut noise(50, 2).reversed_axes())
            .is_err()
    );
    assert!(cleaner(Reference::Median).clean(&mut noise(3, 0)).is_ok());
}
