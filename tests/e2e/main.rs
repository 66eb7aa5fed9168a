//! Each test runs the real binary, with real libraries, in a scratch folder of its own.

mod bad_input;
mod budget;
mod c_plugins;
mod check;
mod classic;
mod compatibility;
mod crashes;
mod discovery;
mod faults;
mod figures;
mod installing;
mod loading;
mod merging;
mod new;
mod page;
mod paper;
mod repeatability;
mod report_tables;
mod rescoring;
mod shards;
mod slurm;
mod solve;
mod stateless;
mod store;
mod suites;
mod tables;
