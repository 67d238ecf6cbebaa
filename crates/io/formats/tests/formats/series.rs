//! Series and square matrices.

use epicycle_data::{Array, Axis, Time};
use epicycle_formats::{SeriesOptions, read_matrices, read_series, write_csv};
use ndarray::{Array3, array};

use crate::*;

fn series(text: impl AsRef<[u8]>, step_s: Option<f64>) -> Result<Array> {
    read_series(
        &Folder::new().put("a.csv", text),
        &SeriesOptions {
            step_s,
            ..SeriesOptions::default()
        },
    )
}

fn matrices(text: &str) -> Result<Vec<(String, Array2<f64>)>> {
    read_matrices(&Folder::new().put("a.csv", text), None)
}

#[test]
fn absent_rows_of_a_wide_table_are_missing() {
    let read = series("time_s,a,b\n60,1,2\n180,7,8\n90,3,\n120,5,6\n", None).unwrap();
    assert_eq!(
        read.time().unwrap(),
        &Time {
            start_s: 60.0,
            ..Time::new(30.0, 5)
        }
    );
    assert_eq!(read.variables(), ["a", "b"]);
    let noted = series("time_s,a,Remarks\n0,1,fine\n30,2,\n", None).unwrap();
    assert_eq!(noted.variables(), ["a"]);
    assert_eq!(
        format!("{:?}", read.values().as_slice().unwrap()),
        "[1.0, 2.0, 3.0, NaN, 5.0, 6.0, NaN, NaN, 7.0, 8.0]"
    );
    let time = |text, step_s| series(text, step_s).unwrap().time().unwrap().clone();
    assert_eq!(time("time_s,a\n0.2,1\n0.3,1\n0.4,1\n", None).step_s, 0.1);
    assert_eq!(
        time("time_s,a\n0,1\n0.333,1\n0.667,1\n1,1\n", None).step_s,
        1.0 / 3.0
    );
    assert_eq!(
        time(",a\n0,5\n1,NaN\n2,6\n", Some(30.0)),
        Time::new(30.0, 3)
    );
}

#[test]
fn a_series_that_is_not_even_is_refused() {
    for (text, step_s, error) in [
        ("time_s,a\n0,1\n30,1\n60,1\n75,1\n105,1\n", None, "line 5"),
        (
            "time_s,a,b\n0,1,2\n30,3,4\n30,5,6\n60,7,8\n",
            None,
            "line 4 has the same time as line 3",
        ),
        ("time_s,a,b\n0,1,2\n30,3x,4\n", None, "`3x` is not a number"),
        ("time_s,a\n0,1\n30,1\n60,1\n3e12,1\n", None, "mistyped time"),
        ("time_s,a\n0,1\n60,1\n", Some(30.0), "at least 60 s apart"),
        ("a,b\n1,2\n", None, "no column gives the time"),
        (
            "time_s,a,stage\n0,1,wake\n30,2,sleep\n",
            None,
            "`wake` is not a number",
        ),
        (
            "time_s,c,side,x\n0,A,L,1\n0,B,R,2\n1,A,L,3\n1,B,R,4\n",
            None,
            "2 of the 4 combinations",
        ),
        ("t_days,b\n1,2\n", Some(30.0), "not a time in seconds"),
        ("a,b\n1,2\n,\n3,4\n", Some(30.0), "line 3 is blank"),
        (
            "time_s,c,x,y\n0,A,1,2\n0,B,3,4\n1,A,5,6\n1,B,7,8\n2,A,9,1\n2,B,0,1\n",
            None,
            "`x` should hold labels",
        ),
    ] {
        assert_fails(series(text, step_s), error);
    }
}

#[test]
fn the_long_form_of_an_array_reads_back() {
    let bands = Axis::labels("band", ["theta", "alpha"]);
    for second in [
        Axis::labels("channel", ["B", "007", "A"]),
        Axis::counted("mode", 3),
        Axis::labels("channel", ["A"]),
    ] {
        let values = Array3::from_shape_fn((4, second.text().len(), 2), |(t, c, b)| {
            (100 * t + 10 * c + b) as f64 / 7.0
        });
        let array = Array::new(
            "power",
            vec![Axis::time(Time::new(30.0, 4)), second, bands.clone()],
            values,
        );
        assert_eq!(series(write_csv(&array.to_table()), None), Ok(array));
    }
}

#[test]
fn a_mat_matrix_is_a_series_whichever_way_it_lies() {
    for (file, variable) in [("scipy.mat", "wide"), ("scipy-compressed.mat", "tall")] {
        let mut options = SeriesOptions {
            variable: Some(variable.into()),
            labels: Some("names".into()),
            ..SeriesOptions::default()
        };
        assert_fails(read_series(&fixture(file), &options), "set `step`");
        options.step_s = Some(30.0);
        let read = read_series(&fixture(file), &options).unwrap();
        assert_eq!(read.variables(), ["Fp1", "Cµ", "Long name"]);
        assert!((read.two().unwrap()[[70, 2]] - wave(2, 70)).abs() < 1e-5);
    }
}

#[test]
fn grids_and_pairs_give_the_same_matrix() {
    let expected = array![[0.0, 1.0, 2.0], [1.0, 0.0, 3.5], [2.0, 3.5, 0.0]];
    for text in [
        "0,1,2\n1,0,3.5\n2,3.5,0\n",
        "a,b,c\n0,1,2\n1,0,3.5\n2,3.5,0\n",
        "0,1,2\n0,1,2\n1,0,3.5\n2,3.5,0\n",
        "x,0,1,2\ny,1,0,3.5\nz,2,3.5,0\n",
        ",1,2,3\n1,0,1,2\n2,1,0,3.5\n3,2,3.5,0\n",
        "seizure;x;y;z\nx;0;1;2\ny;1;0;3,5\nz;2;3,5;0\n",
        "a,b,value\n2,3,3.5\n1,2,1\n1,3,2\n",
        "first,second,value\ns10,s2,3.5\ns1,s2,1\ns1,s10,2\n",
    ] {
        assert_eq!(
            matrices(text),
            Ok(vec![("value".into(), expected.clone())]),
            "{text}"
        );
    }
    let both = matrices("a,b,x,y\n1,3,5,6\n").unwrap();
    assert_eq!(
        (
            both[1].0.as_str(),
            both[1].1[[2, 0]],
            both[1].1[[0, 1]].is_nan()
        ),
        ("y", 6.0, true)
    );
    assert_fails(matrices("5,6\n7,8\n9,1\n"), "not a square matrix");
    assert_fails(matrices(",x,y\ny,1,0\nx,0,1\n"), "not in the order");
    assert_fails(matrices("a,b,value\n1,2,1\n1,2,3\n"), "same pair");
}
