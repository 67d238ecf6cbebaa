//! The ops of the chapters on alarms and the bispectrum.

use epicycle_op::OpSpec;

use super::op;
use crate::figures::forecasting as figures;
use crate::ops::forecasting as ops;

pub(super) fn ops() -> Vec<OpSpec> {
    vec![
        op::<ops::split_seizures::SplitSeizures>(),
        op::<ops::pair_periods::PairPeriods>(),
        op::<ops::linear_features::LinearFeatures>(),
        op::<ops::bispectral_features::BispectralFeatures>(),
        op::<ops::causal_phases::CausalPhases>(),
        op::<ops::join_series::JoinSeries>(),
        op::<ops::label_windows::LabelWindows>(),
        op::<ops::select_features::SelectFeatures>(),
        op::<ops::svm::FitSvm>(),
        op::<ops::mlp::FitMlp>(),
        op::<ops::classify::Classify>(),
        op::<ops::score_windows::ScoreWindows>(),
        op::<ops::alarms::Alarms>(),
        op::<ops::class_anova::ClassAnova>(),
        op::<ops::class_rank_sum::ClassRankSum>(),
        op::<ops::column_means::ColumnMeans>(),
        op::<figures::periods::PlotPeriods>(),
        op::<figures::alarms::PlotAlarms>(),
        op::<figures::selection::PlotSelection>(),
        op::<figures::bispectrum::PlotBispectrum>(),
        op::<figures::class_boxes::PlotClassBoxes>(),
        op::<figures::significance::PlotSignificance>(),
        op::<figures::class_histograms::PlotClassHistograms>(),
        op::<figures::losses::PlotLosses>(),
    ]
}
