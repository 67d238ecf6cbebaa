//! Each case is a small program with one edit, written `«before¦after»`.

use std::io;
use std::path::Path;

use crate::index::Crate;
use crate::package::third_party;
use crate::parse::parse_crate;
use crate::reach::Graph;

/// The fingerprint of `root` in the last crate. A line `--- crate/file` begins a
/// file, and the text before the first such line is `top/lib.rs`.
fn fingerprint(program: &str, stops: &[&str]) -> Result<String, String> {
    let program = format!("top/lib.rs\n{program}");
    let files: Vec<_> = program
        .split("--- ")
        .filter_map(|file| file.split_once('\n'))
        .collect();
    let load = |path: &Path| {
        let found = files.iter().find(|(name, _)| Path::new(name) == path);
        found
            .map(|(_, text)| (*text).to_owned())
            .ok_or(io::Error::other("no such file"))
    };
    let mut crates = Vec::new();
    for name in files
        .iter()
        .filter_map(|(name, _)| name.strip_suffix("/lib.rs"))
    {
        let manifest = load(&Path::new(name).join("Cargo.toml")).unwrap_or_default();
        let index = parse_crate(
            name,
            &Path::new(name).join("lib.rs"),
            third_party(&manifest),
            &load,
        );
        let index = index.map_err(|error| error.to_string())?;
        assert_eq!(Crate::from_text(&index.to_text()).unwrap(), index);
        crates.push(index);
    }
    Ok(Graph::new(crates).reach("top", &["root"], stops)?.hash)
}

fn changes(case: &str, stops: &[&str]) -> bool {
    let (head, rest) = case.split_once('«').unwrap();
    let (edit, tail) = rest.split_once('»').unwrap();
    let (before, after) = edit.split_once('¦').unwrap();
    let [before, after] =
        [before, after].map(|own| fingerprint(&format!("{head}{own}{tail}"), stops).expect(case));
    before != after
}

