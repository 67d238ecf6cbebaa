//! NIfTI volumes and the names of their labels.

use std::io::Write;

use epicycle_formats::{Volume, read_label_names, read_volume};

use crate::*;

/// A little-endian NIfTI-1 file of 2 × 3 × 4 bytes, placed by a qform.
fn plain() -> Vec<u8> {
    std::fs::read(fixture("nifti/v1-i1-little.nii")).unwrap()
}

fn patched(patches: &[(usize, &[u8])]) -> Vec<u8> {
    let mut bytes = plain();
    for (at, new) in patches {
        bytes.resize(bytes.len().max(at + new.len()), 0);
        bytes[*at..][..new.len()].copy_from_slice(new);
    }
    bytes
}

fn shorts(values: &[i16]) -> Vec<u8> {
    values.iter().flat_map(|v| v.to_le_bytes()).collect()
}

fn floats(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|v| v.to_le_bytes()).collect()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn volume(bytes: &[u8]) -> Result<Volume> {
    read_volume(&Folder::new().put("x.nii", bytes))
}

#[test]
fn equals_nibabel() {
    let cases = std::fs::read_to_string(fixture("nifti/nibabel.txt")).unwrap();
    assert_eq!(cases.lines().count(), 20);
    for case in cases.lines() {
        let (name, numbers) = case.split_once(' ').unwrap();
        let numbers: Vec<f64> = numbers.split(' ').map(|n| n.parse().unwrap()).collect();
        let ours = read_volume(&fixture("nifti").join(name)).unwrap();
        let shape = ours.values.shape().iter().map(|&size| size as f64);
        assert!(shape.eq(numbers[..3].iter().copied()), "{name}");
        for (ours, theirs) in ours.affine.as_flattened().iter().zip(&numbers[3..19]) {
            assert!((ours - theirs).abs() < 1e-9, "{name}: {ours}, {theirs}");
        }
        for (&ours, &theirs) in ours.values.iter().zip(&numbers[19..]) {
            let same = ours == theirs as f32 || (ours.is_nan() && theirs.is_nan());
            assert!(same, "{name}: {ours}, {theirs}");
        }
    }
}

#[test]
fn a_known_file_has_its_values_and_place() {
    let half_turn_about_z = floats(&[0.0, 0.0, 1.0, 10.0, 20.0, 30.0]);
    let read = volume(&patched(&[
        (76, &floats(&[-1.0, 2.0, 3.0, 4.0])),
        (112, &floats(&[2.0, 1.0])),
        (256, &half_turn_about_z),
        (352, &Vec::from_iter(0..24)),
    ]))
    .unwrap();
    let at = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
    assert_eq!(at.map(|at| read.values[at]), [3.0, 5.0, 13.0]);
    let expected = [[-2, 0, 0, 10], [0, -3, 0, 20], [0, 0, -4, 30], [0, 0, 0, 1]];
    assert_eq!(read.affine, expected.map(|row| row.map(f64::from)));
}

#[test]
fn any_shape_reads_the_same_plain_or_in_gzip_members() {
    for seed in 0..20 {
        let mut random = epicycle_random::Stream::new(seed, "volume", 0);
        let [x, y, z] = [(); 3].map(|()| 1 + random.below(60));
        let voxels: Vec<u8> = (0..x * y * z).map(|_| random.below(100) as u8).collect();
        let dim = shorts(&[3, x as i16, y as i16, z as i16]);
        let bytes = patched(&[(40, &dim), (352, &voxels)]);
        let read = volume(&bytes).unwrap();
        for ((i, j, k), &value) in read.values.indexed_iter() {
            assert_eq!(value, f32::from(voxels[i + x * (j + y * k)]));
        }
        let (head, tail) = bytes.split_at(random.below(bytes.len()));
        assert_eq!(volume(&[gzipped(head), gzipped(tail)].concat()), Ok(read));
    }
}

