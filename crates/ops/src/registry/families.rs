//! The ops of the chapter on seizure families.

use epicycle_op::OpSpec;

use super::op;
use crate::figures::families as figures;
use crate::ops::families as ops;

pub(super) fn ops() -> Vec<OpSpec> {
    vec![
        op::<ops::features::SeizureFeatures>(),
        op::<ops::traces::PrincipalTraces>(),
        op::<ops::distances::TraceDistances>(),
        op::<ops::cluster::ClusterSeizures>(),
        op::<ops::describe::DescribeFamilies>(),
        op::<ops::compare_durations::CompareDurations>(),
        op::<figures::components::PlotScree>(),
        op::<figures::components::PlotPrincipalTraces>(),
        op::<figures::dendrogram::PlotDendrogram>(),
        op::<figures::distances::PlotDistances>(),
        op::<figures::distances::PlotSilhouettes>(),
        op::<figures::facts::PlotFamilyFacts>(),
        op::<figures::overlays::PlotFamilies>(),
    ]
}