#[test]
fn what_can_change_a_result_changes_the_fingerprint() {
    let cases = [
        "fn root() { «1¦2» }",
        "fn root() { f() } fn f() { C } const C: u8 = «1¦2»;",
        "fn root() { 0..C } const C: u8 = «1¦2»;",
        "fn root() { S { a, ..D } } const D: S = «A¦B»;",
        "fn root() { «(a,)¦(a)» }",
        "fn root() { match a { _ => «{ f(); }¦{ f() }» } }",
        r#"fn root() { format!("{C}") } const C: u8 = «1¦2»;"#,
        r#"fn root() { format!("{x:0W$}") } const W: usize = «1¦2»;"#,
        "fn root() { «#[cfg(unix)]¦#[cfg(windows)]» f() }",
        "#[cfg(not(test))] fn root() { «1¦2» }",
        "#[cfg(any(test, unix))] fn root() { «1¦2» }",
        // Modules and imports.
        "mod a; fn root() { a::b::f() }\n--- top/a/mod.rs\nmod b;\n--- top/a/b.rs\nfn f() { «1¦2» }",
        "use a::{self as z}; mod a { fn f() { super::g() } } fn root() { z::f() } fn g() { «1¦2» }",
        "use a::*; mod a { pub use super::b::*; } mod b { pub use super::*; fn f() { «1¦2» } } fn root() { f() }",
        "fn root() { use a::{f as g}; g() } mod a { fn f() { «1¦2» } }",
        "use «{a::f, b::f as g}¦{b::f, a::f as g}»; mod a { fn f() { 1 } } mod b { fn f() { 2 } } fn root() { f() - g() }",
        "use std::cmp::«min¦max» as pick; fn root() { pick(1, 2) }",
        "use std::«io¦fmt»::Write; fn root() { out.write_fmt(x) }",
        "#[cfg(«unix¦windows»)] use a::f; mod a { fn f() {} } fn root() { f() }",
        "#[cfg(«unix¦windows»)] mod a { fn f() {} } fn root() { a::f() }",
        "use E::*; enum E { A = «1¦2» } fn root() { A as u8 }",
        "fn root() { low::f() }\n--- low/lib.rs\npub use a::f; mod a { fn f() { «1¦2» } }",
        // Impls.
        "struct S; fn root(s: S) { s.f() } mod far { impl super::S { fn f(&self) { «1¦2» } } }",
        "struct S<T>(T); impl<T> S<T> { fn f() { «1¦2» } } fn root() { S::<u8>::f() }",
        "struct S; impl S { const C: u8 = «1¦2»; fn f() { Self::C } } fn root() { xs.map(S::f) }",
        "struct S; fn root(s: S) { s + s } mod far { impl std::ops::Add for &super::S { fn add() { «1¦2» } } }",
        "struct S; fn root(s: S) {} «¦impl Drop for S { fn drop(&mut self) { f() } }»",
        "struct S; impl From<S> for String { fn from(s: S) { «1¦2» } } fn root(s: S) { s.into() }",
        "struct S; type A = S; impl A { fn f() { «1¦2» } } fn root(s: S) { s.f() }",
        "use a::T as _; mod a { trait T { fn f(); } impl T for f64 { fn f() { «1¦2» } } } fn root() { x.f() }",
        "use a::*; mod a { trait T { fn f() { «1¦2» } } } fn root() { x.f() }",
        "trait T { fn f(); } impl<X: Copy> T for X { fn f() { «1¦2» } } fn root() { x.f() }",
        // Whoever receives the trait object calls its method.
        "trait T { fn f(); } struct S; impl T for S { fn f() { «1¦2» } } fn root() -> Box<dyn T> { Box::new(S) }",
        r#"#[serde(default = "a::f")] struct S; mod a { fn f() { «1¦2» } } fn root(s: S) {}"#,
        r#"struct S(#[serde(with = "crate::a")] f64); mod a { fn serialize() { «1¦2» } } fn root(s: S) {}"#,
        r#"struct S(#[serde(with = "a")] f64); mod a { fn serialize() { «1¦2» } } fn root(s: S) {}"#,
        "struct S; const _: () = { impl Drop for S { fn drop() { «1¦2» } } }; fn root(s: S) {}",
        // Macros.
        "mod a { macro_rules! m { () => { «1¦2» } } } fn root() { m!() }",
        "fn root() { low::m!() } fn g() { «1¦2» }\n--- low/lib.rs\nmod a { macro_rules! m { () => { g() } } }",
        "fn root() { low::m!() }\n--- low/lib.rs\nmacro_rules! m { () => { $crate::g() } } fn g() { «1¦2» }",
        "macro_rules! m { ($n:ident, $v:expr) => { fn $n() { $v } } } m!(f, «1¦2»); fn root() { f() }",
        "macro_rules! m { ($v:expr) => { fn f() { $v } } } m!(«1¦2»); fn root() { f() }",
        "macro_rules! m { ($t:ty) => { impl Neg for $t { fn neg() { «1¦2» } } } } struct S; m!(S); fn root(s: S) { -s }",
        "macro_rules! m { ($f:ident) => { S.$f() } } struct S; impl S { fn f() { «1¦2» } } fn root() { m!(f) }",
        "macro_rules! m { ($m:ident) => { $m::f() } } mod a { fn f() { «1¦2» } } fn root() { m!(a) }",
        "thread_local! { static T: u8 = «1¦2»; } fn root() { T.get() }",
        // Included files and dependencies.
        "fn root() { include_str!(\"a.txt\") }\n--- top/a.txt\n«1¦2»",
        "fn root() { include!(\"a.in\") } fn f() { «1¦2» }\n--- top/a.in\nf()",
        "include!(\"a.in\"); fn root() { f() }\n--- top/a.in\nfn f() { «1¦2» }",
        "fn root() { fft::plan() }\n--- top/Cargo.toml\n[dependencies]\nfft = '=«1¦2»'",
        "use fft::Plan; fn root() { x.run() } fn other(p: Plan) {}\n--- top/Cargo.toml\n[dependencies]\nfft = '=«1¦2»'",
        "fn root() {}\n--- top/Cargo.toml\n[dependencies]\nonly-pinned = '=«1¦2»'",
    ];
    let missed: Vec<_> = cases.iter().filter(|case| !changes(case, &[])).collect();
    assert!(missed.is_empty(), "{missed:#?}");
}

