//! The grammar of Homotopia's model language. `homotopia-syntax` turns its parse into a tree.

#![allow(missing_docs)] // pest generates `Rule`, one variant for each rule of the grammar

/// The parser that pest generates.
#[derive(pest_derive::Parser)]
#[grammar = "model.pest"]
pub struct Grammar;
