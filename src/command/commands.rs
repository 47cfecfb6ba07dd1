//! Each command as a call of the library.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;

use crate::{Figure, Format, Limits, Model, Report, Result, Root, Style, Table};
use clap::CommandFactory;

use super::arguments::{self, Method, ModelArguments, Output};
use super::command_line::{Cli, Command};
use super::memory::LEAST_ADDRESS_SPACE;
use super::output::{Destination, refusal};
use super::terminal::{progress_bar, remark, remarks};

/// Sets the limits and the threads of the process, and returns the limits of the library.
pub fn resources(settings: &[(String, String)], threads: Option<u16>) -> Result<Limits> {
    let address_space = super::memory::address_space();
    if let Some(space) = address_space.filter(|&space| space < LEAST_ADDRESS_SPACE) {
        return Err(refusal(format!(
            "the process may reserve only {space} MB of memory, and needs {LEAST_ADDRESS_SPACE}: raise `ulimit -v` or `ulimit -d`"
        )));
    }
    let (mut limits, mut memory) = (Limits::default(), super::memory::default_limit(address_space));
    for (name, value) in settings {
        let limit = match name.as_str() {
            "order" => &mut limits.order,
            "digits" => &mut limits.digits,
            "exponent" => &mut limits.exponent,
            "nesting" => &mut limits.nesting,
            "file-size" => &mut limits.file_size,
            "memory" => &mut memory,
            _ => {
                return Err(refusal(format!(
                    "there is no limit `{name}`: the limits are order, digits, exponent, nesting, file-size and memory"
                )));
            }
        };
        *limit = value
            .trim()
            .parse()
            .map_err(|_| refusal(format!("the limit `{name}` must be a whole number, not `{value}`")))?;
    }
    super::memory::set_limit(memory);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).stack_size(16 << 20);
    // This thread works too, so that small steps need not be handed to another and back.
    pool.use_current_thread().build_global().map_err(|error| refusal(format!("cannot start the threads: {error}")))?;
    Ok(limits)
}

fn example(name: Option<&str>) -> Result<String> {
    let Some(name) = name else {
        let line = |(name, text): (&str, &str)| {
            format!("{name:27}{}\n", text.lines().next().unwrap_or_default().trim_start_matches("# "))
        };
        return Ok(crate::examples().map(line).collect());
    };
    let found = crate::examples().find(|(own, _)| *own == name.trim_end_matches(".ham"));
    found
        .map(|(_, text)| text.to_owned())
        .ok_or_else(|| refusal(format!("there is no example `{name}`: `homotopia examples` lists them")))
}

/// A file, or standard input for `-`, with its name.
fn open(path: &Path) -> Result<(String, Box<dyn Read>)> {
    if path == Path::new("-") {
        return Ok(("standard input".to_owned(), Box::new(io::stdin())));
    }
    let file = File::open(path).map_err(|error| refusal(format!("cannot read {}: {error}", path.display())))?;
    Ok((path.display().to_string(), Box::new(file)))
}

/// Shows the progress, and notes the order for the message at the memory limit.
fn progress_listener() -> impl Fn(&str, usize, usize) + Send + Sync {
    let show = progress_bar();
    move |what, done, total| {
        super::memory::note_progress(what, done, total);
        show(what, done, total);
    }
}

fn load(arguments: &ModelArguments, limits: Limits) -> Result<Model> {
    let (name, reader) = open(&arguments.path)?;
    let mut model = Model::from_reader_as(&name, reader, limits, arguments.notation)?;
    for name in &arguments.free {
        if arguments.set.iter().any(|(set, _)| set == name) {
            return Err(refusal(format!("`{name}` is both set and freed: keep one of the two options")));
        }
        model.free(name)?;
    }
    for (name, value) in &arguments.set {
        model.set(name, value)?;
    }
    model.wording(super::wording::in_document).on_progress(progress_listener()).method(match arguments.method {
        Method::Ham => crate::Method::Ham,
        Method::Hpm => crate::Method::Hpm,
        Method::Adm => crate::Method::Adm,
        Method::Taylor => crate::Method::Taylor,
    });
    Ok(model)
}

