//! Capacitated facility location in the unit square. The variables are prices on serving each customer
//! in full.

use proxhost_plugin_api::{Instance, Parts};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::statement::sum;

/// All the capacity over all the demand.
const CAPACITY_RATIO: f64 = 3.0;
/// For a unit of demand over a unit of distance.
const TRANSPORT_COST: f64 = 10.0;

pub struct Customer {
    pub place: [f64; 2],
    pub demand: f64,
}

pub struct Facility {
    pub place: [f64; 2],
    pub capacity: f64,
    pub opening_cost: f64,
}

impl Facility {
    pub fn cost_of_serving(&self, customer: &Customer) -> f64 {
        let [dx, dy] = [0, 1].map(|axis| self.place[axis] - customer.place[axis]);
        TRANSPORT_COST * customer.demand * (dx * dx + dy * dy).sqrt()
    }

    /// Pushes its greatest profit: that of a continuous knapsack of customers, or zero if it stays shut.
    pub fn push_profit(&self, customers: &[Customer], prices: &[f64], parts: &mut Parts) {
        let margin = |i: usize| (prices[i] - self.cost_of_serving(&customers[i]), i);
        let gainful = (0..customers.len()).map(margin).filter(|(margin, _)| *margin > 0.0);
        let mut rates: Vec<_> = gainful.map(|(it, i)| (it / customers[i].demand, i)).collect();
        rates.sort_by(|a, b| b.0.total_cmp(&a.0));

        let (mut profit, mut room, mut shares) = (-self.opening_cost, self.capacity, Vec::new());
        for (rate, i) in rates {
            let served = customers[i].demand.min(room);
            profit += rate * served;
            room -= served;
            shares.push((i, served / customers[i].demand));
        }
        if profit > 0.0 { parts.push(profit, shares) } else { parts.push(0.0, []) }
    }
}

/// A larger facility costs less to open for each unit of its capacity.
pub fn draw(n: usize, count: usize, rng: &mut ChaCha8Rng) -> (Vec<Customer>, Vec<Facility>) {
    let customer = |_| Customer { place: rng.random(), demand: rng.random_range(5.0..35.0) };
    let customers: Vec<Customer> = (0..n).map(customer).collect();
    let sizes: Vec<f64> = (0..count).map(|_| rng.random_range(10.0..160.0)).collect();
    let demand: f64 = customers.iter().map(|customer| customer.demand).sum();
    let scale = CAPACITY_RATIO * demand / sizes.iter().sum::<f64>();
    let facility = |size: &f64| {
        let capacity = scale * size;
        let opening_cost = capacity.sqrt() * rng.random_range(90.0..120.0);
        Facility { place: rng.random(), capacity, opening_cost }
    };
    (customers, sizes.iter().map(facility).collect())
}

pub fn dual(n: usize, count: usize, rng: &mut ChaCha8Rng) -> Instance {
    let (customers, facilities) = draw(n, count, rng);
    let push = move |prices: &[f64], parts: &mut Parts| {
        facilities.iter().for_each(|facility| facility.push_profit(&customers, prices, parts));
    };
    sum(count, push, vec![-1.0; n])
}
