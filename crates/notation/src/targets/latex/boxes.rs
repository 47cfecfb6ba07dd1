//! Reads our own mathematics back as boxes, with the widths that they have in Computer Modern at 10 pt.

/// A length in TeX's points.
pub(super) type Points = f64;

/// The size of a script, relative to the text. Small glyphs are wider for their height.
const SCRIPT: f64 = 0.8;
/// A bracket around a fraction, and one around less.
const TALL_BRACKET: Points = 7.5;
const BRACKET: Points = 4.6;

/// What a box is, so far as that matters for breaking lines.
#[derive(Clone, Debug)]
pub(super) enum Kind<'a> {
    /// A factor that cannot be opened.
    Plain,
    /// A number.
    Digits,
    /// +, -, = or a space, before which a line may break with no further sign.
    Sign,
    /// An explicit sign of multiplication.
    Times,
    /// A sum sign, a function or a derivative, which acts on what follows.
    Prefix,
    /// A mark that belongs to what is before it.
    Suffix,
    /// The end of a piece of a piecewise function.
    NewLine,
    /// Boxes between two delimiters, of which the second has any scripts.
    Enclosed { open: &'a str, inner: Vec<Item<'a>>, close: String },
    /// What is above the bar, and what is below.
    Fraction(Vec<Item<'a>>, Vec<Item<'a>>),
}

/// One box.
#[derive(Clone, Debug)]
pub(super) struct Item<'a> {
    /// Its text, with its scripts and the blanks after it.
    pub text: &'a str,
    pub width: Points,
    pub kind: Kind<'a>,
}

pub(super) fn width(items: &[Item<'_>]) -> Points {
    items.iter().map(|item| item.width).sum()
}

fn glyph_width(glyph: char) -> Points {
    match glyph {
        '0'..='9' | '/' | '*' => 5.0,
        '.' | '\'' => 2.8,
        'i' | 'l' | 't' => 3.6,
        'c' | 'e' | 'j' | 'o' | 'r' | 's' => 4.8,
        'm' => 8.8,
        'w' => 7.5,
        'a'..='z' => 5.7,
        'I' => 5.2,
        'J' | 'L' | 'S' => 6.8,
        'M' | 'W' => 10.9,
        _ => 8.6,
    }
}

struct Reader<'a> {
    rest: &'a str,
}

