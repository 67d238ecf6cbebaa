//! The group LASSO for pairs, by Newton's method on the non-zero groups.
//!
//! Minimise βᵀGβ/2 − qᵀβ + t·Σₖ‖βₖ‖. With c = q − Gβ, the optimum has cₖ = t·uₖ
//! where βₖ ≠ 0 has direction uₖ, and ‖cₖ‖ ≤ t elsewhere. On the non-zero groups the
//! Hessian is G plus blocks t(I − uₖuₖᵀ)/‖βₖ‖. A group leaves when a step takes it
//! through zero, and enters by a step of block descent. Block descent alone takes
//! thousands of sweeps once there are more coefficients than observations.

use pulp::{Arch, Simd, WithSimd};

use super::kernels::{Matrix, add_pair, padded, solve};
use super::settings::CircularSettings;

type Pair = [f64; 2];

/// One problem's solution, as its penalty falls.
pub(super) struct Path<'a> {
    gram: &'a Matrix,
    /// One row: c.
    correlations: Matrix,
    beta: Vec<Pair>,
    /// The groups with βₖ ≠ 0.
    active: Vec<usize>,
    /// The penalty that is solved, or at first the least at which β = 0.
    penalty: f64,
    /// A violation that rounding alone can cause.
    rounding: f64,
}

/// Limits and working space, for problems of one size.
pub(super) struct Solver {
    arch: Arch,
    tolerance: f64,
    max_steps: usize,
    system: Matrix,
    /// One row: G times the step.
    change: Matrix,
    /// For each active group: ‖βₖ‖ and uₖ, the Newton direction, and the step tried.
    polar: Vec<(f64, Pair)>,
    direction: Vec<Pair>,
    step: Vec<Pair>,
    /// Whether every solution so far met the tolerance within the step limit.
    pub(super) converged: bool,
}

impl<'a> Path<'a> {
    /// Starts from β = 0. No 2 × 2 diagonal block of `gram` may exceed the identity.
    pub(super) fn new(gram: &'a Matrix, q: impl Iterator<Item = f64>) -> Self {
        let q: Vec<f64> = q.collect();
        let mut correlations = Matrix::zeros(1, q.len());
        correlations.row_mut(0)[..q.len()].copy_from_slice(&q);
        let lengths = q.as_chunks().0.iter().map(|&c| length(c));
        let penalty = lengths.fold(0.0, f64::max);
        Self {
            gram,
            correlations,
            beta: vec![[0.0; 2]; q.len() / 2],
            active: Vec::new(),
            penalty,
            rounding: 1e-14 * penalty,
        }
    }

    /// Each non-zero group, with its coefficients.
    pub(super) fn nonzero(&self) -> impl Iterator<Item = (usize, Pair)> {
        self.active.iter().map(|&k| (k, self.beta[k]))
    }

    #[inline(always)]
    fn c(&self) -> &[Pair] {
        self.correlations.row(0).as_chunks().0
    }

    /// A step of block descent on group `k`, which never raises the objective.
    #[inline(always)]
    fn relax<S: Simd>(&mut self, simd: S, k: usize, t: f64) {
        let old = self.beta[k];
        let free = add(old, 1.0, self.c()[k]);
        let new = add([0.0; 2], (1.0 - t / length(free)).max(0.0), free);
        let back = add(old, -1.0, new);
        add_pair(simd, self.correlations.row_mut(0), back, self.gram.pair(k));
        self.beta[k] = new;
    }

    /// Lets in the zero groups with ‖cₖ‖ above `limit`, and says if there were any.
    #[inline(always)]
    fn admit<S: Simd>(&mut self, simd: S, t: f64, limit: f64) -> bool {
        let before = self.active.len();
        loop {
            let (mut worst, mut most) = (None, limit * limit);
            for (k, (&c, beta)) in self.c().iter().zip(&self.beta).enumerate() {
                if inner(c, c) > most && *beta == [0.0; 2] {
                    (worst, most) = (Some(k), inner(c, c));
                }
            }
            let Some(k) = worst else { break };
            self.relax(simd, k, t);
            if self.beta[k] == [0.0; 2] {
                break;
            }
            self.active.push(k);
        }
        self.active.len() > before
    }

