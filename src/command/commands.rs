//! A command line as a request, and its answer as output.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::{ArgMatches, FromArgMatches};

use super::arguments::{Drawn, ModelArguments, Output, Resources, Terms};
use super::command_line::{Known, command_line};
use super::memory::LEAST_ADDRESS_SPACE;
use super::output::{Destination, refusal};
use super::terminal::{progress_bar, remark, remarks};
use crate::model::read_bytes;
use crate::query::Flags;
use crate::{Answer, Format, Limits, Query, Question, Report, Request, Result, Session, Source};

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
    let found = crate::examples().find(|(example, _)| *example == name.trim_end_matches(".ham"));
    found
        .map(|(_, text)| text.to_owned())
        .ok_or_else(|| refusal(format!("there is no example `{name}`: `homotopia examples` lists them")))
}

/// The text of a file, or of standard input for `-`.
fn read(path: &Path, limits: Limits) -> Result<Source> {
    let is_piped = path == Path::new("-");
    let name = if is_piped { "standard input".to_owned() } else { path.display().to_string() };
    let file = || File::open(path).map_err(|error| refusal(format!("cannot read {name}: {error}")));
    let text = if is_piped { read_bytes(&name, io::stdin(), limits)? } else { read_bytes(&name, file()?, limits)? };
    Ok(Source { name, ..Source::new(text) })
}

/// Shows the progress, and notes the order for the message at the memory limit.
fn progress_listener() -> impl Fn(&str, usize, usize) + Send + Sync {
    let show = progress_bar();
    move |what, done, total| {
        super::memory::note_progress(what, done, total);
        show(what, done, total);
    }
}

/// The model that the arguments name, or for `root` the equation that they give.
fn source(question: Question, matches: &ArgMatches, limits: Limits) -> Result<Source> {
    let given = |(name, value): (String, String)| (name, Some(value));
    if question == Question::Root {
        let equation = matches.get_one::<String>("EQUATION").cloned().unwrap_or_default();
        let values = matches.get_many("set").into_iter().flatten().cloned().map(given).collect();
        return Ok(Source { values, ..Source::new(equation) });
    }
    let ModelArguments { path, set, free, method, notation } = parsed(matches)?;
    if let Some((name, _)) = set.iter().find(|(name, _)| free.contains(name)) {
        return Err(refusal(format!("`{name}` is both set and freed: keep one of the two options")));
    }
    let values = free.into_iter().map(|name| (name, None)).chain(set.into_iter().map(given)).collect();
    Ok(Source { notation, method, values, ..read(&path, limits)? })
}

fn parsed<T: FromArgMatches>(matches: &ArgMatches) -> Result<T> {
    T::from_arg_matches(matches).map_err(|error| refusal(error.to_string()))
}

/// Writes `text` as it is, whatever the ending of the file.
fn write_verbatim(text: &[u8], output: Output) -> Result<()> {
    Destination::new(&Output { format: Some(Format::Text), ..output }, Format::Text, &[])?
        .write(|out| Ok(out.write_all(text)?))
}

/// A LaTeX report gets its figures as files beside it.
fn write_figures(report: &Report, destination: &Destination, stem: &str, inputs: &[&Path]) -> Result<()> {
    let unnamed = || refusal("a LaTeX report has files of figures: name it, as in `-o report.tex`".to_owned());
    let path = destination.path.as_ref().ok_or_else(unnamed)?;
    for (name, bytes) in report.figures(stem)? {
        let file = Output { format: None, standalone: false, align: None, output: Some(path.with_file_name(name)) };
        Destination::new(&file, Format::Pdf, inputs)?.write(|out| Ok(out.write_all(&bytes)?))?;
    }
    Ok(())
}

