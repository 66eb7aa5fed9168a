//! Prints the milliseconds for a call of `mosaic` on a box at N = 100,000, and the peak megabytes.
//! `make bench` runs this with the name of a function.

use std::error::Error;
use std::time::Instant;
use std::{env, fs};

use proxhost_solvers::Problem;

const DIMENSION: usize = 100_000;
const CALLS: usize = 300;

type Function = fn(&[f64], &mut [f64]) -> f64;

fn elastic_net(x: &[f64], subgradient: &mut [f64]) -> f64 {
    subgradient.iter_mut().zip(x).for_each(|(slope, x)| *slope = x.signum() + x);
    x.iter().map(|x| x.abs() + 0.5 * x * x).sum()
}

fn total_variation(x: &[f64], subgradient: &mut [f64]) -> f64 {
    subgradient.fill(0.0);
    let jump = |(i, [left, right]): (usize, &[f64; 2])| {
        subgradient[i] -= (right - left).signum();
        subgradient[i + 1] += (right - left).signum();
        (right - left).abs()
    };
    x.array_windows().enumerate().map(jump).sum()
}

fn main() -> Result<(), Box<dyn Error>> {
    let (f, prox_parameter): (Function, _) = match env::args().nth(1).as_deref() {
        Some("elastic-net") => (elastic_net, 2.0),
        Some("total-variation") => (total_variation, 2.0),
        Some("total-variation-alone") => (total_variation, 0.0),
        _ => return Err("give elastic-net, total-variation or total-variation-alone".into()),
    };
    let wave = |rate: f64| (0..DIMENSION).map(move |i| libm::sin(rate * i as f64));
    let center: Vec<f64> = wave(2.4).map(|it| 3.0 * it).collect();
    let lower: Vec<f64> = wave(0.7).map(|it| it - 0.6).collect();
    let upper: Vec<f64> = lower.iter().map(|it| it + 1.2).collect();
    let problem = Problem::new(&center, prox_parameter).bounds(&lower, &upper).convex(true);
    let started = Instant::now();
    let solution = problem.budget(CALLS).solve(f)?;
    let milliseconds = 1e3 * started.elapsed().as_secs_f64() / solution.calls as f64;

    let status = fs::read_to_string("/proc/self/status")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).ok_or("no peak")?;
    let megabytes = peak.trim_end_matches("kB").trim().parse::<f64>()? * 1024.0 / 1e6;
    println!("{milliseconds} {megabytes}");
    Ok(())
}
