use epicycle_random::Stream;
use epicycle_stats::{
    auc, auc_by_row, chi_squared, median, pearson, pooled_t, rank_sum, rolling_median, signed_rank,
};
use ndarray::{Array2, array};

use crate::{assert_close, on_threads, reference};

#[test]
fn equal_scipy_and_scikit_learn() {
    let (a, b) = (reference("tied_a"), reference("tied_b"));
    assert_close(auc(&a, &b).unwrap(), &reference("auc"), 1e-12);
    for name in ["tied_a", "distinct"] {
        let test = signed_rank(&reference(name), 0.5).unwrap().unwrap();
        let got = [test.w, test.p_greater, test.p_less, test.p_two_sided];
        assert_close(got, &reference(&format!("{name}_signed")), 1e-12);
    }
    let test = rank_sum(&a, &b).unwrap().unwrap();
    assert_close([test.u, test.p], &reference("rank_sum"), 1e-10);
    let r = pearson(&a, &reference("distinct")[..a.len()]);
    for (name, test) in [("pearson", r), ("t", pooled_t(&a, &b))] {
        let test = test.unwrap().unwrap();
        assert_close([test.statistic, test.p], &reference(name), 1e-11);
    }
    let table = Array2::from_shape_vec((3, 4), reference("table")).unwrap();
    let test = chi_squared(table.mapv(|count| count as usize).view()).unwrap();
    let got = [test.statistic, test.p, test.df as f64];
    assert_close(got, &reference("chi_squared"), 1e-11);
}

/// NaN as a value that can be compared.
fn comparable(values: Vec<f64>) -> Vec<Option<f64>> {
    let each = values.into_iter();
    each.map(|x| (!x.is_nan()).then_some(x)).collect()
}

#[test]
fn rolling_medians_equal_pandas() {
    for window in [1, 4, 7, 200] {
        assert_eq!(
            comparable(rolling_median(&reference("series"), window).unwrap()),
            comparable(reference(&format!("rolling_{window}")))
        );
    }
}

#[test]
fn known_answers() {
    assert_eq!(auc(&[2.0, 3.0], &[1.0, 2.0]), Ok(Some(0.875)));
    assert_eq!(median(&[4.0, f64::NAN, 1.0, 2.0, 9.0]), Some(3.0));
    let all_above = signed_rank(&[0.5, 0.6, 0.7, 0.8, 0.9], 0.5)
        .unwrap()
        .unwrap();
    assert_eq!((all_above.n, all_above.p_greater), (4, 1.0 / 16.0));
    // In binary, 0.3 is further from 0.5 than 0.7 is.
    assert_eq!(signed_rank(&[0.3, 0.7], 0.5).unwrap().unwrap().w, 1.5);
    let even = rank_sum(&[1.0, 4.0], &[2.0, 3.0]).unwrap().unwrap();
    assert_eq!((even.u, even.z, even.p), (2.0, 0.0, 1.0));
    let line = pearson(&[1.0, 2.0, 3.0], &[4e200, 2e200, 0.0])
        .unwrap()
        .unwrap();
    assert_close([line.statistic, line.p], &[-1.0, 0.0], 1e-7);
    // With 2 degrees of freedom, p = 1 − |t|/√(2 + t²).
    let t = pooled_t(&[0.0, 2.0], &[2.0, 4.0]).unwrap().unwrap();
    assert_close(
        [t.statistic, t.p],
        &[-2f64.sqrt(), 1.0 - 0.5f64.sqrt()],
        1e-12,
    );
    let apart = chi_squared(array![[5, 0, 0], [0, 0, 5]].view()).unwrap();
    assert_eq!((apart.statistic, apart.df), (10.0, 1));
    assert_eq!(chi_squared(array![[1, 2], [2, 4]].view()).unwrap().p, 1.0);
}

