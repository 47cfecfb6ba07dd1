//! A report as one HTML file with no script and no link: mathematics is MathML, and figures are SVG.

use std::io::{self, Write};

use homotopia_figure::Image;
use homotopia_notation::targets::Latex;
use homotopia_notation::{Formula, Notation};
use pulldown_latex::config::DisplayMode;
use pulldown_latex::{Parser, RenderConfig, Storage, push_mathml};

use super::{Block, Document, shared_lines};
use crate::{Cell, Table};

const STYLE: &str = "
body { font: 17px/1.5 Georgia, 'DejaVu Serif', serif; color: #111; background: #fff; max-width: 56em; margin: 2em auto; padding: 0 1em;
  counter-reset: equation }
h1 { font-size: 1.6em; overflow-wrap: anywhere } h2 { font-size: 1.3em; margin-top: 1.8em } h3 { font-size: 1em }
pre { background: #f4f4f4; padding: 0.8em; font-size: 0.85em; white-space: pre-wrap; overflow-wrap: anywhere }
math { font-family: 'Latin Modern Math', 'STIX Two Math', 'Cambria Math', 'DejaVu Math TeX Gyre', math; math-style: normal }
.equation { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0.4em 0.25em; margin: 0.7em 0 0.7em 1.5em;
  padding-right: 3em; position: relative; counter-increment: equation }
.equation::after { content: '(' counter(equation) ')'; position: absolute; right: 0; top: calc(50% - 0.75em) }
.equation math { display: inline math }
.scroll { overflow-x: auto }
table { border-collapse: collapse; border-block: 2px solid #111; font-size: 0.85em; font-variant-numeric: tabular-nums; margin: 1em 0 }
th { border-bottom: 1px solid #111 } th, td { padding: 0.2em 0.7em; text-align: left; white-space: nowrap }
figure { margin: 1.5em 0 } figure img { max-width: 100% } figcaption { font-size: 0.9em }
";

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn mathml(latex: &str) -> String {
    let (storage, mut out) = (Storage::new(), String::new());
    let config = RenderConfig { display_mode: DisplayMode::Block, ..RenderConfig::default() };
    match push_mathml(&mut out, Parser::new(&latex.replace("\\allowbreak", ""), &storage), config) {
        Ok(()) => out.replace(" display=\"block\"", ""),
        Err(_) => format!("<code>{}</code>", escape(latex)),
    }
}

/// Browsers do not break MathML over lines, so each outermost term is an element of its own.
fn pieces(latex: &str) -> Vec<&str> {
    let (mut pieces, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, _) in latex.char_indices() {
        let starts = |words: &[&str]| words.iter().any(|word| latex[at..].starts_with(word));
        depth += i32::from(starts(&["{", "\\left("])) - i32::from(starts(&["}", "\\right)"]));
        if depth == 0 && starts(&[" + ", " - ", " \\quad "]) && at - start > 60 {
            pieces.push(&latex[start..at]);
            start = at;
        }
    }
    pieces.push(&latex[start..]);
    pieces
}

fn write_equation(out: &mut dyn Write, latex: &str) -> io::Result<()> {
    let part = |(k, piece): (usize, &str)| mathml(&format!("{}{piece}", if k > 0 { "{}" } else { "" }));
    writeln!(
        out,
        "<div class=\"equation\">{}</div>",
        pieces(latex).into_iter().enumerate().map(part).collect::<String>()
    )
}

fn write_table(out: &mut dyn Write, table: &Table, notation: &Notation) -> io::Result<()> {
    let content = |cell: &Cell| match cell {
        Cell::Formula(formula) => mathml(&notation.write(formula)),
        Cell::Number(number) => mathml(&notation.write(&Formula::Decimal(number.clone()))),
        Cell::Text(text) => escape(text),
    };
    let row = |cells: &[Cell], tag: &str| {
        cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", content(cell))).collect::<String>()
    };
    if !table.rows.is_empty() {
        writeln!(out, "<div class=\"scroll\"><table>\n<tr>{}</tr>", row(&table.columns, "th"))?;
        table.rows.iter().try_for_each(|cells| writeln!(out, "<tr>{}</tr>", row(cells, "td")))?;
        writeln!(out, "</table></div>")?;
    }
    table.findings.iter().try_for_each(|finding| writeln!(out, "<p>{}</p>", escape(finding)))
}

/// An SVG as the address of an image, which keeps its ids apart from those of other figures.
fn data_address(svg: &[u8]) -> String {
    let encoded = |&byte: &u8| match byte {
        b'%' | b'#' | b'"' | b'<' | b'>' | b'&' | ..b' ' | 127.. => format!("%{byte:02X}"),
        _ => char::from(byte).to_string(),
    };
    format!("data:image/svg+xml;charset=utf-8,{}", svg.iter().map(encoded).collect::<String>())
}

impl Document {
    /// Writes the report as HTML.
    pub fn write_html(&self, out: &mut dyn Write) -> io::Result<()> {
        let (notation, title) = (Notation::plain(&Latex::Paragraphs), escape(&self.title));
        writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">")?;
        writeln!(out, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
        writeln!(out, "<title>{title}</title>\n<style>{STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>")?;
        let mut figures = 0;
        for block in &self.blocks {
            match block {
                Block::Heading(text) => writeln!(out, "<h2>{}</h2>", escape(text)),
                Block::Subheading(text) => writeln!(out, "<h3>{}</h3>", escape(text)),
                Block::Paragraph(text) => writeln!(out, "<p>{}</p>", escape(text)),
                Block::Verbatim(text) => writeln!(out, "<pre>{}</pre>", escape(text)),
                Block::Table(table) => write_table(out, table, &notation),
                Block::Equations { lead, lines } => {
                    writeln!(out, "<p>{}</p>", escape(lead))?;
                    shared_lines(&notation, lines).iter().try_for_each(|line| write_equation(out, line))
                }
                Block::Figure(figure, caption) => {
                    figures += 1;
                    let (address, caption) =
                        (data_address(&figure.draw(Image::Svg).map_err(io::Error::other)?), escape(caption));
                    writeln!(
                        out,
                        "<figure><img alt=\"{caption}\" src=\"{address}\"><figcaption>Figure {figures}: {caption}</figcaption></figure>"
                    )
                }
            }?;
        }
        writeln!(out, "</body>\n</html>")
    }
}
