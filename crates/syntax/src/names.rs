//! One name can be spelt in several ways.

use std::collections::HashMap;

/// The first spelling of each name in a model, which stands for the others: `mu_1` and `mu1` are one name.
#[derive(Clone, Debug, Default)]
pub struct Spellings(HashMap<String, String>);

impl Spellings {
    /// The spelling that stands for `written`.
    pub fn resolve(&mut self, written: &str) -> String {
        let plain = if written == "infinity" { "inf" } else { written };
        let key = match plain.rsplit_once('_') {
            Some((stem, index)) if is_index(index) && !stem.ends_with(|c: char| c.is_ascii_digit()) => {
                format!("{stem}{index}")
            }
            _ => plain.to_owned(),
        };
        self.0.entry(key).or_insert_with(|| plain.to_owned()).clone()
    }
}

fn is_index(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit())
}
