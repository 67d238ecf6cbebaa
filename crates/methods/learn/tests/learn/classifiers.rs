use epicycle_learn::{
    Holdout, Labelled, Mlp, MlpSettings, Platt, Svm, SvmSettings, average_precision,
};
use epicycle_random::Stream;
use ndarray::{array, s};

use crate::{assert_close, reference, rows};

#[test]
fn decision_values_agree_with_scikit_learn() {
    for (index, (cost, gamma)) in [(1.0, 1.0 / 3.0), (0.03125, 0.01), (128.0, 2.0)]
        .into_iter()
        .enumerate()
    {
        // LIBSVM's kernel has single precision, which bounds the closer comparison.
        for (tolerance, within) in [(1e-9, 1e-4), (1e-3, 1e-2)] {
            let settings = SvmSettings {
                cost,
                gamma,
                tolerance,
                ..SvmSettings::default()
            };
            let (svm, converged) = Svm::fit(&rows(0..400), &settings).unwrap();
            assert!(converged);
            let want = reference(&format!("svm_{index}"));
            assert_close(&svm.decide(rows(400..460).rows()), &want, within);
        }
    }
}

#[test]
fn two_points_have_the_closed_form() {
    let data = Labelled::new(array![[0.0], [1.0]], vec![false, true]).unwrap();
    let settings = SvmSettings {
        cost: 100.0,
        ..SvmSettings::default()
    };
    let svm = Svm::fit(&data, &settings).unwrap().0;
    let beta = 1.0 / (1.0 - (-1f64).exp());
    assert_close(&[svm.coefficients[0].abs(), svm.bias], &[beta, 0.0], 1e-11);
    assert_close(
        &svm.decide(array![[0.0], [0.5], [1e9]].view()),
        &[-1.0, 0.0, 0.0],
        1e-11,
    );
}

#[test]
fn a_fit_that_runs_out_of_steps_says_so() {
    let settings = SvmSettings {
        cost: 1e4,
        steps_per_row: 1,
        ..SvmSettings::default()
    };
    assert!(!Svm::fit(&rows(0..400), &settings).unwrap().1);
}

#[test]
fn precision_and_probabilities_agree_with_scikit_learn() {
    let data = rows(0..460);
    let (scores, y) = (data.rows().column(2).to_vec(), data.positive());
    let tied: Vec<f64> = scores.iter().map(|score| score.floor()).collect();
    let precisions = [&scores, &tied].map(|scores| average_precision(scores, y).unwrap());
    assert_close(&precisions, &reference("precision"), 1e-12);

    let [balanced, plain] = [true, false].map(|balanced| Platt::fit(&scores, y, balanced).unwrap());
    assert_close(
        &[balanced.a, balanced.b, plain.a, plain.b],
        &reference("platt"),
        1e-6,
    );
    let faint: Vec<f64> = scores.iter().map(|score| 1e-8 * score - 1.0).collect();
    let same = Platt::fit(&faint, y, true).unwrap().probability(faint[0]);
    assert_close(&[same], &[balanced.probability(scores[0])], 1e-6);
    assert_close(
        &[Platt::fit(&[3.0; 2], &[true, false], true)
            .unwrap()
            .probability(3.0)],
        &[0.5],
        1e-12,
    );
}

#[test]
fn z_scores_come_from_the_training_rows() {
    let set = |rows| Labelled::new(rows, vec![true, false, false]).unwrap();
    let train = set(array![[1.0, 0.1], [3.0, 0.1], [5.0, 0.1]]);
    let data = Holdout::new(&train, &set(array![[7.0, 9.0], [3.0, 0.0], [-1.0, 0.1]])).unwrap();
    assert_eq!(
        data.validation.rows(),
        array![[2.0, 0.0], [0.0, 0.0], [-2.0, 0.0]]
    );
    assert!(Labelled::new(array![[1.0], [2.0]], vec![true; 2]).is_err());
    assert!(Labelled::new(array![[1.0], [f64::NAN]], vec![true, false]).is_err());
}

#[test]
fn the_network_agrees_with_scikit_learn() {
    let network = Mlp::new(vec![3, 4, 5, 2], reference("mlp_parameters")).unwrap();
    let got = network.probabilities(rows(0..460).rows().slice(s![..20, ..]));
    assert_close(&got, &reference("mlp_probabilities"), 1e-10);
    assert!(Mlp::new(vec![16, 30, 60, 30, 2], vec![0.0; 4262]).is_ok());
    assert!(Mlp::new(vec![16, 30, 60, 30, 2], vec![0.0; 4261]).is_err());
}

#[test]
fn the_gradient_equals_finite_differences() {
    let (data, mut random) = (rows(0..30), Stream::new(1, "weights", 0));
    let network = |parameters| Mlp::new(vec![3, 6, 7, 5, 2], parameters).unwrap();
    let parameters: Vec<f64> = (0..125).map(|_| 0.6 * random.normal()).collect();
    let (loss, gradient) =
        network(parameters.clone()).gradient(data.rows().to_owned(), data.positive());
    let moved = |index: usize, by: f64| {
        let mut parameters = parameters.clone();
        parameters[index] += by;
        network(parameters).loss(&data)
    };
    let differences: Vec<f64> = (0..125)
        .map(|i| (moved(i, 1e-6) - moved(i, -1e-6)) / 2e-6)
        .collect();
    assert_eq!(loss, moved(0, 0.0));
    assert_close(&gradient, &differences, 1e-8);
    assert!(gradient.iter().filter(|g| g.abs() > 1e-4).count() > 80);
}

#[test]
fn training_keeps_the_checkpoint_with_the_lowest_validation_loss() {
    let data = Holdout::new(&rows(0..60), &rows(60..460)).unwrap();
    let mut settings = MlpSettings {
        hidden: vec![20, 20],
        rate: 0.1,
        momentum: 0.0,
        batch: 20,
        epochs: 405,
        checkpoint: 10,
        stop_at_rise: false,
        seed: 1,
    };
    let fit = Mlp::train(&data, &settings, &|| ()).unwrap();
    let losses: Vec<f64> = fit.checkpoints.iter().map(|c| c.validation_loss).collect();
    assert_eq!(
        fit.network.loss(&data.validation),
        losses.iter().copied().fold(9.0, f64::min)
    );
    assert!(
        fit.kept > 0 && losses[40] > losses[fit.kept],
        "it learns, and then overfits"
    );
    assert_eq!(fit.checkpoints[40].epoch, 405);

    settings.stop_at_rise = true;
    let rise = losses
        .windows(2)
        .position(|pair| pair[1] >= pair[0])
        .unwrap();
    assert_eq!(Mlp::train(&data, &settings, &|| ()).unwrap().kept, rise);
    settings.rate = 1e300;
    assert!(
        Mlp::train(&data, &settings, &|| ())
            .unwrap_err()
            .0
            .contains("diverged")
    );
}
