//! Against the authors' intermediates for Panagiotopoulou et al. (2022).

use epicycle_stats::{
    Lasso, LassoSettings, MantelSettings, Model, PermutationSettings, benjamini_hochberg, mantel,
    numpy_permutation, order_test,
};
use ndarray::Array2;

use crate::assert_close;

const SUBJECTS: [&str; 8] = [
    "ID04", "ID06", "ID08", "ID09", "ID10", "ID12", "ID13", "ID14",
];

#[test]
#[ignore = "needs the thesis's results in the folder EPICYCLE_DATA"]
fn gives_table_2_2() {
    for row in &table("cv_order_seed42")[1..] {
        let order: Vec<usize> = row[1].split(' ').map(|i| i.parse().unwrap()).collect();
        assert_eq!(numpy_permutation(42, order.len() as u32), order);
    }
    let rows = table("table2_2_recomputed");
    assert_eq!(rows.len(), 17);
    for row in &rows[1..] {
        let left_out: &[&str] = if row[1] == "all" {
            &[]
        } else {
            &["IMF1", "IMF2", "IMF3"]
        };
        let (names, x, y) = pairs(&row[0], left_out);
        let fit = Lasso::new(&y, &LassoSettings::default())
            .unwrap()
            .fit(x.view())
            .unwrap();
        let (Model::Fitted(ols), Some(accepted)) = (&fit.model, fit.accepted_index) else {
            panic!("no model for {row:?}")
        };
        let got = [
            ols.adjusted_r2,
            fit.cv_index as f64,
            accepted as f64,
            fit.lambdas[accepted],
        ];
        assert_close(
            got,
            &row[4..8].iter().map(|x| number(x)).collect::<Vec<_>>(),
            1e-8,
        );
        assert_close([ols.adjusted_r2], &[number(&row[3])], 5e-5);
        let terms = ols
            .terms
            .iter()
            .map(|t| format!("{}={:.4}", names[t.predictor], t.coefficient));
        assert_eq!(terms.collect::<Vec<_>>().join(" "), row[8]);
        assert!(fit.converged);
    }
}

#[test]
#[ignore = "needs the thesis's results in the folder EPICYCLE_DATA"]
fn all_subjects_but_one_beat_chance() {
    for subject in SUBJECTS {
        let (_, x, y) = pairs(subject, &[]);
        let lasso = Lasso::new(&y, &LassoSettings::default()).unwrap();
        let settings = PermutationSettings {
            draws: 2000,
            ..Default::default()
        };
        let [free, timed] = [&[][..], &[0]]
            .map(|fixed| order_test(&lasso, x.view(), fixed, &settings, &|_| ()).unwrap());
        println!(
            "{subject}: p = {}, with time fixed {}",
            free.p_larger, timed.p_larger
        );
        // Three standard errors around estimates from 500 draws.
        let expected = match subject {
            "ID10" => 0.26..0.40,
            "ID06" => 0.005..0.055,
            _ => 0.0..0.009,
        };
        assert!(expected.contains(&free.p_larger));
        assert_eq!(free.unconverged + timed.unconverged, 0);
    }
}

#[test]
#[ignore = "needs the thesis's results in the folder EPICYCLE_DATA"]
fn gives_the_authors_mantel_results() {
    let rows = table("mantel");
    for subject in SUBJECTS {
        let (names, x, y) = pairs(subject, &[]);
        let tests = mantel(&y, x.view(), &MantelSettings::default(), &|_| ()).unwrap();
        for (name, test) in names.iter().zip(tests) {
            let row = rows
                .iter()
                .find(|row| row[0] == subject && row[1] == *name)
                .unwrap();
            let (test, p) = (test.unwrap(), number(&row[3]));
            assert_close([test.rho], &[number(&row[2])], 1e-12);
            // Four standard errors of the difference of two estimates, and a draw or two.
            let sampling = 4.0 * (2.0 * p * (1.0 - p) / 1e4).sqrt() + 2e-4;
            assert_close([test.p], &[p], if test.exact { 1e-12 } else { sampling });
        }
    }
    let modes = rows[1..].iter().filter(|row| !row[5].is_empty());
    let (p, q): (Vec<f64>, Vec<f64>) = modes.map(|row| (number(&row[3]), number(&row[5]))).unzip();
    assert_close(benjamini_hochberg(&p).unwrap(), &q, 1e-12);
}

fn table(name: &str) -> Vec<Vec<String>> {
    let folder = std::path::PathBuf::from(std::env::var_os("EPICYCLE_DATA").unwrap());
    let text = std::fs::read_to_string(folder.join(format!("thesis-results/{name}.csv"))).unwrap();
    text.lines()
        .map(|line| line.split(',').map(String::from).collect())
        .collect()
}

fn number(text: &str) -> f64 {
    text.parse().unwrap()
}

/// A subject's predictor names, predictors and response.
fn pairs(subject: &str, left_out: &[&str]) -> (Vec<String>, Array2<f64>, Vec<f64>) {
    let mut rows = table(&format!("pairs_{subject}"));
    let header = rows.remove(0);
    let kept: Vec<usize> = (3..header.len())
        .filter(|&j| !left_out.contains(&&*header[j]))
        .collect();
    (
        kept.iter().map(|&j| header[j].clone()).collect(),
        Array2::from_shape_fn((rows.len(), kept.len()), |(i, j)| number(&rows[i][kept[j]])),
        rows.iter().map(|row| number(&row[2])).collect(),
    )
}
