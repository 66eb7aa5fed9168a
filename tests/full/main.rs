//! Tests that need more than Rust and a C compiler. A missing tool fails them.

mod bounds;
mod constraints;
mod cpp;
mod entries;
mod files;
mod fortran;
mod frozen;
mod inputs;
mod installing;
mod latex;
mod new;
mod octave;
mod package;
mod packing;
mod page;
mod parts;
mod perprof;
mod python;
mod python_values;
mod scripts;
mod slurm;
mod solve;
mod statistics;
mod threads;
