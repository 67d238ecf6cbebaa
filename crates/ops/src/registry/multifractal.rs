//! The ops of the multifractal chapters, but for seizure families.

use epicycle_op::OpSpec;

use super::op;
use crate::figures::multifractal as figures;
use crate::ops::multifractal as ops;

pub(super) fn ops() -> Vec<OpSpec> {
    vec![
        op::<ops::features::Multifractal>(),
        op::<ops::spectrum::MultifractalSpectrum>(),
        op::<ops::sigmoid_sweep::SigmoidSweep>(),
        op::<ops::fbm::Fbm>(),
        op::<ops::p_model::PModel>(),
        op::<ops::compare_estimators::CompareEstimators>(),
        op::<ops::as_recording::AsRecording>(),
        op::<ops::channel::Channel>(),
        op::<ops::envelope::Envelope>(),
        op::<ops::label_epochs::LabelEpochs>(),
        op::<ops::stored_epochs::StoredEpochs>(),
        op::<ops::group_medians::GroupMedians>(),
        op::<ops::correlate::Correlate>(),
        op::<ops::sleep_test::SleepTest>(),
        op::<ops::tsne::Tsne>(),
        op::<ops::width_courses::WidthCourses>(),
        op::<ops::effect_sizes::EffectSizes>(),
        op::<ops::stored_effects::StoredEffects>(),
        op::<ops::loess::Loess>(),
        op::<ops::linear_test::LinearTest>(),
        op::<ops::extremes::Extremes>(),
        op::<ops::group_test::GroupTest>(),
        op::<figures::spectrum::PlotSingularitySpectrum>(),
        op::<figures::spectrum::PlotRescaledSpectra>(),
        op::<figures::sigmoid::PlotSigmoid>(),
        op::<figures::sigmoid::PlotSigmoidSweep>(),
        op::<figures::fbm::PlotFbm>(),
        op::<figures::estimators::PlotEstimators>(),
        op::<figures::features::PlotFeatures>(),
        op::<figures::relations::PlotScatterMatrix>(),
        op::<figures::relations::PlotInformation>(),
        op::<figures::sleep::PlotSleep>(),
        op::<figures::embedding::PlotEmbedding>(),
        op::<figures::width_courses::PlotWidthCourses>(),
        op::<figures::effects::PlotEffectSizes>(),
        op::<figures::effects::PlotEffectsByRate>(),
        op::<figures::density::PlotFeatureDensity>(),
        op::<figures::extremes::PlotExtremeGroups>(),
        op::<figures::extremes::PlotExtremeDays>(),
    ]
}