#[test]
fn labels_that_would_be_rounded_are_refused() {
    let one = |datatype: i16, voxel: &[u8]| {
        let kind = shorts(&[datatype, 8 * voxel.len() as i16]);
        volume(&patched(&[
            (40, &shorts(&[3, 1, 1, 1])),
            (70, &kind),
            (352, voxel),
        ]))
    };
    let largest = one(8, &16_777_216i32.to_le_bytes()).unwrap();
    assert_eq!(largest.values[[0, 0, 0]], 16_777_216.0);
    assert_fails(one(8, &(-16_777_217i32).to_le_bytes()), "too large");
    assert_fails(one(64, &16_777_217f64.to_le_bytes()), "too large");
    assert_fails(one(1024, &((1i64 << 60) + 1).to_le_bytes()), "too large");
}

#[test]
fn doubtful_volumes_are_refused() {
    let check = |at: usize, new: &[u8], text: &str| {
        let bytes = patched(&[(at, new)]);
        assert_fails(volume(&bytes), text);
        assert_fails(volume(&gzipped(&bytes)), text);
    };
    check(252, &shorts(&[0, 0]), "neither an sform nor a qform");
    check(
        254,
        &[&shorts(&[1])[..], &[0; 72]].concat(),
        "no finite size",
    );
    check(256, &floats(&[1.0, 1.0]), "not a rotation");
    check(80, &floats(&[-1.0]), "positive voxel sizes");
    check(123, &[5], "unit of length");
    check(40, &shorts(&[4, 2, 3, 2, 2]), "several volumes");
    check(40, &shorts(&[3, 2, 3, 5]), "ends before");
    check(40, &shorts(&[3, 1000, 1000, 1000]), "ends before");
    check(40, &shorts(&[3, 32_767, 32_767, 32_767]), "claims more");
    check(70, &shorts(&[128, 24]), "colour");
    check(72, &shorts(&[16]), "does not fit");
    check(108, &floats(&[0.0]), "where the voxels start");
    check(108, &floats(&[1e30]), "ends before");
    check(112, &floats(&[2.0, f32::NAN]), "scaling");
    check(344, b"ni1\0", "pair");
    check(344, &[0; 4], "Analyze");
    check(0, &[0, 0, 0, 1], "mri_convert");
    let mut bytes = gzipped(&plain());
    let checksum = bytes.len() - 8;
    bytes[checksum] ^= 1;
    assert_fails(volume(&bytes), "damaged");
    assert_fails(volume(b""), "empty");
    assert_fails(volume(b"version https://git-lfs.github.com"), "fetched");
}

fn label_names(text: &str) -> Result<Vec<(i64, String)>> {
    read_label_names(&Folder::new().put("labels.txt", text)).map(Vec::from_iter)
}

#[test]
fn label_names_are_read_in_each_form() {
    for text in [
        "#$Id: a, b $\n\n#No. Label Name: R G B A\n  17\tHippo  220 216 20 0 1 # x\r\n0 None 0 0 0 0\n",
        "0 None\n17 Hippo\n17 Hippo\n",
        "index\tname\tabbreviation\tcolor\n0\tNone\tN\t#000000\n17\tHippo\tH\t#ff00ff\n",
        "\u{feff}Name,Label\nNone,0\n\"Hippo\",17.0\n",
        "# atlas\nid;label\n0;None\n17;Hippo\n",
        "index,id,label,name\n0,0,n,None\n17,17,h,Hippo\n",
    ] {
        let expected = vec![(0, "None".into()), (17, "Hippo".into())];
        assert_eq!(label_names(text), Ok(expected), "{text}");
    }
}

#[test]
fn doubtful_label_names_are_refused() {
    for (text, words) in [
        ("1 A 0 0 0 0\n2 Left Amygdala 0 0 0 0\n", "line 2"),
        ("1 255 0 0 1 1 1 \"Amygdala\"\n", "line 1"),
        ("1 Area 4 0 0 0 0\n2 Area 6 0 0 0 0\n", "cut short"),
        ("1 A\n1 B\n", "second name"),
        ("# nothing\n", "no label"),
        ("index,name\n", "no label"),
        ("index,colour\n1,red\n", "`colour`"),
        ("index,name\n1.5,A\n", "whole number"),
        ("index,name\n1,A\n2,\n", "no name"),
        ("index,id,name\n0,1,A\n1,2,B\n", "either could be"),
    ] {
        assert_fails(label_names(text), words);
    }
}
