//! The ops of directed connectivity.

use epicycle_op::OpSpec;

use super::op;
use crate::{figures, ops};

pub(super) fn ops() -> Vec<OpSpec> {
    vec![
        op::<ops::sources::dtf::Dtf>(),
        op::<ops::sources::seizure_epochs::SeizureEpochs>(),
        op::<ops::sources::morlet_band::MorletBand>(),
        op::<ops::sources::seizure_dtf::SeizureDtf>(),
        op::<ops::sources::swadtf::Swadtf>(),
        op::<ops::sources::flows::Flows>(),
        op::<ops::sources::select_electrodes::SelectElectrodes>(),
        op::<ops::sources::generators::Generators>(),
        op::<ops::sources::tally_generators::TallyGenerators>(),
        op::<ops::sources::nine_nodes::NineNodes>(),
        op::<ops::sources::noise_sweep::NoiseSweep>(),
        op::<figures::sources::morlet::PlotMorlet>(),
        op::<figures::sources::links::PlotLinks>(),
        op::<figures::sources::network::PlotNetwork>(),
        op::<figures::sources::nine_nodes::PlotNineNodes>(),
        op::<figures::sources::flows::PlotFlows>(),
        op::<figures::sources::course::PlotOutflowCourse>(),
        op::<figures::sources::seizure_flows::PlotSeizureFlows>(),
        op::<figures::sources::noise_levels::PlotNoiseLevels>(),
        op::<figures::sources::sweep::PlotNoiseSweep>(),
    ]
}
