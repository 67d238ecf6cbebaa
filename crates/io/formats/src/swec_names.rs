//! What the name of a SWEC-ETHZ file says: its subject, and its place in the recording.

use std::path::{Path, PathBuf};

use epicycle_data::Result;

use crate::file::{fault, neighbours};

/// What a file's name says that it is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Info,
    Total,
    Hour(u32),
    Part(u32),
}

/// What the info or total file says about the signal.
#[derive(Default)]
pub(crate) struct Info {
    pub(crate) rate: Option<f64>,
    /// In all parts together.
    pub(crate) samples: Option<usize>,
    pub(crate) parts: Option<u32>,
}

/// The N of a file named `IDxx_Nh.mat`. Hour 1 starts at 0 s.
pub(crate) fn swec_hour(file: &Path) -> Option<u32> {
    match parse_name(file)? {
        (_, Role::Hour(hour)) => Some(hour),
        _ => None,
    }
}

/// The N of a file named `IDxx_part_N.h5`.
pub(crate) fn part_number(file: &Path) -> Option<u32> {
    match parse_name(file)? {
        (_, Role::Part(number)) => Some(number),
        _ => None,
    }
}

/// What the name of a SWEC file of signal says, without its subject.
pub(crate) fn role(file: &Path) -> Option<String> {
    Some(match parse_name(file)?.1 {
        Role::Hour(hour) => format!("hour {hour}"),
        Role::Part(number) => format!("part {number}"),
        Role::Total => "total".into(),
        Role::Info => return None,
    })
}

/// Sets the info or total files apart, and finds one that is not listed.
///
/// A total named alone stands for the parts beside it. Its own virtual dataset
/// is never followed, as that of some subjects points to another's parts.
pub(crate) fn signals_and_info(files: Vec<PathBuf>) -> (Vec<PathBuf>, Vec<PathBuf>) {
    let is_info = |file: &PathBuf| matches!(parse_name(file), Some((_, Role::Info | Role::Total)));
    let (mut infos, mut signals): (Vec<_>, Vec<_>) = files.into_iter().partition(is_info);
    if let ([], [total]) = (&signals[..], &infos[..])
        && let Some((id, Role::Total)) = parse_name(total)
    {
        signals = neighbours(total);
        signals.retain(|file| matches!(parse_name(file), Some((own, Role::Part(_))) if own == id));
        signals.sort_by_key(|file| part_number(file));
        if signals.is_empty() {
            return (infos, signals);
        }
    }
    if let Some(first) = signals.first().filter(|_| infos.is_empty()) {
        let name = match parse_name(first) {
            Some((id, Role::Hour(_))) => Some(format!("{id}_info.mat")),
            Some((id, Role::Part(_))) => Some(format!("{id}_total.h5")),
            _ => None,
        };
        infos.extend(
            name.map(|name| first.with_file_name(name))
                .filter(|info| info.is_file()),
        );
    }
    (signals, infos)
}

pub(crate) fn check_one_subject<'a>(files: impl Iterator<Item = &'a PathBuf>) -> Result<()> {
    let mut named = files.filter_map(|file| Some((file, parse_name(file)?.0)));
    let Some((_, first)) = named.next() else {
        return Ok(());
    };
    match named.find(|(_, id)| !id.eq_ignore_ascii_case(first)) {
        Some((file, id)) => Err(fault(
            file,
            format!("it is {id}'s, but the recording is {first}'s"),
        )
        .hint(format!(
            "narrow the pattern to one subject, as in `{first}_*h.mat`"
        ))),
        None => Ok(()),
    }
}

pub(crate) fn parse_name(file: &Path) -> Option<(&str, Role)> {
    let (id, rest) = file
        .file_name()?
        .to_str()?
        .split_once('_')
        .filter(|(id, _)| is_id(id))?;
    let number = |text: Option<&str>| text.filter(|n| is_digits(n))?.parse().ok();
    let role = match rest.to_lowercase().rsplit_once('.')? {
        ("info", "mat") => Role::Info,
        ("total", "h5") => Role::Total,
        (hour, "mat") => Role::Hour(number(hour.strip_suffix('h'))?),
        (part, "h5") => Role::Part(number(part.strip_prefix("part_"))?),
        _ => return None,
    };
    Some((id, role))
}

/// Strict, so that a file such as `rat1_24h.mat` is not moved to hour 24.
pub(crate) fn is_id(id: &str) -> bool {
    id.split_at_checked(2)
        .is_some_and(|(letters, number)| letters.eq_ignore_ascii_case("ID") && is_digits(number))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
