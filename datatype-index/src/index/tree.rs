//! A static interval tree.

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