    #[inline(always)]
    fn drop_zeros(&mut self) {
        self.active.retain(|&k| self.beta[k] != [0.0; 2]);
    }
}

impl Solver {
    pub(super) fn new(groups: usize, settings: &CircularSettings) -> Self {
        Self {
            arch: Arch::new(),
            tolerance: settings.tolerance,
            max_steps: settings.max_steps,
            system: Matrix::zeros(2 * groups, 2 * groups + 1),
            change: Matrix::zeros(1, 2 * groups),
            polar: vec![(0.0, [0.0; 2]); groups],
            direction: vec![[0.0; 2]; groups],
            step: vec![[0.0; 2]; groups],
            converged: true,
        }
    }

    /// Solves `path` at penalty `t`, which must not be above its last.
    pub(super) fn descend(&mut self, path: &mut Path<'_>, t: f64) {
        if t < path.penalty {
            self.arch.dispatch(Descent(self, path, t));
        }
    }

    /// Iterates until no condition is violated by more than `tolerance`·`t`.
    #[inline(always)]
    fn settle<S: Simd>(&mut self, simd: S, path: &mut Path<'_>, t: f64, tolerance: f64) -> bool {
        let slack = (tolerance * t).max(path.rounding);
        // With the last penalty's curvature, the first step is the path's tangent.
        let mut curvature = std::mem::replace(&mut path.penalty, t);
        let mut open = path.active.is_empty();
        for _ in 0..self.max_steps {
            let admitted = open && path.admit(simd, t, t + slack);
            if self.violation(path, t) <= slack && !admitted {
                if open {
                    return true;
                }
                open = true;
                continue;
            }
            // While groups are leaving, c is no guide to which should enter.
            open = self.newton(simd, path, t, curvature);
            curvature = t;
        }
        false
    }

    /// The largest ‖cₖ − t·uₖ‖ of the active groups. Also brings `polar` up to date.
    #[inline(always)]
    fn violation(&mut self, path: &Path<'_>, t: f64) -> f64 {
        let (c, mut worst) = (path.c(), 0.0);
        for (&k, polar) in path.active.iter().zip(&mut self.polar) {
            let radius = length(path.beta[k]);
            let u = add([0.0; 2], 1.0 / radius, path.beta[k]);
            *polar = (radius, u);
            let excess = add(c[k], -t, u);
            worst = f64::max(worst, inner(excess, excess));
        }
        worst.sqrt()
    }

    /// Takes one step, and says whether it kept every group.
    #[inline(always)]
    fn newton<S: Simd>(&mut self, simd: S, path: &mut Path<'_>, t: f64, curvature: f64) -> bool {
        self.find_direction(simd, path, t, curvature);
        let count = path.active.len();
        let (mut reach, mut leaving) = (1.0, None);
        for (i, (&(radius, u), &d)) in self.polar[..count].iter().zip(&self.direction).enumerate() {
            let inward = -inner(u, d);
            if reach * inward > radius {
                (reach, leaving) = (radius / inward, Some(i));
            }
        }
        for _ in 0..HALVINGS {
            for (step, &d) in self.step[..count].iter_mut().zip(&self.direction) {
                *step = add([0.0; 2], reach, d);
            }
            if let Some(i) = leaving {
                self.step[i] = add([0.0; 2], -1.0, path.beta[path.active[i]]);
            }
            if self.take_step(simd, path, t) {
                return leaving.is_none();
            }
            (reach, leaving) = (reach / 2.0, None);
        }
        for i in 0..count {
            path.relax(simd, path.active[i], t);
        }
        path.drop_zeros();
        true
    }

