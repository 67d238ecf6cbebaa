use epicycle_signal::{BandPower, BandPowerSettings, CleanSettings, Cleaner};
use ndarray::{Array2, s};

use crate::{assert_close, lookup};

#[test]
#[ignore = "needs real recordings in the folder EPICYCLE_DATA"]
fn band_power_of_real_recordings_equals_scipy() {
    let folder = std::path::PathBuf::from(std::env::var_os("EPICYCLE_DATA").unwrap());
    let file = include_str!("../data/scipy_recordings.txt");
    let mut cleaner = Cleaner::new(&CleanSettings::default(), 256.0).unwrap();
    let mut power = BandPower::new(&BandPowerSettings::default(), 256.0).unwrap();
    let mut worst = 0.0f64;
    for key in file.lines().filter_map(|line| line.split(' ').next()) {
        let parts: Vec<_> = key.split(':').collect();
        let start: usize = parts[1].parse().unwrap();
        let recording = read_edf(&std::fs::read(folder.join(parts[0])).unwrap());
        let mut epoch = recording.slice(s![.., start..start + 7680]).to_owned();
        if parts[2] == "cleaned" {
            cleaner.clean(&mut epoch).unwrap();
        }
        let (got, want) = (power.compute(epoch.view()).unwrap(), lookup(file, key));
        worst = got
            .iter()
            .zip(&want)
            .fold(worst, |w, (a, b)| w.max((a / b - 1.0).abs()));
        assert_close(got, &want, 0.0, 1e-4);
    }
    println!("largest relative difference: {worst:.1e}");
}

/// Just enough of EDF for well-formed files whose signals share a rate.
fn read_edf(bytes: &[u8]) -> Array2<f32> {
    let text =
        |at: usize, width: usize| std::str::from_utf8(&bytes[at..at + width]).unwrap().trim();
    let signals: usize = text(252, 4).parse().unwrap();
    let field = |at: usize, i: usize| text(256 + at * signals + 8 * i, 8).parse::<f64>().unwrap();
    let lengths: Vec<usize> = (0..signals).map(|i| field(216, i) as usize).collect();
    let records = bytes[256 * (signals + 1)..].chunks_exact(2 * lengths.iter().sum::<usize>());
    let (mut samples, mut channels) = (Vec::new(), 0);
    for i in (0..signals).filter(|i| text(256 + 16 * i, 16) != "EDF Annotations") {
        let [low, high, digital_low, digital_high] = [104, 112, 120, 128].map(|at| field(at, i));
        let gain = (high - low) / (digital_high - digital_low);
        let start: usize = lengths[..i].iter().sum();
        for record in records.clone() {
            for &pair in &record.as_chunks::<2>().0[start..start + lengths[i]] {
                samples.push(low + gain * (f64::from(i16::from_le_bytes(pair)) - digital_low));
            }
        }
        channels += 1;
    }
    crate::block(&samples, channels)
}
