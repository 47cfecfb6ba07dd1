//! What a target is told of a file that it sets out, and what it answers.

/// The text before and after something.
#[derive(Clone, Debug, Default)]
pub struct Frame {
    /// What goes before.
    pub open: String,
    /// What goes after.
    pub close: String,
}

impl Frame {
    pub(crate) fn new(open: impl Into<String>, close: impl Into<String>) -> Self {
        Self { open: open.into(), close: close.into() }
    }
}

/// A name of the model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    /// As the model has it.
    pub original: String,
    /// As the file has it, which differs if the target reserves it.
    pub renamed: String,
}

/// The new `names`, with commas between them.
pub(crate) fn list_names<'a>(names: impl IntoIterator<Item = &'a Name>) -> String {
    names.into_iter().map(|name| name.renamed.as_str()).collect::<Vec<_>>().join(", ")
}

/// What a file holds of each unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// u_0 + ... + u_M.
    Sums,
    /// Each u_m.
    Terms,
}

/// A file of series.
#[derive(Clone, Debug)]
pub struct SeriesFile {
    /// The variable, and then the free symbols.
    pub inputs: Vec<Name>,
    /// The unknowns.
    pub unknowns: Vec<Name>,
    /// The unknown that is a frequency. It is written first, and the others use its name.
    pub frequency: Option<Name>,
    /// The order M.
    pub order: usize,
    /// Sums or terms.
    pub content: Content,
}

/// One sum or term in a file of series.
#[derive(Clone, Debug)]
pub struct Entry<'a> {
    /// The unknown.
    pub unknown: &'a Name,
    /// The m of a term u_m.
    pub index: Option<usize>,
    /// The left side on paper, such as S_2(t).
    pub label: String,
}

impl Entry<'_> {
    /// `S`, or `S[2]` for a term.
    pub(crate) fn subscripted(&self) -> String {
        let name = &self.unknown.renamed;
        self.index.map_or_else(|| name.clone(), |m| format!("{name}[{m}]"))
    }
}

/// What goes before a term of a long sum, by the term's sign.
#[derive(Clone, Copy, Debug)]
pub struct Signs {
    /// Before a positive term.
    pub plus: &'static str,
    /// Before a negative term.
    pub minus: &'static str,
}

/// How a sum of many lines is set out.
#[derive(Clone, Copy, Debug)]
pub struct LongSum {
    /// Before a term on the same line.
    pub same_line: Signs,
    /// Before a term that starts a line.
    pub new_line: Signs,
    /// Before a sum that is a factor.
    pub open: &'static str,
    /// After it.
    pub close: &'static str,
    /// Whether the monomials of one basis function go in brackets once they take more than a line.
    pub grouped: bool,
    /// After each so many lines, this text is put in.
    pub pause: Option<(usize, &'static str)>,
}

impl LongSum {
    /// a + b - c.
    pub(crate) const CHAIN: Self = Self {
        same_line: Signs { plus: " + ", minus: " - " },
        new_line: Signs { plus: "\n    + ", minus: "\n    - " },
        open: "(",
        close: ")",
        grouped: false,
        pause: None,
    };

    /// a, b, -c, between `open` and `close`.
    pub(crate) const fn list(open: &'static str, close: &'static str) -> Self {
        let same_line = Signs { plus: ", ", minus: ", -" };
        let new_line = Signs { plus: ",\n    ", minus: ",\n    -" };
        Self { same_line, new_line, open, close, ..Self::CHAIN }
    }
}

/// A file of definitions, each of which may use the earlier ones.
#[derive(Clone, Debug)]
pub struct DefinitionsFile {
    /// The names that are used and not defined.
    pub inputs: Vec<Name>,
    /// The names that are defined.
    pub defined: Vec<Name>,
    /// Those of them that are the series of an unknown.
    pub unknowns: Vec<Name>,
}

/// An index, and the least value for which an equation holds.
pub type IndexFrom<'a> = Option<(&'a str, i64)>;

/// Written equations under a title.
#[derive(Clone, Debug)]
pub struct EquationGroup<'a> {
    /// The title.
    pub title: &'a str,
    /// The words that lead to the equations in running text, where there is no title.
    pub lead: &'a str,
    /// A sentence to go before the equations.
    pub remark: Option<&'a str>,
    /// The equations.
    pub equations: Vec<(String, IndexFrom<'a>)>,
}

/// The items of a list in code, one equation a line, with everything else as a `comment`.
pub(crate) fn list_equations(groups: &[EquationGroup<'_>], comma: &str, comment: impl Fn(&str) -> String) -> String {
    let mut out = String::new();
    let mut remaining: usize = groups.iter().map(|group| group.equations.len()).sum();
    for group in groups {
        for text in std::iter::once(group.title).chain(group.remark) {
            out += &format!("    {}\n", comment(text));
        }
        for (equation, from) in &group.equations {
            remaining -= 1;
            let comma = if remaining > 0 { comma } else { "" };
            let range = from.map(|(m, least)| format!("  {}", comment(&format!("for {m} >= {least}"))));
            out += &format!("    {equation}{comma}{}\n", range.unwrap_or_default());
        }
    }
    out
}
