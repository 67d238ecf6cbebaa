//! Writing NumPy's NPY files.

use std::io;
use std::io::Write;

use epicycle_data::{Cells, Table};
use ndarray::ArrayViewD;

use crate::signature::NPY_MAGIC;

/// Writes `values` as float64 in C order, as `numpy.save` does.
pub fn write_npy(mut out: impl Write, values: ArrayViewD<'_, f64>) -> io::Result<()> {
    out.write_all(&header("'<f8'", values.shape()))?;
    super::write::doubles(&mut out, values.iter())
}

/// Writes a structured array with a float64 or Unicode field for each column.
pub fn write_npy_table(out: impl Write, table: &Table) -> io::Result<()> {
    let width = |cells: &Cells| match cells {
        Cells::Numbers(_) => 0,
        Cells::Text(texts) => texts
            .iter()
            .map(|text| text.chars().count())
            .fold(1, usize::max),
    };
    let widths: Vec<usize> = table
        .columns()
        .iter()
        .map(|column| width(&column.cells))
        .collect();
    let fields = table.columns().iter().zip(&widths).map(|(column, width)| {
        let escaped = |c: char| match c {
            ' '..='~' if !matches!(c, '\'' | '\\') => c.to_string(),
            _ => format!("\\U{:08x}", u32::from(c)),
        };
        let name: String = column.name.chars().map(escaped).collect();
        if *width == 0 {
            format!("('{name}', '<f8')")
        } else {
            format!("('{name}', '<U{width}')")
        }
    });
    let mut out = io::BufWriter::new(out);
    out.write_all(&header(
        &format!("[{}]", fields.collect::<Vec<_>>().join(", ")),
        &[table.rows()],
    ))?;
    for row in 0..table.rows() {
        for (column, &width) in table.columns().iter().zip(&widths) {
            match &column.cells {
                Cells::Numbers(values) => out.write_all(&values[row].to_le_bytes())?,
                Cells::Text(texts) => {
                    let mut padded = texts[row]
                        .chars()
                        .chain(std::iter::repeat('\0'))
                        .take(width);
                    padded.try_for_each(|c| out.write_all(&u32::from(c).to_le_bytes()))?;
                }
            }
        }
    }
    out.flush()
}

fn header(descr: &str, shape: &[usize]) -> Vec<u8> {
    let sizes: Vec<String> = shape.iter().map(usize::to_string).collect();
    let shape = sizes.join(", ") + if sizes.len() == 1 { "," } else { "" };
    let text = format!("{{'descr': {descr}, 'fortran_order': False, 'shape': ({shape}), }}");
    // The second version has room for a longer header. Values start at a multiple of 64 bytes.
    let (version, width) = if text.len() < 65_000 { (1, 2) } else { (2, 4) };
    let end = (text.len() + 9 + width).next_multiple_of(64);
    let len = ((end - 8 - width) as u32).to_le_bytes();
    let mut header = [NPY_MAGIC, &[version, 0], &len[..width], text.as_bytes()].concat();
    header.resize(end - 1, b' ');
    header.push(b'\n');
    header
}
