//! The ops that belong to no one chapter.

use epicycle_op::OpSpec;

use super::op;
use crate::ops;

pub(super) fn ops() -> Vec<OpSpec> {
    vec![
        op::<ops::pick_channels::PickChannels>(),
        op::<ops::clean::Clean>(),
        op::<ops::describe_recording::DescribeRecording>(),
        op::<ops::signal::filter::Filter>(),
        op::<ops::signal::resample::Resample>(),
        op::<ops::signal::clip::Clip>(),
        op::<ops::signal::montage::Montage>(),
        op::<ops::seizures::Seizures>(),
        op::<ops::hypnogram::Hypnogram>(),
        op::<ops::participants::Participants>(),
        op::<ops::collect::Collect>(),
        op::<ops::summarise::Summarise>(),
        op::<ops::fdr::Fdr>(),
        op::<ops::command::op::Command>(),
    ]
}
