//! A static interval tree.

use crate::intervals::Cut;

/// Half-open intervals sorted by their start. The middle of each slice is the root of its subtree.
#[derive(Debug)]
pub struct IntervalTree<K> {
    nodes: Vec<Node<K>>,
}

#[derive(Debug)]
struct Node<K> {
    start: K,
    end: K,
    /// The greatest end in the subtree.
    reach: K,
    entry: u32,
}

impl<K: Clone + Ord> IntervalTree<K> {
    pub fn new(mut intervals: Vec<(K, K, u32)>) -> Self {
        intervals.sort_unstable();
        let mut nodes: Vec<Node<K>> = intervals
            .into_iter()
            .map(|(start, end, entry)| Node { start, reach: end.clone(), end, entry })
            .collect();
        Self::augment(&mut nodes);
        IntervalTree { nodes }
    }

    fn augment(nodes: &mut [Node<K>]) -> Option<K> {
        let (left, rest) = nodes.split_at_mut(nodes.len() / 2);
        let (root, right) = rest.split_first_mut()?;
        root.reach = Self::augment(left).max(Self::augment(right)).max(Some(root.end.clone()))?;
        Some(root.reach.clone())
    }

    /// Adds the entries whose interval holds `start` and runs to `end` at least.
    pub fn spanning(&self, start: &K, end: &K, found: &mut Vec<u32>) {
        Self::search(&self.nodes, start, end, found);
    }

    fn search(mut nodes: &[Node<K>], start: &K, end: &K, found: &mut Vec<u32>) {
        while let (left, [root, right @ ..]) = nodes.split_at(nodes.len() / 2) {
            if root.reach < *end {
                return;
            }
            if root.start > *start {
                nodes = left;
                continue;
            }
            if root.end >= *end && root.end > *start {
                found.push(root.entry);
            }
            Self::search(left, start, end, found);
            nodes = right;
        }
    }
}

/// The same for cuts. They are slow to compare, so the tree has their ranks.
#[derive(Debug)]
pub struct CutTree {
    /// Sorted.
    cuts: Vec<Cut>,
    /// Roughly the same, to find a rank quickly. The cuts have the last word.
    hints: Vec<f64>,
    /// The first hint of each block. Unlike the hints, these stay in the cache.
    blocks: Vec<f64>,
    tree: IntervalTree<u32>,
}

const BLOCK: usize = 32;

fn hint(cut: &Cut) -> f64 {
    match cut {
        Cut::Least => f64::NEG_INFINITY,
        Cut::At(position, _) => position.roughly(),
        Cut::Greatest => f64::INFINITY,
    }
}

impl CutTree {
    pub fn new(intervals: Vec<(Cut, Cut, u32)>) -> CutTree {
        let ends = intervals.iter().flat_map(|(start, end, _)| [start, end]).enumerate();
        let mut ends: Vec<(f64, &Cut, usize)> =
            ends.map(|(at, cut)| (hint(cut), cut, at)).collect();
        // Exact numbers are slow to compare, and the second sort finds them all but in order.
        ends.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
        ends.sort_by_key(|(_, cut, _)| *cut);
        let (mut hints, mut cuts, mut ranks) = (Vec::new(), Vec::new(), vec![0; ends.len()]);
        for alike in ends.chunk_by(|one, other| one.1 == other.1) {
            hints.push(alike[0].0);
            cuts.push(alike[0].1.clone());
            alike.iter().for_each(|(.., at)| ranks[*at] = 2 * cuts.len() as u32 - 1);
        }
        let ranked =
            ranks.chunks(2).zip(&intervals).map(|(ends, (.., entry))| (ends[0], ends[1], *entry));
        let blocks = hints.iter().step_by(BLOCK).copied().collect();
        CutTree { cuts, hints, blocks, tree: IntervalTree::new(ranked.collect()) }
    }

    /// Odd for a stored cut, and even for one between two.
    fn rank(&self, cut: &Cut) -> u32 {
        let roughly = hint(cut);
        let start = self.blocks.partition_point(|hint| *hint <= roughly).saturating_sub(1) * BLOCK;
        let block = self.hints[start..].iter().take(BLOCK);
        let mut guess = start + block.filter(|hint| **hint <= roughly).count();
        // The cuts below and above one position have one hint.
        guess -= usize::from(self.cuts[..guess].last().is_some_and(|last| last > cut));
        let (before, after) = self.cuts.split_at(guess);
        let is_right = before.last().is_none_or(|other| other <= cut)
            && after.first().is_none_or(|other| other > cut);
        let passed = if is_right { guess } else { self.cuts.partition_point(|other| other <= cut) };
        2 * passed as u32 - u32::from(self.cuts[..passed].last() == Some(cut))
    }

    pub fn spanning(&self, start: &Cut, end: Option<&Cut>, found: &mut Vec<u32>) {
        let start = self.rank(start);
        self.tree.spanning(&start, &end.map_or(start, |end| self.rank(end)), found);
    }
}
