//! The public items of `epicycle_simulate`.

use crate::*;

const _: &str = simulate::CYCLES;
struct Own1<X>(X);
impl<X> simulate::Scenario for Own1<X> {
    fn recording(self: Box<Self>) -> std::sync::Arc<dyn data::Recording> { panic!() }
    fn seizures(self: &Self) -> Option<data::Table> { panic!() }
    fn tables(self: &Self) -> Vec<(&'static str, data::Table)> { panic!() }
}
fn _2(x: &dyn simulate::Scenario) {}
fn _3() -> impl Iterator<Item = &'static str> { simulate::model_names() }
fn _4(model: &str, design: simulate::Design) -> data::Result<Box<dyn simulate::Scenario>> { simulate::scenario(model, design) }
fn _5(x: &simulate::Simulated) { match x { simulate::Simulated { .. } => {} } }
fn _6(subject: simulate::Subject) -> simulate::Simulated { simulate::Simulated::new(subject) }
fn _7(x: &simulate::Design) { match x { simulate::Design { seed, index, duration_s, channels, seizures, rate, effect } => { let _: &u64 = seed; let _: &u64 = index; let _: &f64 = duration_s; let _: &usize = channels; let _: &usize = seizures; let _: &f64 = rate; let _: &bool = effect; } } }
fn _8(x: &simulate::Subject) { match x { simulate::Subject { .. } => {} } }
fn _9(x0: &simulate::Subject) -> data::Table { simulate::Subject::channels(x0) }
fn _10(x0: &simulate::Subject) -> data::Table { simulate::Subject::metadata(x0) }
fn _11(design: simulate::Design) -> data::Result<simulate::Subject> { simulate::Subject::new(design) }
fn _12(x0: &simulate::Subject) -> data::Table { simulate::Subject::seizures(x0) }
fn _13(x0: &simulate::Subject) -> data::Table { simulate::Subject::planted(x0) }
fn _14<'a>(x: &'a simulate::Simulated) -> impl data::Reader { x }
fn _15(x: simulate::Design) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug { x }
fn _16(x: simulate::Simulated) -> impl Send + Sync + Unpin + data::Recording { x }
fn _17(x: simulate::Subject) -> impl Send + Sync + Unpin + simulate::Scenario { x }
