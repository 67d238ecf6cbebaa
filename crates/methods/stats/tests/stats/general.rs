//! Summaries, classical tests, LOESS, linkage and t-SNE.

use epicycle_random::Stream;
use epicycle_stats::*;
use ndarray::{Array2, ArrayView2, s};

use crate::{assert_close, normals, on_threads};

fn peer(name: &str) -> Vec<f64> {
    crate::reference(&format!("general_{name}"))
}

/// Asserts agreement to eight digits, however small the values.
#[track_caller]
fn check(name: &str, got: impl IntoIterator<Item = f64>) {
    let (got, want): (Vec<f64>, _) = (got.into_iter().collect(), peer(name));
    assert_eq!(got.len(), want.len());
    for (got, want) in got.iter().zip(want) {
        assert!(
            (got - want).abs() <= 1e-8 * want.abs(),
            "{name}: {got} is not {want}"
        );
    }
}

fn cloud() -> Array2<f64> {
    Array2::from_shape_vec((200, 6), peer("cloud")).unwrap()
}

fn distances(points: ArrayView2<'_, f64>) -> Vec<f64> {
    let distance = |(a, b)| (&points.row(a) - &points.row(b)).pow2().sum().sqrt();
    condensed::pairs(points.nrows()).map(distance).collect()
}

#[test]
fn summaries_and_tests_equal_scipy() {
    let (x, y) = (peer("x"), peer("y"));
    let gappy = [&[f64::NAN], &y[..]].concat();
    check(
        "quantiles",
        quantiles(&gappy, &[0.0, 0.1, 0.5, 0.77, 1.0]).unwrap(),
    );
    check("mean_sd", <[f64; 2]>::from(mean_sd(&gappy).unwrap()));
    let Welch { t, df, p } = welch_t(&x[..12], &y).unwrap().unwrap();
    check("welch", [t, df, p]);
    let single = one_sample_t(&y, 0.3).unwrap().unwrap();
    check("one_sample", [single.statistic, single.p]);
    let FTest { f, df, p } = anova(&[&y[..7], &[], &y[7..30], &y[30..]])
        .unwrap()
        .unwrap();
    check("anova", [f, p]);
    assert_eq!(df, [2, 38]);
    let long = y.repeat(2000);
    let raised: Vec<f64> = long.iter().map(|y| y + 0.007).collect();
    let FTest { f, p, .. } = anova(&[&long, &raised]).unwrap().unwrap();
    check("anova_long", [f, p]);
    check("line", <[f64; 2]>::from(line_fit(&x, &y).unwrap().unwrap()));
    let FTest { f, df, p } = regression_f(&x, &y).unwrap().unwrap();
    check("regression", [f, p]);
    assert_eq!(df, [1, 39]);
    let tails = [(6, 7, 0.01), (3, 20, 0.3), (1, 1, 0.2), (520, 1000, 0.5)];
    check(
        "binomial",
        tails.map(|(k, n, p)| binomial_tail(k, n, p).unwrap()),
    );
    check("information", copula_information(&x, &y).unwrap());
}

#[test]
fn what_is_undefined_has_no_value() {
    let (flat, rising) = ([0.1; 3], [1.0, 2.0, 4.0]);
    assert_eq!((quantiles(&[f64::NAN], &[0.5]), mean_sd(&[])), (None, None));
    assert_eq!(mean_sd(&flat), Some((0.1, 0.0)));
    assert_eq!(welch_t(&flat, &flat), Ok(None));
    assert_eq!(welch_t(&[1.0], &rising), Ok(None));
    assert_eq!(one_sample_t(&flat, 0.0), Ok(None));
    assert_eq!(anova(&[&rising, &[]]), Ok(None));
    assert_eq!(anova(&[&flat, &[2.0]]), Ok(None));
    assert_eq!(line_fit(&flat, &rising), Ok(None));
    assert_eq!(copula_information(&flat, &rising), Ok(None));
    assert_eq!(
        Loess::default().fit(&[1.0, 1.0, 2.0], &rising, &[1.0]),
        Ok(None)
    );
    assert_eq!(mean_silhouette(&rising, &[0, 0, 0]), Ok(None));
    let tails = [(0, 0, 0.0), (4, 3, 0.5), (1, 3, 0.0), (3, 3, 1.0)];
    assert_eq!(
        tails.map(|(k, n, p)| binomial_tail(k, n, p).unwrap()),
        [1.0, 0.0, 0.0, 1.0]
    );
    assert!(binomial_tail(1, 2, f64::NAN).is_err() && anova(&[&[f64::NAN]]).is_err());
    assert!(Dendrogram::complete(&[f64::NAN]).is_err());
}