impl<'a> Reader<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn take_while(&mut self, is_taken: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|c| !is_taken(c)).unwrap_or(self.rest.len()))
    }

    fn skip(&mut self, word: &str) -> bool {
        self.rest.strip_prefix(word).map(|rest| self.rest = rest).is_some()
    }

    /// A command, a number or one character.
    fn token(&mut self) -> &'a str {
        let one = self.rest.chars().next().map_or(0, char::len_utf8);
        match self.rest.strip_prefix('\\') {
            Some(name) => self.take(1 + name.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(name.len()).max(1)),
            None if self.rest.starts_with(|c: char| c.is_ascii_digit()) => {
                self.take_while(|c| c.is_ascii_digit() || c == '.')
            }
            None => self.take(one),
        }
    }

    fn list(&mut self, close: &str) -> Vec<Item<'a>> {
        let mut items: Vec<Item<'a>> = Vec::new();
        self.take_while(char::is_whitespace);
        while !self.rest.is_empty() && (close.is_empty() || !self.skip(close)) {
            items.push(crate::with_room(|| self.item()));
        }
        items
    }

    /// A group in braces, or one character.
    fn argument(&mut self) -> Vec<Item<'a>> {
        if self.skip("{") {
            return self.list("}");
        }
        vec![Item { text: self.token(), width: 5.7, kind: Kind::Plain }]
    }

    fn enclosed(&mut self, open: &'a str, close: &str, shown_close: &str) -> (Points, Kind<'a>) {
        let inner = self.list(close);
        let is_tall = inner.iter().any(|item| item.text.contains("\\frac") || item.text.contains("\\sum"));
        let own = if is_tall { TALL_BRACKET } else { BRACKET };
        (width(&inner) + 2.0 * own + 2.0, Kind::Enclosed { open, inner, close: shown_close.to_owned() })
    }

    /// A box without its scripts.
    fn nucleus(&mut self) -> (Points, Kind<'a>) {
        if self.rest.starts_with("\\mathrm{e}^") {
            self.skip("\\mathrm{e}^");
            let inner = self.argument();
            let close = "\\Bigr)".to_owned();
            return (5.0 + SCRIPT * width(&inner), Kind::Enclosed { open: "\\exp\\Bigl(", inner, close });
        }
        if self.rest.starts_with("D_*") {
            self.skip("D");
            return (10.3, Kind::Prefix);
        }
        match self.token() {
            "+" | "-" => (12.3, Kind::Sign),
            "=" => (13.4, Kind::Sign),
            "\\quad" => (10.0, Kind::Sign),
            "\\ge" | "\\le" => (13.4, Kind::Suffix),
            "\\times" => (12.3, Kind::Times),
            "\\cdot" => (7.3, Kind::Times),
            "," | ";" => (4.5, Kind::Suffix),
            "\\," => (1.7, Kind::Prefix),
            "\\newline" => (0.0, Kind::NewLine),
            "\\sum" => (18.0, Kind::Prefix),
            "\\int" => (12.0, Kind::Prefix),
            "\\Gamma" if self.rest.starts_with("\\left(") => (6.3, Kind::Prefix),
            "\\left" if self.skip("(") => self.enclosed("\\Bigl(", "\\right)", "\\Bigr)"),
            "(" => self.enclosed("(", ")", ")"),
            "[" => self.enclosed("[", "]", "]"),
            "\\frac" => {
                let (above, below) = (self.argument(), self.argument());
                (width(&above).max(width(&below)) + 4.0, Kind::Fraction(above, below))
            }
            "\\sqrt" => {
                let inner = self.argument();
                (width(&inner) + 10.0, Kind::Enclosed { open: "\\Bigl(", inner, close: "\\Bigr)^{1/2}".to_owned() })
            }
            "\\mathit" | "\\mathcal" => (width(&self.argument()), Kind::Plain),
            "\\mathrm" | "\\mbox" => (width(&self.argument()) + 3.4, Kind::Prefix),
            "\\pi" | "\\partial" | "\\_" => (6.1, Kind::Plain),
            "\\infty" => (10.0, Kind::Plain),
            command if command.starts_with('\\') => match &command[1..] {
                name if !crate::is_greek(name) => (4.6 * name.len() as f64 + 3.4, Kind::Prefix),
                name if name.starts_with(char::is_uppercase) => (7.8, Kind::Plain),
                _ => (6.3, Kind::Plain),
            },
            text if text.starts_with(|c: char| c.is_ascii_digit()) => {
                (text.chars().map(glyph_width).sum(), Kind::Digits)
            }
            text => (text.chars().map(glyph_width).sum(), Kind::Plain),
        }
    }

    fn item(&mut self) -> Item<'a> {
        let start = self.rest;
        let (nucleus, mut kind) = self.nucleus();
        let after_nucleus = self.rest;
        let mut scripts = 2.8 * self.take_while(|c| c == '\'').len() as f64;
        while self.skip("^") || self.skip("_") {
            let items = self.argument();
            // A script has no space around its signs.
            let signs = items.iter().filter(|item| matches!(item.kind, Kind::Sign)).count();
            scripts = scripts.max(SCRIPT * (width(&items) - 4.4 * signs as f64) + 0.5);
        }
        let script_text = &after_nucleus[..after_nucleus.len() - self.rest.len()];
        match &mut kind {
            Kind::Enclosed { close, .. } => close.push_str(script_text),
            Kind::Digits if !script_text.is_empty() => kind = Kind::Plain,
            _ => {}
        }
        self.take_while(char::is_whitespace);
        // The limits of a sum stand above and below it.
        let width = if start.starts_with("\\sum") { nucleus.max(scripts + 3.4) } else { nucleus + scripts };
        Item { text: &start[..start.len() - self.rest.len()], width, kind }
    }
}

/// The boxes of `math`.
pub(super) fn read(math: &str) -> Vec<Item<'_>> {
    Reader { rest: math }.list("")
}
