//! Small input files.

use epicycle_random::Stream;

pub(crate) const RATE: usize = 200;

/// White noise for each channel, in counts of 0.1 µV.
pub(crate) fn noise(seed: u64, channels: usize, seconds: usize) -> Vec<Vec<i16>> {
    let mut stream = Stream::new(seed, "test signal", 0);
    (0..channels)
        .map(|_| {
            (0..seconds * RATE)
                .map(|_| stream.below(2001) as i16 - 1000)
                .collect()
        })
        .collect()
}

/// The seconds `span` of `signals` as an EDF file, whose clock starts at 10:00 for second 0.
pub(crate) fn edf(signals: &[Vec<i16>], span: std::ops::Range<usize>) -> Vec<u8> {
    let (count, start) = (signals.len(), 36_000 + span.start);
    let clock = format!(
        "{:02}.{:02}.{:02}",
        start / 3600,
        start / 60 % 60,
        start % 60
    );
    let mut header = format!(
        "{:8}{:80}{:80}01.02.20{clock}{:<8}{:44}{:<8}{:8}{count:<4}",
        "0",
        "4711 F 02-MAY-1951 Testname",
        "",
        256 * (count + 1),
        "",
        span.len(),
        "1"
    );
    header.extend((1..=count).map(|number| format!("A{number:<15}")));
    for (text, width) in [
        ("", 80),
        ("uV", 8),
        ("-3000", 8),
        ("3000", 8),
        ("-30000", 8),
        ("30000", 8),
        ("", 80),
        ("200", 8),
        ("", 32),
    ] {
        header += &format!("{text:width$}").repeat(count);
    }
    let samples = span.flat_map(|second| {
        signals
            .iter()
            .flat_map(move |signal| &signal[second * RATE..][..RATE])
    });
    header
        .bytes()
        .chain(samples.flat_map(|sample| sample.to_le_bytes()))
        .collect()
}

/// A MAT v5 file whose matrix `EEG` has `rows` rows, filled column by column.
pub(crate) fn mat(rows: usize, values: &[i16]) -> Vec<u8> {
    let element = |kind: u32, bytes: &[u8]| {
        [
            &kind.to_le_bytes()[..],
            &(bytes.len() as u32).to_le_bytes(),
            bytes,
            &vec![0; bytes.len().next_multiple_of(8) - bytes.len()],
        ]
        .concat()
    };
    let words = |words: [usize; 2]| words.map(|word| (word as u32).to_le_bytes()).concat();
    let numbers: Vec<u8> = values
        .iter()
        .flat_map(|&value| f64::from(value).to_le_bytes())
        .collect();
    let matrix = [
        element(6, &words([6, 0])),
        element(5, &words([rows, values.len() / rows])),
        element(1, b"EEG"),
        element(9, &numbers),
    ];
    [
        format!("{:124}\0\u{1}IM", "MATLAB 5.0 MAT-file").into_bytes(),
        element(14, &matrix.concat()),
    ]
    .concat()
}

/// Rows of numbers under a heading.
pub(crate) fn table<R: IntoIterator<Item = f64>>(
    heading: &str,
    rows: impl IntoIterator<Item = R>,
) -> String {
    let line = |row: R| {
        row.into_iter()
            .map(|value| value.to_string())
            .collect::<Vec<_>>()
            .join(",")
            + "\n"
    };
    format!(
        "{heading}\n{}",
        rows.into_iter().map(line).collect::<String>()
    )
}

/// A series of three noisy variables, every 30 s.
pub(crate) fn series(seed: u64, epochs: usize) -> String {
    let mut stream = Stream::new(seed, "test series", 0);
    let row = |epoch: usize| {
        [
            30.0 * epoch as f64,
            stream.normal(),
            stream.normal(),
            (epoch as f64 / 9.0).sin() + stream.normal(),
        ]
    };
    table("time_s,x,y,z", (0..epochs).map(row))
}

/// A NIfTI-1 volume of 20³ bytes, in 2 mm voxels whose first is at (−20, −20, −20).
pub(crate) fn nifti(voxel: impl Fn(usize, usize, usize) -> u8) -> Vec<u8> {
    let mut bytes = vec![0; 352];
    let mut put =
        |at: usize, values: Vec<u8>| bytes[at..at + values.len()].copy_from_slice(&values);
    let shorts = |values: &[i16]| {
        values
            .iter()
            .flat_map(|value| value.to_le_bytes())
            .collect()
    };
    let floats = |values: &[f32]| {
        values
            .iter()
            .flat_map(|value| value.to_le_bytes())
            .collect()
    };
    put(0, 348i32.to_le_bytes().into());
    put(40, shorts(&[3, 20, 20, 20, 1, 1, 1, 1]));
    put(70, shorts(&[2, 8]));
    put(76, floats(&[1.0, 2.0, 2.0, 2.0]));
    put(108, floats(&[352.0]));
    put(254, shorts(&[1]));
    put(
        280,
        floats(&[
            2.0, 0.0, 0.0, -20.0, 0.0, 2.0, 0.0, -20.0, 0.0, 0.0, 2.0, -20.0,
        ]),
    );
    put(344, b"n+1\0".into());
    bytes.extend((0..8000).map(|index| voxel(index % 20, index / 20 % 20, index / 400)));
    bytes
}
