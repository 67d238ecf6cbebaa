//! No input may panic, hang or take memory on a header's word.

use epicycle_formats::{
    SeriesOptions, describe_mat, read_label_names, read_matrices, read_seizures, read_series,
    read_table, read_volume,
};
use epicycle_random::Stream;

use crate::make::{Edf, MatStyle};
use crate::*;

const ROUNDS: u64 = 1500;

fn mutated(original: &[u8], random: &mut Stream) -> Vec<u8> {
    const PIECES: [&[u8]; 16] = [
        b"\0\0\0\0",
        b"\xff\xff\xff\x7f",
        b"\xff\xff\xff\xff",
        b"\x01",
        b"99999999",
        b"-1",
        b"0",
        b"1e308",
        b"1e-320",
        b"inf",
        b"\n",
        b"\"",
        b",",
        b";",
        b" ",
        b"\xc2\xa0",
    ];
    let mut bytes = original.to_vec();
    for _ in 0..=random.below(3) {
        let at = random.below(bytes.len());
        let piece = PIECES[random.below(PIECES.len())];
        match random.below(10) {
            0 => bytes.truncate(at + 1),
            1 => drop(bytes.splice(at..at, piece.iter().copied())),
            2..5 => bytes[at] ^= 1 << random.below(8),
            kind => {
                // Binary fields start at multiples of four.
                let at = if kind < 8 { at / 4 * 4 } else { at };
                bytes[at..]
                    .iter_mut()
                    .zip(piece)
                    .for_each(|(byte, new)| *byte = *new);
            }
        }
    }
    bytes
}

/// Some mutants must be read and some refused, or the reader was not exercised.
fn check(name: &str, original: &[u8], read: impl Fn(&Path) -> Result<()>) {
    let folder = Folder::new();
    let mut refused = 0;
    for round in 0..ROUNDS {
        let path = folder.put(name, mutated(original, &mut Stream::new(7, name, round)));
        if let Err(error) = read(&path) {
            assert!(
                error.message.contains(name) && error.hint.is_some(),
                "round {round}: {error}"
            );
            assert!(
                !error.to_string().contains("Jane"),
                "round {round}: {error}"
            );
            refused += 1;
        }
        // Overwriting a file makes some file systems flush it, which is slow.
        std::fs::remove_file(path).unwrap();
    }
    assert!((1..ROUNDS).contains(&refused), "{name}: {refused} refused");
}

fn read_ends(files: &[PathBuf], variable: Option<&str>) -> Result<()> {
    let opened = open(files, |o| o.variable = variable.map(Into::into))?;
    let layout = opened.recording.layout();
    assert!(
        layout
            .segments
            .windows(2)
            .all(|pair| pair[0].end < pair[1].start)
    );
    for (path, bytes) in opened.recording.origin(0..u64::MAX).bytes {
        assert!(bytes.end <= path.metadata().unwrap().len());
    }
    let mut block = Array2::zeros((layout.channels.len(), 200));
    let mut reader = opened.recording.reader();
    reader.read(layout.samples().saturating_sub(100), block.view_mut())?;
    reader.read(0, block.view_mut())
}

#[test]
fn damaged_edf() {
    let edf = Edf::new(&["A", "B"]).stamped("EDF+D", &[0.0, 1.0, 4.0, 5.0, 9.0]);
    check("alone.edf", &edf.bytes(), |path| {
        read_ends(&[path.into()], None)
    });
    let folder = Folder::new();
    let first = folder.put(
        "first-of-two.edf",
        Edf::new(&["A"]).at("17.03.1909.00.00").bytes(),
    );
    check("two.edf", &edf.bytes(), |path| {
        read_ends(&[first.clone(), path.into()], None)
    });
}

#[test]
fn damaged_mat() {
    let options = SeriesOptions {
        variable: Some("tall".into()),
        step_s: Some(1.0),
        labels: Some("names".into()),
        time_along: None,
    };
    for name in ["scipy.mat", "scipy-compressed.mat"] {
        check(name, &std::fs::read(fixture(name)).unwrap(), |path| {
            let results = [
                describe_mat(path).map(drop),
                read_matrices(path, None).map(drop),
                read_series(path, &options).map(drop),
                read_ends(&[path.into()], Some("study.data")),
                read_ends(&[path.into()], Some("trials(2).x")),
            ];
            results.into_iter().collect()
        });
    }
    let style = MatStyle {
        big_endian: true,
        narrow: true,
        compressed: false,
    };
    let small = style.file(&[("x", [2, 9], &wave), ("fs", [1, 1], &|_, _| 9.0)]);
    check("small.mat", &small, |path| read_ends(&[path.into()], None));
}