    #[inline(always)]
    fn find_direction<S: Simd>(&mut self, simd: S, path: &Path<'_>, t: f64, curvature: f64) {
        let count = path.active.len();
        let (size, stride) = (2 * count, padded(2 * count + 1));
        let system = self.system.storage();
        for (i, &k) in path.active.iter().enumerate() {
            let (top, next) = system[2 * i * stride..][..2 * stride].split_at_mut(stride);
            let (top, next) = (top.as_chunks_mut::<2>().0, next.as_chunks_mut::<2>().0);
            let [a, b] = path.gram.pair(k);
            let (a, b) = (a.as_chunks::<2>().0, b.as_chunks::<2>().0);
            for ((top, next), &other) in top[i..]
                .iter_mut()
                .zip(&mut next[i..])
                .zip(&path.active[i..])
            {
                (*top, *next) = (a[other], b[other]);
            }
            let (radius, u) = self.polar[i];
            let stiffness = (curvature / radius).min(STIFFEST);
            top[i] = add(top[i], stiffness * u[1], [u[1], -u[0]]);
            next[i] = add(next[i], stiffness * u[0], [-u[1], u[0]]);
            let excess = add(path.c()[k], -t, u);
            (top[count][0], next[count][0]) = (excess[0], excess[1]);
        }
        solve(simd, system, size, &mut self.direction);
    }

    /// Takes `step` if it lowers the objective.
    #[inline(always)]
    fn take_step<S: Simd>(&mut self, simd: S, path: &mut Path<'_>, t: f64) -> bool {
        let change = self.change.row_mut(0);
        change.fill(0.0);
        for (&k, &step) in path.active.iter().zip(&self.step) {
            add_pair(simd, change, step, path.gram.pair(k));
        }
        let (c, changes, mut rise) = (path.c(), change.as_chunks::<2>().0, 0.0);
        for ((&k, &step), &(radius, _)) in path.active.iter().zip(&self.step).zip(&self.polar) {
            let new = add(path.beta[k], 1.0, step);
            // ‖new‖ − ‖old‖, in a form that does not cancel for a short step.
            let growth = inner(step, add(new, 1.0, path.beta[k])) / (length(new) + radius);
            rise += t * growth - inner(step, add(c[k], -0.5, changes[k]));
        }
        let lower = rise < 0.0;
        if lower {
            for (&k, &step) in path.active.iter().zip(&self.step) {
                path.beta[k] = add(path.beta[k], 1.0, step);
            }
            add_pair(simd, path.correlations.row_mut(0), [-1.0, 0.0], [change; 2]);
            path.drop_zeros();
        }
        lower
    }
}

/// Step lengths tried before falling back on block descent.
const HALVINGS: usize = 4;
/// More curvature than this would round away that of G, which is about 1.
const STIFFEST: f64 = 1e7;
/// A long descent goes by stages of this ratio, each solved only roughly.
const STAGE: f64 = 0.6;
const STAGE_TOLERANCE: f64 = 0.05;

struct Descent<'a, 'b>(&'a mut Solver, &'a mut Path<'b>, f64);

impl WithSimd for Descent<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(solver, path, t) = self;
        loop {
            let stage = STAGE * path.penalty;
            let last = stage <= t.max(path.rounding);
            let (t, tolerance) = if last {
                (t, solver.tolerance)
            } else {
                (stage, STAGE_TOLERANCE)
            };
            let settled = solver.settle(simd, path, t, tolerance);
            if last {
                solver.converged &= settled;
                return;
            }
        }
    }
}

#[inline(always)]
fn add(a: Pair, weight: f64, b: Pair) -> Pair {
    [a[0] + weight * b[0], a[1] + weight * b[1]]
}

#[inline(always)]
fn inner(a: Pair, b: Pair) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

#[inline(always)]
fn length(a: Pair) -> f64 {
    inner(a, a).sqrt()
}
