//! Each test runs the real binary, with real libraries, in a scratch folder of its own.

mod bad_input;
mod budget;
mod classic;
mod discovery;
mod faults;
mod harness;
mod paper;
mod repeatability;
mod suites;
mod tables;