#[test]
fn information_is_the_gaussian_one_under_any_rising_map() {
    let z = normals(&mut Stream::new(1, "copula", 0), 2, 20_000);
    let y = (0.6 * &z.row(0) + 0.8 * &z.row(1)).exp();
    let bits = copula_information(&z.row(0).to_vec(), &y.to_vec()).unwrap();
    // Its standard error is 0.006.
    assert_close(bits, &[-0.5 * 0.64_f64.log2()], 0.02);
}

#[test]
fn loess_equals_the_netlib_code_and_keeps_a_parabola() {
    let (x, at): (_, Vec<f64>) = (peer("x"), (1..=9).map(f64::from).collect());
    for loess in [
        Loess::default(),
        Loess {
            span: 0.4,
            degree: 1,
        },
    ] {
        check(
            &format!("loess_{}", loess.degree),
            loess.fit(&x, &peer("y"), &at).unwrap().unwrap(),
        );
    }
    let parabola = |x: &[f64]| x.iter().map(|x| 3.0 - x + 0.5 * x * x).collect::<Vec<_>>();
    let fitted = Loess::default()
        .fit(&x, &parabola(&x), &at)
        .unwrap()
        .unwrap();
    assert_close(fitted, &parabola(&at), 1e-10);
    // Neighbours that coincide give their mean.
    let (x, y) = (
        [0.0, 0.0, 0.0, 0.0, 1.0, 2.0],
        [1.0, 2.0, 3.0, 4.0, 9.0, 9.0],
    );
    assert_close(
        Loess::default().fit(&x, &y, &[0.0, 0.1]).unwrap().unwrap(),
        &[2.5, 2.5],
        1e-12,
    );
}

#[test]
fn linkage_equals_scipy_and_silhouettes_scikit_learn() {
    let distances = distances(cloud().slice(s![..30, ..]));
    let tree = Dendrogram::complete(&distances).unwrap();
    let merges = tree.merges().iter();
    check(
        "linkage",
        merges.flat_map(|&([a, b], height)| [a as f64, b as f64, height]),
    );
    check("leaves", tree.leaves().into_iter().map(|leaf| leaf as f64));
    let (ours, theirs) = (tree.cut_at(3.0), peer("cut_at_3"));
    assert!(condensed::pairs(30).all(|(a, b)| (ours[a] == ours[b]) == (theirs[a] == theirs[b])));
    assert!(tree.leaves().iter().map(|&leaf| ours[leaf]).is_sorted());
    check(
        "silhouettes",
        (2..=15).flat_map(|k| mean_silhouette(&distances, &tree.cut_into(k)).unwrap()),
    );
    assert_eq!(tree.cut_into(99), tree.cut_at(-1.0));
    assert_eq!(Dendrogram::complete(&[]).unwrap().cut_into(2), [0]);
}

/// Venna and Kaski's measure of how far the five nearest in `layout` are in `points`.
fn trustworthiness(points: ArrayView2<'_, f64>, layout: ArrayView2<'_, f64>) -> f64 {
    let (n, k) = (points.nrows(), 5);
    let [far, near] = [points, layout].map(|x| condensed::to_square(&distances(x)).unwrap());
    let mut excess = 0;
    for i in 0..n {
        let rank =
            |of: &Array2<f64>, j: usize| of.row(i).iter().filter(|&&d| d < of[[i, j]]).count();
        let neighbours = (0..n).filter(|&j| rank(&near, j) <= k);
        excess += neighbours
            .map(|j| rank(&far, j).saturating_sub(k))
            .sum::<usize>();
    }
    1.0 - 2.0 * excess as f64 / (n * k * (2 * n - 3 * k - 1)) as f64
}

#[test]
fn tsne_is_as_trustworthy_as_scikit_learn_on_any_threads() {
    let cloud = cloud();
    check(
        "trust_of_two_columns",
        [trustworthiness(cloud.view(), cloud.slice(s![.., ..2]))],
    );
    let settings = TsneSettings {
        perplexity: 20.0,
        ..TsneSettings::default()
    };
    let layout = |threads| on_threads(threads, || tsne(cloud.view(), &settings, &|| ()).unwrap());
    assert_eq!(layout(1), layout(3));
    let ours = trustworthiness(cloud.view(), layout(1).view());
    assert_close([ours], &[mean_sd(&peer("trust")).unwrap().0], 0.01);
}

#[test]
fn tsne_bears_repeats_and_outliers_but_not_too_few_points() {
    let mut cloud = cloud();
    cloud.slice_mut(s![..150, ..]).fill(0.0);
    cloud[[199, 0]] = 1e200;
    let settings = TsneSettings {
        iterations: 50,
        ..TsneSettings::default()
    };
    assert!(tsne(cloud.view(), &settings, &|| ()).is_ok());
    assert!(tsne(cloud.slice(s![..121, ..]), &settings, &|| ()).is_ok());
    assert!(tsne(cloud.slice(s![..120, ..]), &settings, &|| ()).is_err());
}
