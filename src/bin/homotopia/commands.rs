//! Each command as a call of the library.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::ExitCode;

use homotopia::{Eval, Format, Limits, Model, Result, Root, Style, Table};

use crate::arguments::{self, Cli, Command, Method, ModelArguments};
use crate::output::{Destination, refusal, remark, remarks};

fn limits(settings: &[(String, String)]) -> Result<Limits> {
    let mut limits = Limits::default();
    for (name, value) in settings {
        let limit = match name.as_str() {
            "order" => &mut limits.order,
            "digits" => &mut limits.digits,
            "exponent" => &mut limits.exponent,
            _ => return Err(refusal(format!("there is no limit `{name}`: the limits are order, digits and exponent"))),
        };
        *limit = value
            .trim()
            .parse()
            .map_err(|_| refusal(format!("the limit `{name}` must be a whole number, not `{value}`")))?;
    }
    Ok(limits)
}

/// A file, or standard input for `-`, with its name.
fn open(path: &Path) -> Result<(String, Box<dyn Read>)> {
    if path == Path::new("-") {
        return Ok(("standard input".to_owned(), Box::new(io::stdin())));
    }
    let file = File::open(path).map_err(|error| refusal(format!("cannot read {}: {error}", path.display())))?;
    Ok((path.display().to_string(), Box::new(file)))
}

fn load(arguments: &ModelArguments, limits: Limits) -> Result<Model> {
    let (name, reader) = open(&arguments.path)?;
    let mut model = Model::from_reader(&name, reader, limits)?;
    for name in &arguments.free {
        if arguments.set.iter().any(|(set, _)| set == name) {
            return Err(refusal(format!("`{name}` is both set and freed: keep one of the two options")));
        }
        model.free(name)?;
    }
    for (name, value) in &arguments.set {
        model.set(name, value)?;
    }
    model.method(match arguments.method {
        Method::Ham => homotopia::Method::Ham,
        Method::Hpm => homotopia::Method::Hpm,
        Method::Adm => homotopia::Method::Adm,
    });
    Ok(model)
}

fn write_table(table: &Table, destination: &Destination) -> Result<()> {
    remarks(table.notes());
    destination.write(|out| table.write(out, destination.format))?;
    table.findings().iter().filter(|_| destination.format == Format::Csv).for_each(remark);
    Ok(())
}

fn root(arguments: &arguments::Root, limits: Limits, destination: &Destination) -> Result<()> {
    let request = arguments.equation.as_deref().map_or_else(Root::generic, Root::of).limits(limits);
    let request = request.order(arguments.terms.map_or(arguments.order, |terms| terms - 1)).digits(arguments.digits);
    let request = request.iterations(arguments.iterations).update_hbar(arguments.update_hbar);
    let request = arguments.set.iter().fold(request, |request, (name, value)| request.set(name, value));
    let has_tables = matches!(destination.format, Format::Text | Format::Csv | Format::Latex | Format::Json);
    match &arguments.start {
        Some(start) if has_tables && !arguments.formula => write_table(&request.solve(start)?, destination),
        _ => destination.write(|out| request.write_formula(out, destination.format)),
    }
}

pub fn run(Cli { command, output, limit }: Cli) -> Result<ExitCode> {
    let limits = limits(&limit)?;
    let start = |arguments: &ModelArguments| {
        Ok::<_, homotopia::Error>((Destination::new(&output, &[&arguments.path])?, load(arguments, limits)?))
    };
    match command {
        Command::Derive(arguments) => {
            let (destination, model) = start(&arguments.model)?;
            let derivation = model.derive(arguments.order.or(arguments.terms.map(|terms| terms - 1)).unwrap_or(0))?;
            remarks(derivation.notes());
            destination.write(|out| derivation.write(out, destination.format))?;
        }
        Command::Series(arguments) => {
            let (destination, model) = start(&arguments.model)?;
            let style = Style::default().expand(arguments.expand).each(arguments.each);
            let series = model.series(arguments.order.value())?;
            remarks(series.notes());
            destination.write(|out| {
                series.write(out, destination.format, arguments.digits.map_or(style, |n| style.digits(n)))
            })?;
        }
        Command::Eval(arguments) => {
            let (destination, model) = start(&arguments.model)?;
            let request = Eval::at(&arguments.at).order(arguments.order.value()).digits(arguments.digits);
            write_table(&model.eval(&arguments.of.iter().fold(request, |request, of| request.of(of)))?, &destination)?;
        }
        Command::Check(arguments) => {
            let destination = Destination::new(&output, &[&arguments.model.path, &arguments.printed])?;
            let (model, (name, printed)) = (load(&arguments.model, limits)?, open(&arguments.printed)?);
            let check = model.check(&name, printed, arguments.order.given())?;
            let status = ExitCode::from(u8::from(check.differences() > 0));
            return match write_table(check.table(), &destination) {
                Err(error) if error.io_kind() != Some(io::ErrorKind::BrokenPipe) => Err(error),
                _ => Ok(status),
            };
        }
        Command::Root(arguments) => root(&arguments, limits, &Destination::new(&output, &[])?)?,
    }
    Ok(ExitCode::SUCCESS)
}
