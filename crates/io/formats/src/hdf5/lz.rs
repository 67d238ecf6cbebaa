//! LZF, and BloscLZ, which extends it with longer and farther matches.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Lzf,
    BloscLz,
}

/// None if `packed` is damaged or holds more than `most` bytes.
pub(super) fn decode(dialect: Dialect, packed: &[u8], most: usize) -> Option<Vec<u8>> {
    let blosc = dialect == Dialect::BloscLz;
    let (mut rest, mut out) = (packed, Vec::new());
    let next = |rest: &mut &[u8]| rest.split_off_first().map(|&byte| usize::from(byte));
    while let Some(mut control) = next(&mut rest) {
        if blosc && out.is_empty() {
            control &= 31;
        }
        if control < 32 {
            out.extend_from_slice(rest.split_off(..=control)?);
            continue;
        }
        let mut len = (control >> 5) + 2;
        let mut longer = len == 9;
        while longer {
            let more = next(&mut rest)?;
            len += more;
            longer = blosc && more == 255;
        }
        let mut back = (control & 31) << 8 | next(&mut rest)?;
        if blosc && back == 8191 {
            back += next(&mut rest)? << 8 | next(&mut rest)?;
        }
        let from = out.len().checked_sub(back + 1)?;
        let end = Some(out.len() + len).filter(|&end| end <= most)?;
        // A match may overlap its own output, which then repeats.
        while out.len() < end {
            out.extend_from_within(from..out.len().min(from + end - out.len()));
        }
    }
    (out.len() <= most).then_some(out)
}