#[test]
fn what_cannot_change_a_result_leaves_the_fingerprint() {
    let cases = [
        "«¦//! Docs.\n/// Docs.\n#[allow(unused)]» fn root() { /* A comment. */ f() }",
        "m! { struct S { «¦/// Docs.\n» a: u8 } } fn root(s: S) {}",
        "fn root() { «f(a, [b, c])¦f(\na,\n[\nb,\nc,\n],\n)» }",
        "fn root() { «f(a)¦f(\na,\n)» }",
        "fn root<T>() where T: Copy«¦,» {}",
        "fn root() { g::<A, B«¦,»>() }",
        "fn root() { match a { «A => f(), B => return 1,¦A => { f() } B => { return 1; }» } }",
        "fn root() { assert!(xs.all(«|x| f(x)¦|x| { f(x) }»)) }",
        "fn root() {} «¦#[cfg(test)] mod tests; #[test] fn t() {}»",
        "struct S; fn root(s: S) {} «¦#[cfg(all(test, unix))] impl Drop for S {}»",
        "fn root() {} «¦fn unused() {} struct Unused; impl Drop for Unused {}»",
        "struct S; fn root(s: S) { s.field } «¦impl S { fn unused() {} fn field() {} }»",
        "struct S; struct O; fn root(s: S) { s.f() } impl O { fn f() { «1¦2» } }",
        "struct S; trait T {} impl T for S { fn f() { «1¦2» } } fn root(s: S) {}",
        "use «a¦b»::f; fn root() { f() } mod a { fn f() {} } mod b { fn f() {} }",
        "«fn f() {} fn g() {}¦fn g() {} fn f() {}» fn root() { f(); g() }",
        "macro_rules! m { () => { «1¦2» } } fn root(m: u8) { m }",
        "fn a() { «1¦2» } mod a { fn f() {} } fn root() { a::f() }",
        "fn root() { low::f() }\n--- low/lib.rs\nfn f() {} fn g() { «1¦2» }",
        "fn root() {} mod a { use fft::Plan; }\n--- top/Cargo.toml\n[dependencies]\nfft = '=«1¦2»'",
        "struct S; impl epicycle_op::Op for S { const ABOUT: &str = \"«a¦b»\"; fn run() {} } \
         fn root<O: epicycle_op::Op>(s: S) { s.run() }\n--- epicycle_op/lib.rs\ntrait Op { fn run(); }",
    ];
    let needless: Vec<_> = cases.iter().filter(|case| changes(case, &[])).collect();
    assert!(needless.is_empty(), "{needless:#?}");
}

#[test]
fn nothing_behind_a_stop_counts() {
    for (stop, case) in [
        ("f", "fn root() { f() } fn f() { g() } fn g() { «1¦2» }"),
        (
            "a",
            "fn root() { a::b::f() } mod a { mod b { fn f() { «1¦2» } } }",
        ),
        (
            "S::f",
            "struct S; impl S { fn f() { «1¦2» } } fn root() { S::f() }",
        ),
    ] {
        assert_eq!(
            [changes(case, &[]), changes(case, &[stop])],
            [true, false],
            "{case}"
        );
    }
}

#[test]
fn an_impl_counts_if_code_behind_a_stop_may_call_it() {
    let case = "trait T {} struct S; impl T for S { fn g() { «1¦2» } } fn f(t: &dyn T) {} fn root() { f(&S) }";
    assert!(changes(case, &["f"]));
}

#[test]
fn code_that_cannot_be_followed_is_refused() {
    for (program, stops, why) in [
        ("fn root() { env!(\"X\") }", &[][..], "a build variable"),
        (
            "fn root() { include_str!(concat!(\"a\")) }",
            &[],
            "a generated file",
        ),
        ("fn root() { crate::lost() }", &[], "names `crate::lost`"),
        ("use crate::lost; fn root() { lost() }", &[], "names `lost`"),
        (
            "fn root() { epicycle_new::f() }",
            &[],
            "names `epicycle_new::f`",
        ),
        ("#[path = \"b.rs\"] mod a; fn root() {}", &[], "`#[path]`"),
        ("fn root() {}", &["renamed"], "`renamed` names no item"),
    ] {
        let error = fingerprint(program, stops).unwrap_err();
        assert!(error.contains(why), "{error}");
    }
}
