//! Enclosures that prove the digits of a solution, with all rounding and truncation.
//!
//! `class` says which problems are covered, and `flow` encloses all solutions from a box of initial values. Where
//! conditions leave some of those open, `shooting` proves that the box holds a solution. `digits` raises the resolution
//! until the enclosures are narrow enough.

mod class;
mod digits;
mod flow;
mod matrix;
mod shooting;
