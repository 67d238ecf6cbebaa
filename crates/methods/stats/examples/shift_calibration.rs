//! How often the Rayleigh and shift tests find a preferred phase in simulated seizures.
//!
//! `cargo run -p epicycle-stats --example shift_calibration [SUBJECTS]`

#[path = "../tests/support/events.rs"]
mod events;

use events::{PERIODS_H, Scenario};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let subjects = std::env::args().nth(1).map_or(Ok(2000), |n| n.parse())?;
    println!("Rejected at 5% by Rayleigh / shift, of {subjects} subjects over 14 days");
    println!("clusters, largest, daily gap, κ; then periods of {PERIODS_H:?} h");
    for (clusters, largest, gap_h, concentration) in [
        (30, 1, 0, 0.0),
        (80, 1, 0, 0.0),
        (10, 6, 0, 0.0),
        (30, 1, 10, 0.0),
        (12, 6, 2, 0.0),
        (12, 6, 8, 0.0),
        (40, 6, 2, 0.0),
        (40, 6, 8, 0.0),
        (40, 12, 8, 0.0),
        (40, 6, 14, 0.0),
        (15, 3, 0, 1.0),
        (15, 3, 0, 2.0),
        (15, 3, 8, 2.0),
    ] {
        let scenario = Scenario {
            clusters,
            largest,
            gap_h,
            concentration,
        };
        print!("{clusters:3} {largest:3} {gap_h:3} h {concentration:2}");
        for counts in scenario.rejections(subjects) {
            let [rayleigh, shift] = counts.map(|count| 100.0 * count as f64 / subjects as f64);
            print!("   {rayleigh:5.1}% /{shift:5.1}%");
        }
        println!();
    }
    Ok(())
}