#[test]
fn damaged_arrays() {
    let bytes = |name: &str| std::fs::read(fixture(name)).unwrap();
    for (name, variable) in [
        ("scipy-v4.mat", Some("tall")),
        ("boundaries-v7.set", None),
        ("fieldtrip-v7.mat", Some("counted")),
        ("epochs-v7.3.set", None),
    ] {
        // Inflated, so that damage reaches the structs rather than the checksum.
        check(name, &inflated(bytes(name)), |path| {
            read_ends(&[path.into()], variable)
        });
    }
    check("part.h5", &bytes("ID07/ID07_part_3.h5"), |path| {
        read_ends(&[path.into()], None)
    });
    check("int16.npy", &bytes("tall-int16.npy"), |path| {
        open(&[path.into()], |o| o.rate = Some(9.0))?
            .recording
            .stretch(0..200)
            .map(drop)
    });
}

/// A little-endian v5 file with its variables uncompressed; any other file as it is.
fn inflated(file: Vec<u8>) -> Vec<u8> {
    let (mut plain, mut rest) = (file[..128].to_vec(), &file[128..]);
    while let [15, 0, 0, 0, a, b, c, d, after @ ..] = rest {
        let packed;
        (packed, rest) = after.split_at(u32::from_le_bytes([*a, *b, *c, *d]) as usize);
        plain.extend(miniz_oxide::inflate::decompress_to_vec_zlib(packed).unwrap());
    }
    [&plain, rest].concat()
}

#[test]
fn damaged_brainvision() {
    use crate::brainvision::{HEADER, markers, samples};
    let marks = markers(&[
        "New Segment,,1,1,0,20210304235958000000",
        "New Segment,,9,1,0,20210305000000000000",
        "Bad Interval,,3,2,0",
    ]);
    let text = |orientation| {
        HEADER
            .replace("=BINARY", "=ASCII")
            .replace("MULTIPLEXED", orientation)
    };
    for (header, data, damaged) in [
        (HEADER.into(), samples(), "a.vhdr"),
        (HEADER.into(), samples(), "a.vmrk"),
        (text("MULTIPLEXED"), b"1 2\n3.5 4\n5 -6\n".into(), "a.eeg"),
        (text("VECTORIZED"), b"1 2 3.5\n4 5 -6\n".into(), "a.eeg"),
    ] {
        let files = [
            ("a.vhdr", header.into_bytes()),
            ("a.vmrk", marks.clone().into()),
            ("a.eeg", data),
        ];
        let original = &files.iter().find(|(name, _)| *name == damaged).unwrap().1;
        check(damaged, original, |path| {
            for (name, bytes) in files
                .iter()
                .filter(|(name, _)| !path.with_file_name(name).exists())
            {
                std::fs::write(path.with_file_name(name), bytes).unwrap();
            }
            // An error may name any of the three files.
            read_ends(&[path.with_file_name("a.vhdr")], None).map_err(|mut error| {
                error.message = error
                    .message
                    .replace("a.vhdr", damaged)
                    .replace("a.eeg", damaged);
                error
            })
        });
    }
}

#[test]
fn damaged_tables() {
    let series = |path: &Path| read_series(path, &SeriesOptions::default()).map(drop);
    let wide = b"time_s,a,b\n0,1.5,2\n30,3,4\n60,5,6\n90,7,8\n";
    check("wide.csv", wide, series);
    check("signal.csv", wide, |path| read_ends(&[path.into()], None));
    check(
        "long.csv",
        b"time_s,c,m,x\n0,A,1,2\n0,B,1,4\n1,A,1,6\n1,B,1,8\n",
        series,
    );
    check(
        "table.csv",
        b"Title\nx;y;z\n1,5;\"a\"\"b\";007\n2,5;c;8\n",
        |path| read_table(path).map(drop),
    );
    check(
        "seizures.csv",
        b"onset,offset,duration\n1,2,1\n5,9,4\n",
        |path| read_seizures(path).map(drop),
    );
    check("grid.csv", b",x,y\nx,0,1\ny,1,0\n", |path| {
        read_matrices(path, None).map(drop)
    });
    check("pairs.csv", b"a,b,v\n1,2,5\n1,3,6\n2,3,7\n", |path| {
        read_matrices(path, None).map(drop)
    });
}

#[test]
fn damaged_volumes() {
    for name in [
        "v1-i1-little.nii",
        "v1-i4-little.nii",
        "v2-i2-big.nii",
        "v2-f4-big.nii.gz",
    ] {
        let original = std::fs::read(fixture("nifti").join(name)).unwrap();
        let intact = read_volume(&fixture("nifti").join(name)).unwrap();
        check(name, &original, |path| {
            let volume = read_volume(path)?;
            assert!(volume.affine.as_flattened().iter().all(|x| x.is_finite()));
            // A checksum covers all that is read from a gzip file.
            assert!(!name.ends_with("gz") || format!("{volume:?}") == format!("{intact:?}"));
            Ok(())
        });
    }
}

#[test]
fn damaged_label_names() {
    for (name, text) in [
        (
            "lut.txt",
            "#No. Name\n0 Unknown 0 0 0 0\n17 Hippocampus 220 216 20 0\n",
        ),
        (
            "dseg.tsv",
            "index\tname\tlabel\n0\tUnknown\t0\n17\tHippocampus\t17\n",
        ),
    ] {
        check(name, text.as_bytes(), |path| {
            read_label_names(path).map(drop)
        });
    }
}
