//! Sets equations in amsmath's `align`, with one number each.

use super::boxes::{self, Item, Kind, Points, width};
use super::rows::Rows;

/// amsmath holds a whole environment in memory, so a new one starts after this many rows.
const ROWS_AT_ONCE: usize = 60;
/// What stands between two equations on one line, and its width.
const BETWEEN: (&str, Points) = (", \\quad ", 15.0);
/// No wider equation shares a line, and none with a neighbour that is this many times as wide.
const WIDEST_SHARED: Points = 170.0;
const UNLIKE: f64 = 1.9;

/// The least width of the text that equations must fit, in type of 10 pt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    /// 78 mm: one of two columns.
    Narrow,
    /// 115 mm: a journal page of one column.
    Wide,
    /// 160 mm: a document of our own.
    Page,
}

impl Column {
    /// The room beside the number of an equation.
    fn room(self) -> Points {
        match self {
            Self::Narrow => 194.0,
            Self::Wide => 292.0,
            Self::Page => 412.0,
        }
    }

    /// `equations`, with short ones such as conditions and values joined on shared lines.
    pub fn share_lines(self, equations: &[String]) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        let (mut used, mut last) = (Points::INFINITY, Points::INFINITY);
        for equation in equations {
            let own = width(&boxes::read(equation));
            let is_like_last = own.max(last) <= WIDEST_SHARED && own.max(last) <= (UNLIKE * own.min(last)).max(90.0);
            match lines.last_mut().filter(|_| is_like_last && used + BETWEEN.1 + own <= self.room()) {
                Some(line) => {
                    line.extend([BETWEEN.0, equation]);
                    used += BETWEEN.1 + own;
                }
                None => {
                    lines.push(equation.clone());
                    used = own;
                }
            }
            last = own;
        }
        lines
    }

    /// The numbered `lines`. They are aligned at the equals sign if each is one equation with a short left side.
    pub fn align(self, lines: &[String]) -> String {
        let is_equals = |item: &Item<'_>| matches!(item.kind, Kind::Sign) && item.text.starts_with('=');
        let left_width = |line: &String| {
            let (left, right) = line.split_once(" = ")?;
            (!right.contains(" = ")).then(|| width(&boxes::read(left)))
        };
        let widest_left = lines.iter().try_fold(0.0, |widest: Points, line| Some(widest.max(left_width(line)?)));
        let widest_left = widest_left.filter(|&widest| widest <= self.room() / 5.0);
        // Each row, with what ends it.
        let mut rows: Vec<String> = Vec::new();
        for line in lines {
            let items = boxes::read(line);
            let (left, right) = items.split_at(widest_left.and(items.iter().position(is_equals)).unwrap_or(0));
            let own = Rows::of(right, self.room() - widest_left.unwrap_or(0.0));
            let mut left: String = left.iter().map(|item| item.text).collect();
            for (k, row) in own.iter().enumerate() {
                let number = if k + 1 < own.len() { " \\nonumber" } else { "" };
                rows.push(format!("{}&{row}{number}", std::mem::take(&mut left)));
            }
        }
        let environment = |rows: &[String]| format!("\\begin{{align}}\n{}\n\\end{{align}}\n", rows.join(" \\\\\n"));
        rows.chunks(ROWS_AT_ONCE).map(environment).collect()
    }
}
