//! Directed networks in which every node reaches every other, and their shortest paths.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

const ARCS_PER_NODE: usize = 8;

pub struct Network {
    /// Each one's tail and head, in order.
    pub arcs: Vec<(usize, usize)>,
    /// The arcs that leave node `i` are those from `starts[i]` up to `starts[i + 1]`.
    starts: Vec<usize>,
}

/// The shortest paths from one node.
pub struct Tree<'a> {
    network: &'a Network,
    last_arcs: Vec<Option<usize>>,
}

impl Network {
    fn new(nodes: usize, arcs: BTreeSet<(usize, usize)>) -> Self {
        let arcs = Vec::from_iter(arcs);
        let starts = (0..=nodes).map(|node| arcs.partition_point(|arc| arc.0 < node)).collect();
        Self { arcs, starts }
    }

    /// A ring, and further arcs between random nodes.
    pub fn random(count: usize, rng: &mut ChaCha8Rng) -> Self {
        // The second term leaves a small network enough pairs of nodes.
        let nodes = (count / ARCS_PER_NODE).max(count.isqrt() + 2);
        let mut arcs: BTreeSet<_> = (0..nodes).map(|node| (node, (node + 1) % nodes)).collect();
        while arcs.len() < count {
            arcs.insert(distinct_pair(nodes, rng));
        }
        Self::new(nodes, arcs)
    }

    /// The largest square grid of two-way streets that has at most so many arcs.
    pub fn grid(most: usize) -> Self {
        let side = (most + 1).isqrt().div_ceil(2);
        let nodes = side * side;
        let across = (0..nodes).filter(|node| node % side > 0).map(|node| (node - 1, node));
        let down = (side..nodes).map(|node| (node - side, node));
        Self::new(nodes, across.chain(down).flat_map(|(a, b)| [(a, b), (b, a)]).collect())
    }

    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    /// Dijkstra's method. A negative length counts as zero.
    pub fn shortest_paths(&self, origin: usize, lengths: &[f64]) -> Tree<'_> {
        let mut distances = vec![f64::INFINITY; self.nodes()];
        let mut last_arcs = vec![None; self.nodes()];
        distances[origin] = 0.0;
        // Numbers that are not negative have the order of their bits.
        let mut queue = BinaryHeap::from([Reverse((0, origin))]);
        while let Some(Reverse((bits, node))) = queue.pop() {
            if bits > distances[node].to_bits() {
                continue;
            }
            let leaving = self.starts[node]..self.starts[node + 1];
            for (arc, length) in leaving.clone().zip(&lengths[leaving]) {
                let (head, distance) = (self.arcs[arc].1, distances[node] + length.max(0.0));
                if distance < distances[head] {
                    (distances[head], last_arcs[head]) = (distance, Some(arc));
                    queue.push(Reverse((distance.to_bits(), head)));
                }
            }
        }
        Tree { network: self, last_arcs }
    }
}

impl Tree<'_> {
    /// The arcs of the path to a node, from the last to the first.
    pub fn path_to(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.last_arcs[node], |&arc| self.last_arcs[self.network.arcs[arc].0])
    }
}

/// Two different nodes.
pub fn distinct_pair(nodes: usize, rng: &mut ChaCha8Rng) -> (usize, usize) {
    let first = rng.random_range(0..nodes);
    (first, (first + rng.random_range(1..nodes)) % nodes)
}