#[test]
fn fast_versions_equal_the_definitions() {
    let mut random = Stream::new(1, "groups", 0);
    let values = Array2::from_shape_simple_fn((70, 7), || match random.below(8) {
        0..3 => f64::NAN,
        value => value as f64,
    });
    let in_a = [true, false, true, true, false, true, true];
    let plain = values.outer_iter().map(|row| {
        let class = |a| -> Vec<f64> {
            let kept = (0..7).filter(|&j| in_a[j] == a && !row[j].is_nan());
            kept.map(|j| row[j]).collect()
        };
        auc(&class(true), &class(false)).unwrap()
    });
    let fast = on_threads(3, || auc_by_row(values.view(), &in_a)).unwrap();
    assert_eq!(comparable(fast), plain.collect::<Vec<_>>());

    for n in 0..70 {
        let (series, window) = (&values.column(n % 7).to_vec()[..n], 1 + random.below(40));
        let reach = |i: usize| i.saturating_sub(window / 2)..n.min(i + window.div_ceil(2));
        let plain: Vec<_> = (0..n).map(|i| median(&series[reach(i)])).collect();
        assert_eq!(comparable(rolling_median(series, window).unwrap()), plain);
    }
}

#[test]
fn tests_agree_where_they_are_the_same_test() {
    for case in 0..20 {
        let mut random = Stream::new(1, "same test", case);
        let values: Vec<f64> = (0..9).map(|_| random.below(9) as f64 - 3.5).collect();
        let w = |signs: usize| {
            let flip = |(i, x): (usize, &f64)| if signs >> i & 1 == 1 { -x } else { *x };
            let flipped: Vec<f64> = values.iter().enumerate().map(flip).collect();
            signed_rank(&flipped, 0.0).unwrap().unwrap()
        };
        let as_high = (0..512).filter(|&signs| w(signs).w >= w(0).w).count();
        assert_eq!(w(0).p_greater, as_high as f64 / 512.0);

        let (a, b) = values.split_at(4);
        let sum = rank_sum(a, b).unwrap().unwrap();
        assert_eq!(auc(a, b), Ok(Some(sum.u / 20.0)));
        assert_eq!(rank_sum(b, a).unwrap().unwrap().p, sum.p);
        let class: Vec<f64> = (0..9).map(|i| f64::from(i < 4)).collect();
        let r = pearson(&class, &values).unwrap().unwrap();
        assert_close([pooled_t(a, b).unwrap().unwrap().p], &[r.p], 1e-7);

        // In a 2 × 2 table, χ² = n·r².
        let other: Vec<f64> = values.iter().map(|&x| f64::from(x > 0.0)).collect();
        let mut table = Array2::zeros((2, 2));
        (0..9).for_each(|i| table[[class[i] as usize, other[i] as usize]] += 1);
        let r = pearson(&class, &other).unwrap();
        let want = Vec::from_iter(r.map(|r| 9.0 * r.statistic.powi(2)));
        assert_close(chi_squared(table.view()).map(|t| t.statistic), &want, 1e-12);
    }
}

#[test]
fn undefined_is_none_and_bad_input_is_refused() {
    let (flat, rising, bad) = ([0.1; 3], [1.0, 2.0, 3.0], [1.0, f64::NAN, 2.0]);
    assert_eq!([auc(&[], &flat), auc(&flat, &[])], [Ok(None), Ok(None)]);
    assert_eq!(median(&[f64::NAN]), None);
    assert_eq!(signed_rank(&flat, 0.1), Ok(None));
    assert_eq!(signed_rank(&[], 0.1), Ok(None));
    assert_eq!(rank_sum(&flat, &flat), Ok(None));
    assert_eq!(rank_sum(&[], &rising), Ok(None));
    assert_eq!(pearson(&flat, &rising), Ok(None));
    assert_eq!(pearson(&[], &[]), Ok(None));
    assert_eq!(pooled_t(&flat, &[0.7; 7]), Ok(None));
    assert_eq!(pooled_t(&[], &rising), Ok(None));
    assert_eq!(chi_squared(array![[3, 4], [0, 0]].view()), None);

    assert!(auc(&bad, &flat).is_err() && rank_sum(&flat, &bad).is_err());
    assert!(pearson(&bad, &rising).is_err() && pearson(&rising, &[]).is_err());
    assert!(pooled_t(&bad, &rising).is_err() && signed_rank(&bad, 0.0).is_err());
    assert!(signed_rank(&[1.0; 1001], 0.0).is_err());
    assert!(auc_by_row(Array2::zeros((2, 2)).view(), &[true]).is_err());
    assert!(rolling_median(&flat, 0).is_err());
    assert_eq!(rolling_median(&rising, usize::MAX), Ok(vec![2.0; 3]));
}
