//! The index of a coefficient: a number, or an expression such as m - 1 - i.

use homotopia_notation::Formula;

/// name + offset - Σ subtracted.
#[derive(Clone, Debug, Default)]
pub(super) struct Index {
    name: Option<String>,
    offset: i64,
    subtracted: Vec<String>,
    /// Whether it is known to be at least 1.
    pub positive: bool,
}

impl Index {
    pub fn number(offset: i64) -> Self {
        Self { offset, ..Self::default() }
    }

    pub fn named(name: &str) -> Self {
        Self { name: Some(name.to_owned()), ..Self::default() }
    }

    /// A name that stands for `least` or more.
    pub fn named_from(name: &str, least: i64) -> Self {
        Self { positive: least > 0, ..Self::named(name) }
    }

    pub fn as_number(&self) -> Option<i64> {
        self.name.is_none().then_some(self.offset)
    }

    pub fn plus(&self, n: i64) -> Self {
        Self { offset: self.offset + n, positive: false, ..self.clone() }
    }

    /// self - other, where `other` is a number or a plain name.
    pub fn minus(&self, other: &Self) -> Self {
        let mut difference = self.plus(-other.offset);
        difference.subtracted.extend(other.name.clone());
        difference
    }

    pub fn formula(&self) -> Formula {
        let subtracted = self.subtracted.iter().map(|name| Formula::name(name).negated());
        Formula::sum(
            self.name.iter().map(|name| Formula::name(name)).chain([Formula::integer(self.offset)]).chain(subtracted),
        )
    }
}
