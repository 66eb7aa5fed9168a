//! Capacity expansion of a power system, in dollars a year. The variables are the megawatts to build at
//! each site. A scenario draws the demand, the fuels' prices and what is available, and runs the plants
//! in order of cost.

use std::ops::Range;

use proxhost_plugin_api::{Error, Instance, Parts};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::statement::{confine, sum};

struct Technology {
    /// For a megawatt and a year.
    building_cost: f64,
    /// For a megawatt hour. It is zero for a renewable one.
    fuel_cost: f64,
    availability: Range<f64>,
}

/// Nuclear, coal, combined cycle, gas turbine, wind and sun.
const TECHNOLOGIES: [Technology; 6] = [
    Technology { building_cost: 330e3, fuel_cost: 10.0, availability: 0.7..1.0 },
    Technology { building_cost: 200e3, fuel_cost: 30.0, availability: 0.6..1.0 },
    Technology { building_cost: 100e3, fuel_cost: 55.0, availability: 0.6..1.0 },
    Technology { building_cost: 55e3, fuel_cost: 95.0, availability: 0.6..1.0 },
    Technology { building_cost: 130e3, fuel_cost: 0.0, availability: 0.0..0.8 },
    Technology { building_cost: 75e3, fuel_cost: 0.0, availability: 0.0..0.45 },
];

/// The hours of a year at each load, which is a share of the peak.
pub const LOAD_BLOCKS: [(f64, f64); 6] =
    [(2000.0, 0.45), (2500.0, 0.57), (2200.0, 0.68), (1400.0, 0.79), (560.0, 0.9), (100.0, 1.0)];
/// For a megawatt hour that is not served.
pub const SHORTAGE_COST: f64 = 3000.0;
/// The mean peak, as a share of all that could be built.
const PEAK: f64 = 0.35;
/// For each megawatt of that peak.
const BUDGET: f64 = 180e3;
/// The least that must be built of all the renewable sites.
const RENEWABLE_SHARE: f64 = 0.3;
const REGIONS: usize = 5;
/// What a region's grid can connect of its sites.
const CONNECTED_SHARE: f64 = 0.55;

pub struct Plant {
    pub site: usize,
    pub fuel_cost: f64,
    pub availability: f64,
}

pub struct Scenario {
    pub probability: f64,
    pub peak: f64,
    /// From the cheapest.
    pub plants: Vec<Plant>,
}

impl Scenario {
    pub fn draw(efficiencies: &[f64], peak: f64, probability: f64, rng: &mut ChaCha8Rng) -> Self {
        let fuel_costs = TECHNOLOGIES.map(|it| it.fuel_cost * rng.random_range(0.6..1.4));
        let plant = |(site, efficiency): (usize, &f64)| Plant {
            site,
            fuel_cost: fuel_costs[site % fuel_costs.len()] / efficiency,
            availability: rng.random_range(technology(site).availability.clone()),
        };
        let mut plants: Vec<Plant> = efficiencies.iter().enumerate().map(plant).collect();
        plants.sort_by(|a, b| a.fuel_cost.total_cmp(&b.fuel_cost));
        Self { probability, peak: peak * rng.random_range(0.85..1.15), plants }
    }

    /// Pushes the expected cost of fuel and shortage. A megawatt more saves, in each block, the
    /// difference between the marginal plant's cost and its own.
    pub fn push_cost(&self, built: &[f64], parts: &mut Parts) {
        let (mut cost, mut slopes) = (0.0, vec![0.0; built.len()]);
        for (hours, share) in LOAD_BLOCKS {
            let (weight, mut unmet) = (self.probability * hours, share * self.peak);
            let at_capacity = self.plants.iter().take_while(|plant| {
                let output = plant.availability * built[plant.site];
                let is_needed = output < unmet;
                if is_needed {
                    cost += weight * plant.fuel_cost * output;
                    unmet -= output;
                }
                is_needed
            });
            let (full, rest) = self.plants.split_at(at_capacity.count());
            let price = rest.first().map_or(SHORTAGE_COST, |plant| plant.fuel_cost);
            cost += weight * price * unmet;
            for plant in full {
                slopes[plant.site] -= weight * plant.availability * (price - plant.fuel_cost);
            }
        }
        parts.push_dense(cost, &slopes);
    }
}

fn technology(site: usize) -> &'static Technology {
    &TECHNOLOGIES[site % TECHNOLOGIES.len()]
}

pub fn program(sites: usize, count: usize, rng: &mut ChaCha8Rng) -> Result<Instance, Error> {
    let sizes: Vec<f64> = (0..sites).map(|_| rng.random_range(100.0..500.0)).collect();
    let building_cost = |site| technology(site).building_cost * rng.random_range(0.9..1.1);
    let costs: Vec<f64> = (0..sites).map(building_cost).collect();
    let efficiencies: Vec<f64> = (0..sites).map(|_| rng.random_range(0.9..1.1)).collect();
    let peak = PEAK * sizes.iter().sum::<f64>();
    let scenario = |_| Scenario::draw(&efficiencies, peak, 1.0 / count as f64, rng);
    let scenarios: Vec<Scenario> = (0..count).map(scenario).collect();

    let share_of = |share: f64, weight: &dyn Fn(usize) -> f64| {
        let row: Vec<f64> = (0..sites).map(weight).collect();
        let whole: f64 = row.iter().zip(&sizes).map(|(weight, size)| weight * size).sum();
        (row, share * whole)
    };
    let renewable =
        share_of(RENEWABLE_SHARE, &|site| -f64::from(technology(site).fuel_cost == 0.0));
    let grids = (0..REGIONS)
        .map(|region| share_of(CONNECTED_SHARE, &|site| f64::from(site % REGIONS == region)));
    let rows = [(costs.clone(), BUDGET * peak), renewable].into_iter().chain(grids);
    let push = move |built: &[f64], parts: &mut Parts| {
        scenarios.iter().for_each(|scenario| scenario.push_cost(built, parts));
    };
    confine(sum(count, push, costs), &sizes, rows)
}
