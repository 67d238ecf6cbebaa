//! The examples on real seizures. These need `EPICYCLE_DATA`.

use crate::real_data::{example, run_example};
use crate::study::{Csv, Study};

const FEWER: [&str; 2] = ["--set", "sources.swadtf.surrogates=39"];

fn ranking(study: &Study) -> Csv {
    study.csv("sources/tables/ranking.csv")
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn outflow_is_ranked_against_the_onset_zone_of_real_ecog() {
    let no_ridge = [FEWER, ["--set", "sources.swadtf.ridge=0"]].concat();
    let (_, output) = run_example("onset-zone-sources", &no_ridge);
    output.exits(1).says("singular: SLT4 is");
    let (study, _) = example("onset-zone-sources", &FEWER);
    let ranking = ranking(&study);
    assert_eq!(
        [ranking.numbers("contacts"), ranking.numbers("others")],
        [[10.0], [74.0]]
    );
}

#[test]
#[ignore = "needs EPICYCLE_DATA"]
fn outflow_is_ranked_in_a_real_scalp_seizure() {
    let (study, output) = example("scalp-sources", &FEWER);
    output.says("left out, as bad: channel SP1, SP2, Cz");
    let ranking = ranking(&study);
    assert_eq!(
        [ranking.numbers("contacts"), ranking.numbers("others")],
        [[3.0], [15.0]]
    );
}
