//! The grammar of Homotopia's model language. `homotopia-syntax` turns its parse into a tree.
//!
//! `notations.pest` has the entry rules, and `model.pest` the language. `print.pest`, `latex.pest` and `worksheet.pest`
//! add the spellings of each source to its rules. `comments.pest` and `tokens.pest` read a text before it is parsed.

#![allow(missing_docs)] // pest generates `Rule`, one variant for each rule of the grammar

/// The parser that pest generates.
#[derive(pest_derive::Parser)]
#[grammar = "notations.pest"]
#[grammar = "comments.pest"]
#[grammar = "tokens.pest"]
#[grammar = "model.pest"]
#[grammar = "print.pest"]
#[grammar = "latex.pest"]
#[grammar = "worksheet.pest"]
pub struct Grammar;
