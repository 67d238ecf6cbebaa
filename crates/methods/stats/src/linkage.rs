//! Complete-linkage clustering, and Rousseeuw's (1987) silhouette.
//!
//! The two clusters whose furthest members are nearest merge, until one is left.
//! An item's silhouette is (b − a)/max(a, b), where a is its mean distance to the
//! rest of its cluster and b the least mean distance to another; alone, it has 0.

use epicycle_numeric::{Result, ensure};

use crate::condensed;

/// The merges of n items, lowest first. Merge i makes node n + i, as in SciPy.
#[derive(Clone, Debug, PartialEq)]
pub struct Dendrogram {
    merges: Vec<([usize; 2], f64)>,
}

impl Dendrogram {
    /// Clusters items by their [`condensed`] distances.
    pub fn complete(distances: &[f64]) -> Result<Self> {
        let items = check(distances)?;
        let tree = kodama::linkage(&mut distances.to_vec(), items, kodama::Method::Complete);
        let merge = |step: &kodama::Step<f64>| ([step.cluster1, step.cluster2], step.dissimilarity);
        Ok(Self {
            merges: tree.steps().iter().map(merge).collect(),
        })
    }

    /// Each merge's two nodes, and its height.
    pub fn merges(&self) -> &[([usize; 2], f64)] {
        &self.merges
    }

    /// The items from left to right, so that no branches cross.
    pub fn leaves(&self) -> Vec<usize> {
        self.clusters(self.merges.len()).concat()
    }

    /// Each item's cluster after the merges up to `height`, numbered from 0 on the left.
    pub fn cut_at(&self, height: f64) -> Vec<usize> {
        self.labels(self.merges.partition_point(|merge| merge.1 <= height))
    }

    /// The same for `count` clusters, or as many as there are items.
    pub fn cut_into(&self, count: usize) -> Vec<usize> {
        self.labels((self.merges.len() + 1).saturating_sub(count.max(1)))
    }

    fn labels(&self, merged: usize) -> Vec<usize> {
        let mut labels = vec![0; self.merges.len() + 1];
        for (label, members) in self.clusters(merged).iter().enumerate() {
            members.iter().for_each(|&item| labels[item] = label);
        }
        labels
    }

    /// The clusters after the first `merged` merges, and their members, from the left.
    fn clusters(&self, merged: usize) -> Vec<Vec<usize>> {
        let items = self.merges.len() + 1;
        let (mut clusters, mut nodes) = (Vec::<Vec<usize>>::new(), vec![(2 * items - 2, false)]);
        while let Some((node, inside)) = nodes.pop() {
            let whole = node < items + merged;
            if whole && !inside {
                clusters.push(Vec::new());
            }
            match (node.checked_sub(items), clusters.last_mut()) {
                (Some(merge), _) => {
                    nodes.extend(self.merges[merge].0.iter().rev().map(|&part| (part, whole)))
                }
                (None, members) => members.expect("an item lies in a cluster").push(node),
            }
        }
        clusters
    }
}

/// The mean silhouette of clusters numbered from 0, unless there is only one.
pub fn mean_silhouette(distances: &[f64], labels: &[usize]) -> Result<Option<f64>> {
    let items = check(distances)?;
    ensure!(
        labels.len() == items && labels.iter().all(|&label| label < items),
        "each of {items} items needs a cluster numbered below {items}"
    );
    let count = labels.iter().max().map_or(0, |last| last + 1);
    let (mut sizes, mut sums) = (vec![0_usize; count], vec![vec![0.0; count]; items]);
    labels.iter().for_each(|&label| sizes[label] += 1);
    for ((a, b), distance) in condensed::pairs(items).zip(distances) {
        sums[a][labels[b]] += distance;
        sums[b][labels[a]] += distance;
    }
    let silhouette = |(sums, &own): (&Vec<f64>, &usize)| {
        let others = (0..count).filter(|&other| other != own && sizes[other] > 0);
        let b = others
            .map(|other| sums[other] / sizes[other] as f64)
            .reduce(f64::min)?;
        let a = sums[own] / (sizes[own] - 1) as f64;
        Some(if sizes[own] == 1 || a == b {
            0.0
        } else {
            (b - a) / a.max(b)
        })
    };
    let total: Option<f64> = sums.iter().zip(labels).map(silhouette).sum();
    Ok(total.map(|total| total / items as f64))
}

/// The number of items.
fn check(distances: &[f64]) -> Result<usize> {
    ensure!(
        distances
            .iter()
            .all(|&distance| distance.is_finite() && distance >= 0.0),
        "distances must be finite and at least 0"
    );
    condensed::items(distances.len())
}