/// Writes `text` as it is, whatever the ending of the file.
fn write_verbatim(text: &[u8], output: Output) -> Result<()> {
    Destination::new(&Output { format: Some(Format::Text), ..output }, Format::Text, &[])?
        .write(|out| Ok(out.write_all(text)?))
}

fn write_table(table: &Table, destination: &Destination) -> Result<()> {
    remarks(table.notes());
    destination.write(|out| table.write(out, destination.format))?;
    table.findings().iter().filter(|_| destination.format == Format::Csv).for_each(remark);
    Ok(())
}

fn write_figure(figure: &Figure, destination: &Destination) -> Result<()> {
    if destination.path.is_none() && io::stdout().is_terminal() {
        return Err(refusal("a figure does not suit a terminal: name a file, as in `-o figure.svg`".to_owned()));
    }
    remarks(figure.notes());
    destination.write(|out| figure.write(out, destination.format))
}

/// A LaTeX report gets its figures as files beside it.
fn write_report(report: &Report, destination: &Destination, model: &Path) -> Result<()> {
    remarks(report.notes());
    let stem = destination.path.as_deref().and_then(Path::file_stem).unwrap_or_default().to_string_lossy();
    if destination.format.is_latex() {
        let path = destination
            .path
            .as_ref()
            .ok_or_else(|| refusal("a LaTeX report has files of figures: name it, as in `-o report.tex`".to_owned()))?;
        for (name, bytes) in report.figures(&stem)? {
            let file = Output { format: None, standalone: false, align: None, output: Some(path.with_file_name(name)) };
            Destination::new(&file, Format::Pdf, &[model])?.write(|out| Ok(out.write_all(&bytes)?))?;
        }
    }
    destination.write(|out| report.write(out, destination.format, &stem))
}

fn root(arguments: &arguments::Root, limits: Limits, destination: &Destination) -> Result<()> {
    let request = arguments.equation.as_deref().map_or_else(Root::generic, Root::of).limits(limits);
    let request = request.order(arguments.terms.map_or(arguments.order, |terms| terms - 1)).digits(arguments.digits);
    let request = request.iterations(arguments.iterations).update_hbar(arguments.update_hbar);
    let request = arguments.set.iter().fold(request, |request, (name, value)| request.set(name, value));
    let has_tables =
        matches!(destination.format, Format::Text | Format::Csv | Format::Latex | Format::LatexDocument | Format::Json);
    match &arguments.start {
        Some(start) if has_tables && !arguments.formula => write_table(&request.solve(start)?, destination),
        _ => destination.write(|out| request.write_formula(out, destination.format)),
    }
}

/// The format tells whether values, formulas or a figure are meant.
fn solve(model: &Model, arguments: &super::questions::Solve, destination: &Destination) -> Result<()> {
    match destination.format {
        Format::Svg | Format::Png | Format::Pdf => write_figure(&model.plot_solution(&arguments.query())?, destination),
        Format::Text | Format::Csv | Format::Latex | Format::LatexDocument | Format::Json if !arguments.formula => {
            write_table(&model.solve(&arguments.query())?.table(), destination)
        }
        _ => {
            let formulas = model.solution_formulas(&arguments.query())?;
            remarks(formulas.notes());
            destination.write(|out| formulas.write(out, destination.format))
        }
    }
}

