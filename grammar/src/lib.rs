//! The grammar of Homotopia's model language. `homotopia-syntax` turns its parse into a tree.
//!
//! `model.pest` is the language. Each of the other files adds one dialect's spellings to its rules.

#![allow(missing_docs)] // pest generates `Rule`, one variant for each rule of the grammar

/// The parser that pest generates.
#[derive(pest_derive::Parser)]
#[grammar = "model.pest"]
#[grammar = "print.pest"]
#[grammar = "latex.pest"]
#[grammar = "worksheet.pest"]
pub struct Grammar;