fn write(answer: &Answer, destination: &Destination, inputs: &[&Path]) -> Result<()> {
    let format = destination.format;
    let is_figure = format.for_figures().is_ok();
    if is_figure && destination.path.is_none() && io::stdout().is_terminal() {
        return Err(refusal("a figure does not suit a terminal: name a file, as in `-o figure.svg`".to_owned()));
    }
    remarks(answer.notes());
    let stem = destination.path.as_deref().and_then(Path::file_stem).unwrap_or_default().to_string_lossy();
    if let (Answer::Report(report), true) = (answer, format.is_latex()) {
        write_figures(report, destination, &stem, inputs)?;
    }
    destination.write(|out| answer.write(out, format, &stem))?;
    // A figure and CSV have no place for the findings. With the figure in a file, they are the standard output.
    match (is_figure || format == Format::Csv).then(|| answer.table()).flatten() {
        Some(table) if is_figure && destination.path.is_some() => {
            writeln!(io::stdout(), "{}", table.findings().join("\n"))?;
        }
        Some(table) => table.findings().iter().for_each(remark),
        None => {}
    }
    Ok(())
}

/// The question and the query that the flags make. For `solve` and `root`, the format tells what is meant.
fn asked(question: Question, matches: &ArgMatches, format: Format) -> Result<(Question, Query)> {
    let mut query = parsed::<Flags>(matches)?.query();
    query.order = query.order.or(parsed::<Terms>(matches)?.terms.map(|terms| terms - 1));
    Ok(match question {
        Question::Plot => {
            let drawn: Drawn = parsed(matches)?;
            (if drawn.solve { Question::PlotSolution } else { question }, Query { show: drawn.plot(), ..query })
        }
        Question::Solve if format.for_figures().is_ok() => (Question::PlotSolution, query.formula(false)),
        Question::Solve | Question::Root if format.for_tables().is_err() => (question, query.formula(true)),
        _ => (question, query),
    })
}

/// Answers the `question` that `matches` has the arguments of, and gives the exit status.
fn ask(question: Question, matches: &ArgMatches, output: &Output, limits: Limits) -> Result<u8> {
    let file = |name| matches.try_get_one::<PathBuf>(name).ok().flatten().map(PathBuf::as_path);
    let inputs: Vec<&Path> = ["path", "attachment"].into_iter().filter_map(file).collect();
    let usual_format = match question {
        Question::Plot => Format::Svg,
        Question::Report => Format::Html,
        _ => Format::Text,
    };
    let destination = Destination::new(output, usual_format, &inputs)?;
    let source = source(question, matches, limits)?;
    let attachment = file("attachment").map(|path| read(path, limits)).transpose()?;
    let (question, query) = asked(question, matches, destination.format)?;
    let request = Request { question, source, query, attachment, limits };
    let answer = Session::new(super::wording::in_document, progress_listener()).ask(&request)?;
    let status = u8::from(matches!(&answer, Answer::Check(check) if check.differences() > 0));
    let written = write(&answer, &destination, &inputs);
    // The process is about to end, which frees millions of numbers at once.
    std::mem::forget(answer);
    match written {
        Err(error) if error.io_kind() != Some(io::ErrorKind::BrokenPipe) => Err(error),
        _ => Ok(status),
    }
}

/// Gives the exit status.
pub fn run(matches: &ArgMatches) -> Result<u8> {
    let Resources { limit, threads } = parsed(matches)?;
    let limits = resources(&limit, threads)?;
    let output = parsed(matches)?;
    let (name, arguments) = matches.subcommand().expect("a command is required");
    match serde_json::from_value(name.into()).ok() {
        Some(Question::Examples) => {
            write_verbatim(example(arguments.get_one("NAME").map(String::as_str))?.as_bytes(), output)?;
        }
        Some(question) => return ask(question, arguments, &output, limits),
        None => {
            let shell: clap_complete::Shell = *arguments.get_one("SHELL").expect("the shell is required");
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut command_line(Known::Applicable), "homotopia", &mut script);
            write_verbatim(&script, output)?;
        }
    }
    Ok(0)
}