/// Gives the exit status.
pub fn run(Cli { command, output, limit, threads }: Cli) -> Result<u8> {
    let limits = resources(&limit, threads)?;
    let start = |arguments: &ModelArguments, format| {
        Ok::<_, crate::Error>((Destination::new(&output, format, &[&arguments.path])?, load(arguments, limits)?))
    };
    let tabulate = |arguments: &ModelArguments, table: &dyn Fn(&Model) -> Result<Table>| {
        let (destination, model) = start(arguments, Format::Text)?;
        write_table(&table(&model)?, &destination)
    };
    match command {
        Command::Derive(arguments) => {
            let (destination, model) = start(&arguments.model, Format::Text)?;
            let derivation = model.derive(arguments.order.or(arguments.terms.map(|terms| terms - 1)).unwrap_or(0))?;
            remarks(derivation.notes());
            destination.write(|out| derivation.write(out, destination.format))?;
        }
        Command::Series(arguments) if arguments.multistage => {
            let (destination, model) = start(&arguments.model, Format::Text)?;
            let pieces = model.pieces(&super::questions::of_pieces(&arguments))?;
            remarks(pieces.notes());
            destination.write(|out| pieces.write(out, destination.format))?;
        }
        Command::Series(arguments) if arguments.compact => {
            let (destination, model) = start(&arguments.model, Format::Text)?;
            let compact = model.compact(arguments.order.value())?;
            remarks(compact.notes());
            destination.write(|out| compact.write(out, destination.format))?;
        }
        Command::Series(arguments) => {
            let (destination, model) = start(&arguments.model, Format::Text)?;
            let style = Style::default().expand(arguments.expand).factor(arguments.factor).each(arguments.each);
            let style = arguments.digits.map_or(style, |n| style.digits(n));
            let series = model.series_for(arguments.order.value(), style)?;
            remarks(series.notes());
            destination.write(|out| series.write(out, destination.format, style))?;
            // The process is about to end, which frees millions of numbers at once.
            std::mem::forget(series);
        }
        Command::Solve(arguments) => {
            let (destination, model) = start(&arguments.model, Format::Text)?;
            solve(&model, &arguments, &destination)?;
        }
        Command::Eval(arguments) => tabulate(&arguments.model, &|model| model.eval(&arguments.query()))?,
        Command::Residual(arguments) => tabulate(&arguments.model, &|model| model.residual(&arguments.query()))?,
        Command::Optimize(arguments) => tabulate(&arguments.model, &|model| model.optimize(&arguments.query()))?,
        Command::Compare(arguments) => tabulate(&arguments.model, &|model| model.compare(&arguments.query()))?,
        Command::Hcurve(arguments) => {
            let (destination, model) = start(&arguments.model, Format::Text)?;
            let (table, figure) = model.hcurve(&arguments.query())?;
            if matches!(destination.format, Format::Svg | Format::Png | Format::Pdf) {
                write_figure(&figure, &destination)?;
                // With the figure in a file, the findings are the result on standard output.
                match destination.path {
                    Some(_) => writeln!(io::stdout(), "{}", table.findings().join("\n"))?,
                    None => table.findings().iter().for_each(remark),
                }
            } else {
                write_table(&table, &destination)?;
            }
        }
        Command::Plot(arguments) => {
            let (destination, model) = start(&arguments.model, Format::Svg)?;
            let figure = match arguments.draws_solution() {
                true => model.plot_solution(&arguments.query())?,
                false => model.plot(arguments.shown(), &arguments.query())?,
            };
            write_figure(&figure, &destination)?;
        }
        Command::Report(arguments) => {
            let (destination, model) = start(&arguments.model, Format::Html)?;
            write_report(&model.report(&arguments.query())?, &destination, &arguments.model.path)?;
        }
        Command::Check(arguments) => {
            let destination = Destination::new(&output, Format::Text, &[&arguments.model.path, &arguments.printed])?;
            let (model, (name, printed)) = (load(&arguments.model, limits)?, open(&arguments.printed)?);
            let check = model.check(&name, printed, arguments.order.given())?;
            let status = u8::from(check.differences() > 0);
            return match write_table(check.table(), &destination) {
                Err(error) if error.io_kind() != Some(io::ErrorKind::BrokenPipe) => Err(error),
                _ => Ok(status),
            };
        }
        Command::Examples { name } => write_verbatim(example(name.as_deref())?.as_bytes(), output)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "homotopia", &mut script);
            write_verbatim(&script, output)?;
        }
        Command::Root(arguments) => root(&arguments, limits, &Destination::new(&output, Format::Text, &[])?)?,
    }
    Ok(0)
}
