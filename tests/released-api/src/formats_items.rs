//! The public items of `epicycle_formats`.

use crate::*;

fn _1(folder: &std::path::Path, name: &str, recording: &dyn data::Recording) -> data::Result<()> { formats::write_edf(folder, name, recording) }
fn _2(x: &formats::FileKind) { match x { formats::FileKind::Edf => {} formats::FileKind::BrainVision => {} formats::FileKind::Mat => {} formats::FileKind::Table => {} } }
fn _3(path: &std::path::Path) -> data::Result<formats::FileKind> { formats::file_kind(path) }
fn _4(x: &formats::MatContent) { match x { formats::MatContent::Real(x0) => { let _: &Vec<f64> = x0; } formats::MatContent::Complex(x0) => { let _: &Vec<[f64; 2]> = x0; } formats::MatContent::Text(x0) => { let _: &Vec<String> = x0; } } }
fn _5(x: &formats::MatListing) { match x { formats::MatListing { format, variables } => { let _: &&'static str = format; let _: &Vec<formats::MatVariable> = variables; } } }
fn _6<'a>(x: &formats::MatValue<'a>) { match x { formats::MatValue::Numbers(x0) => { let _: &ndarray::ArrayViewD<'a, f64> = x0; } formats::MatValue::Text(x0) => { let _: &&'a str = x0; } formats::MatValue::Strings(x0) => { let _: &&'a [String] = x0; } } }
fn _7(x: &formats::MatVariable) { match x { formats::MatVariable { name, class, shape, content } => { let _: &String = name; let _: &String = class; let _: &Vec<usize> = shape; let _: &Option<formats::MatContent> = content; } } }
fn _8(x: &formats::TimeAlong) { match x { formats::TimeAlong::Rows => {} formats::TimeAlong::Columns => {} } }
fn _9(path: &std::path::Path) -> data::Result<formats::MatListing> { formats::describe_mat(path) }
fn _10(out: impl std::io::Write, variables: &[(&str, formats::MatValue<'_>)]) -> std::io::Result<()> { formats::write_mat(out, variables) }
fn _11(out: impl std::io::Write, values: ndarray::ArrayViewD<'_, f64>) -> std::io::Result<()> { formats::write_npy(out, values) }
fn _12(out: impl std::io::Write, table: &data::Table) -> std::io::Result<()> { formats::write_npy_table(out, table) }
fn _13(x: &formats::Volume) { match x { formats::Volume { values, affine } => { let _: &ndarray::Array3<f32> = values; let _: &[[f64; 4]; 4] = affine; } } }
fn _14(path: &std::path::Path) -> data::Result<formats::Volume> { formats::read_volume(path) }
fn _15(x: &formats::Pattern) { match x { formats::Pattern { .. } => {} } }
fn _16(text: &str) -> data::Result<formats::Pattern> { formats::Pattern::new(text) }
fn _17(x0: &formats::Pattern, label: &str) -> bool { formats::Pattern::matches(x0, label) }
const _: [&str; 3] = formats::ARTEFACTS;
fn _18(x: &formats::Annotated) { match x { formats::Annotated { start, has_samples, annotations } => { let _: &Option<jiff::civil::DateTime> = start; let _: &bool = has_samples; let _: &Vec<formats::Annotation> = annotations; } } }
fn _19(x: &formats::Annotation) { match x { formats::Annotation { onset_s, duration_s, label } => { let _: &f64 = onset_s; let _: &f64 = duration_s; let _: &String = label; } } }
fn _20(x: &formats::ChannelInfo) { match x { formats::ChannelInfo { name, kind, unit, rate, bad, used } => { let _: &String = name; let _: &formats::ChannelKind = kind; let _: &String = unit; let _: &f64 = rate; let _: &bool = bad; let _: &bool = used; } } }
fn _21(x: &formats::ChannelKind) { match x { formats::ChannelKind::Eeg => {} formats::ChannelKind::Ecog => {} formats::ChannelKind::Seeg => {} formats::ChannelKind::Dbs => {} formats::ChannelKind::Ecg => {} formats::ChannelKind::Eog => {} formats::ChannelKind::Emg => {} formats::ChannelKind::Trigger => {} formats::ChannelKind::Other => {} formats::ChannelKind::Placeholder => {} formats::ChannelKind::Annotations => {} } }
fn _22(x: &formats::Opened) { match x { formats::Opened { recording, warnings, channels, format, start, files, .. } => { let _: &std::sync::Arc<dyn data::Recording> = recording; let _: &Vec<String> = warnings; let _: &Vec<formats::ChannelInfo> = channels; let _: &String = format; let _: &Option<jiff::civil::DateTime> = start; let _: &Vec<formats::PlacedFile> = files; } } }
fn _23(x0: &formats::Opened) -> data::Result<Vec<formats::Annotation>> { formats::Opened::annotations(x0) }
fn _24(x: &formats::PlacedFile) { match x { formats::PlacedFile { path, start_s, end_s, start } => { let _: &std::path::PathBuf = path; let _: &f64 = start_s; let _: &f64 = end_s; let _: &Option<jiff::civil::DateTime> = start; } } }
fn _25(x: &formats::RecordingOptions) { match x { formats::RecordingOptions { variable, rate, unit, channels, drop, types, keep_bad, artefacts, time_along, spacing_s, swec, preprocessed, clock_s, date } => { let _: &Option<String> = variable; let _: &Option<f64> = rate; let _: &Option<String> = unit; let _: &Option<Vec<String>> = channels; let _: &Vec<String> = drop; let _: &Option<Vec<formats::ChannelKind>> = types; let _: &bool = keep_bad; let _: &Option<Vec<String>> = artefacts; let _: &Option<formats::TimeAlong> = time_along; let _: &Option<f64> = spacing_s; let _: &bool = swec; let _: &bool = preprocessed; let _: &Option<f64> = clock_s; let _: &Option<jiff::civil::Date> = date; } } }
fn _26(files: &[std::path::PathBuf], options: &formats::RecordingOptions) -> data::Result<formats::Opened> { formats::open_recording(files, options) }
fn _27(path: &std::path::Path) -> data::Result<formats::Annotated> { formats::read_annotations(path) }
fn _28(files: &[std::path::PathBuf]) -> Vec<(std::path::PathBuf, String)> { formats::recording_files(files) }
fn _29(x: &formats::SwecSubject) { match x { formats::SwecSubject { id, hours, info } => { let _: &String = id; let _: &Vec<std::path::PathBuf> = hours; let _: &Option<std::path::PathBuf> = info; } } }
fn _30(dir: &std::path::Path) -> data::Result<Vec<formats::SwecSubject>> { formats::find_swec(dir) }
fn _31(dir: &std::path::Path, id: &str, recording: &dyn data::Recording, seizures: &data::Table) -> data::Result<()> { formats::write_swec(dir, id, recording, seizures) }
fn _32(x: &formats::Dialect) { match x { formats::Dialect { sheet, encoding, header, decimal_comma } => { let _: &Option<String> = sheet; let _: &Option<String> = encoding; let _: &Option<Vec<String>> = header; let _: &Option<bool> = decimal_comma; } } }
fn _33(name: &str) -> bool { formats::Dialect::knows_encoding(name) }
fn _34(table: &data::Table) -> Vec<u8> { formats::write_csv(table) }
fn _35(table: &data::Table) -> Vec<u8> { formats::write_plain_csv(table) }
fn _36(x: &formats::BidsRun) { match x { formats::BidsRun { signal, datatype, events, channels, .. } => { let _: &Option<std::path::PathBuf> = signal; let _: &String = datatype; let _: &Option<std::path::PathBuf> = events; let _: &Option<std::path::PathBuf> = channels; } } }
fn _37<'s>(x0: &'s formats::BidsRun, key: &str) -> Option<&'s str> { formats::BidsRun::entity(x0, key) }
fn _38(x0: &formats::BidsRun) -> data::Result<Vec<(std::path::PathBuf, Option<String>)>> { formats::BidsRun::electrodes(x0) }
fn _39(x0: &formats::BidsRun) -> data::Result<Option<f64>> { formats::BidsRun::mains_hz(x0) }
fn _40(root: &std::path::Path) -> data::Result<Vec<formats::BidsRun>> { formats::find_bids(root) }
fn _41(files: &[std::path::PathBuf]) -> Vec<std::path::PathBuf> { formats::channel_sidecars(files) }
fn _42(x: &formats::EventOptions) { match x { formats::EventOptions { columns, start, dates, times } => { let _: &std::collections::BTreeMap<String, String> = columns; let _: &Option<(Option<jiff::civil::Date>, f64)> = start; let _: &Option<formats::DateOrder> = dates; let _: &Option<formats::Times> = times; } } }
const _: [&str; 7] = formats::EventOptions::ROLES;
fn _43(x: &formats::HypnogramOptions) { match x { formats::HypnogramOptions { events, epoch_s, codes } => { let _: &formats::EventOptions = events; let _: &Option<f64> = epoch_s; let _: &std::collections::BTreeMap<String, String> = codes; } } }
const _: [&str; 9] = formats::STAGES;
fn _44(x: &formats::SeizureOptions) { match x { formats::SeizureOptions { events, label, end_label, duration_s } => { let _: &formats::EventOptions = events; let _: &Vec<String> = label; let _: &Vec<String> = end_label; let _: &Option<f64> = duration_s; } } }
fn _45(x: &formats::Times) { match x { formats::Times::Clock => {} formats::Times::Elapsed => {} } }
fn _46(files: &[std::path::PathBuf]) -> Vec<std::path::PathBuf> { formats::event_files(files) }
fn _47(label: &str) -> bool { formats::is_seizure_label(label) }
fn _48(name: &str) -> bool { formats::is_stage(name) }
fn _49(path: &std::path::Path) -> data::Result<data::Table> { formats::read_seizures(path) }
fn _50(path: &std::path::Path) -> data::Result<std::collections::BTreeMap<i64, String>> { formats::read_label_names(path) }
fn _51(path: &std::path::Path, columns: &std::collections::BTreeMap<String, String>) -> data::Result<data::Table> { formats::read_mat_table(path, columns) }
fn _52(path: &std::path::Path, variable: Option<&str>) -> data::Result<Vec<(String, ndarray::Array2<f64>)>> { formats::read_matrices(path, variable) }
fn _53(heading: &str) -> bool { formats::identifies_person(heading) }
fn _54(path: &std::path::Path) -> data::Result<data::Table> { formats::read_table(path) }
fn _55(x: &formats::SeriesOptions) { match x { formats::SeriesOptions { variable, step_s, labels, time_along } => { let _: &Option<String> = variable; let _: &Option<f64> = step_s; let _: &Option<String> = labels; let _: &Option<formats::TimeAlong> = time_along; } } }
fn _56(path: &std::path::Path, options: &formats::SeriesOptions) -> data::Result<data::Array> { formats::read_series(path, options) }
fn _57(x: &formats::SubjectRow) { match x { formats::SubjectRow { id, place, cells } => { let _: &String = id; let _: &String = place; let _: &Vec<(String, String)> = cells; } } }
fn _58(x0: &formats::SubjectRow, subject: &str) -> bool { formats::SubjectRow::is_of(x0, subject) }
fn _59(path: &std::path::Path, reader: &mut formats::TableReader) -> data::Result<Vec<formats::SubjectRow>> { formats::read_subjects(path, reader) }
fn _60(x: &formats::DateOrder) { match x { formats::DateOrder::DayFirst => {} formats::DateOrder::MonthFirst => {} } }
fn _61(text: &str) -> Option<(Option<jiff::civil::Date>, f64)> { formats::parse_start(text) }
fn _62(x: &formats::TableReader) { match x { formats::TableReader { dialect, subject, recording, warnings } => { let _: &formats::Dialect = dialect; let _: &Option<String> = subject; let _: &Option<data::Result<formats::Opened>> = recording; let _: &Vec<String> = warnings; } } }
fn _63(x0: &mut formats::TableReader, files: &[std::path::PathBuf], options: &formats::HypnogramOptions) -> data::Result<data::Table> { formats::TableReader::hypnogram(x0, files, options) }
fn _64(x0: &mut formats::TableReader, files: &[std::path::PathBuf], options: &formats::SeizureOptions) -> data::Result<data::Table> { formats::TableReader::seizures(x0, files, options) }
fn _65(x0: &mut formats::TableReader, path: &std::path::Path, variable: Option<&str>) -> data::Result<Vec<(String, ndarray::Array2<f64>)>> { formats::TableReader::matrices(x0, path, variable) }
fn _66(x0: &mut formats::TableReader, files: &[std::path::PathBuf]) -> data::Result<data::Table> { formats::TableReader::table(x0, files) }
fn _67(x0: &mut formats::TableReader, path: &std::path::Path, options: &formats::SeriesOptions, times: &formats::EventOptions) -> data::Result<data::Array> { formats::TableReader::series(x0, path, options, times) }
fn _68(x0: &mut formats::TableReader, path: &std::path::Path, headings: &[String]) -> data::Result<data::Table> { formats::TableReader::facts(x0, path, headings) }
fn _69(x: formats::Annotated) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _70(x: formats::Annotation) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _71(x: formats::BidsRun) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _72(x: formats::ChannelInfo) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _73(x: formats::ChannelKind) -> impl Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + Unpin + std::fmt::Debug + std::fmt::Display { x }
fn _74(x: formats::DateOrder) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _75(x: formats::Dialect) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _76(x: formats::EventOptions) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _77(x: formats::FileKind) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _78(x: formats::HypnogramOptions) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _79(x: formats::MatContent) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _80(x: formats::MatListing) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _81<'a>(x: formats::MatValue<'a>) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _82(x: formats::MatVariable) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _83(x: formats::Opened) -> impl Clone + Send + Sync + Unpin { x }
fn _84(x: formats::Pattern) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _85(x: formats::PlacedFile) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _86(x: formats::RecordingOptions) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _87(x: formats::SeizureOptions) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _88(x: formats::SeriesOptions) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _89(x: formats::SubjectRow) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _90(x: formats::SwecSubject) -> impl Clone + Default + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _91(x: formats::TableReader) -> impl Default + Send + Sync + Unpin { x }
fn _92(x: formats::TimeAlong) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _93(x: formats::Times) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
fn _94(x: formats::Volume) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug { x }
