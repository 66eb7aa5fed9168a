//! Multicommodity flow of least cost. The variables are tolls on the arcs' shared capacities.

use proxhost_plugin_api::{Bounds, Instance, Parts};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::network::{Network, distinct_pair};
use crate::statement::sum;

/// The capacities hold the mean of so many routings, each by lengths that have nothing to do with the
/// costs. So the goods fit, but not on their cheapest paths.
const ROUTINGS: u8 = 4;
const SPARE_CAPACITY: f64 = 2.0;

pub struct Good {
    pub origin: usize,
    pub destination: usize,
    pub amount: f64,
}

/// Pushes minus the least cost of sending each good. Neighbours with one origin share a search.
pub fn push_costs(network: &Network, goods: &[Good], lengths: &[f64], parts: &mut Parts) {
    for group in goods.chunk_by(|a, b| a.origin == b.origin) {
        let tree = network.shortest_paths(group[0].origin, lengths);
        for &Good { destination, amount, .. } in group {
            let length: f64 = tree.path_to(destination).map(|arc| lengths[arc]).sum();
            parts.push(-amount * length, tree.path_to(destination).map(|arc| (arc, -amount)));
        }
    }
}

pub fn draw_goods(network: &Network, count: usize, rng: &mut ChaCha8Rng) -> Vec<Good> {
    let good = |_| {
        let (origin, destination) = distinct_pair(network.nodes(), rng);
        Good { origin, destination, amount: rng.random_range(5.0..25.0) }
    };
    let mut goods: Vec<Good> = (0..count).map(good).collect();
    goods.sort_by_key(|good| good.origin);
    goods
}

pub fn draw_lengths(network: &Network, rng: &mut ChaCha8Rng) -> Vec<f64> {
    network.arcs.iter().map(|_| rng.random_range(1.0..10.0)).collect()
}

pub fn dual(network: Network, count: usize, rng: &mut ChaCha8Rng) -> Instance {
    let goods = draw_goods(&network, count, rng);
    let costs = draw_lengths(&network, rng);
    let mut capacities = vec![SPARE_CAPACITY; costs.len()];
    for _ in 0..ROUTINGS {
        let mut routing = Parts::new(count);
        push_costs(&network, &goods, &draw_lengths(&network, rng), &mut routing);
        for (&arc, slope) in routing.iter().flat_map(|it| it.columns.iter().zip(it.entries)) {
            capacities[arc] -= slope / f64::from(ROUTINGS);
        }
    }
    let bounds = Bounds::nonnegative(costs.len());
    let push = move |tolls: &[f64], parts: &mut Parts| {
        let lengths: Vec<f64> = costs.iter().zip(tolls).map(|(cost, toll)| cost + toll).collect();
        push_costs(&network, &goods, &lengths, parts);
    };
    sum(count, push, capacities).with_bounds(bounds)
}
