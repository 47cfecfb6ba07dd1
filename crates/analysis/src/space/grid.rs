//! The places at which a PDE is evaluated.

use homotopia_algebra::{Atom, Place, Scalar};
use homotopia_method::{Point, Reader, System, Term};
use homotopia_question::{Interval, Values, read_points};
use homotopia_syntax::{Choice, Diagnostic, Result, message};

/// The most places that one question may have.
const MAX_PLACES: usize = 100_000;

/// A grid: each coordinate has a list of values, or else the one value that the model gives it.
#[derive(Clone, Debug, Default)]
pub struct Places {
    /// The coordinates that run, each with its values. The last runs fastest.
    pub axes: Vec<(Atom, Vec<Scalar>)>,
    fixed: Place,
}

fn finite(points: Vec<Point>) -> Result<Vec<Scalar>> {
    let value = |point| if let Point::Finite(x) = point { Some(x) } else { None };
    let values: Option<Vec<Scalar>> = points.into_iter().map(value).collect();
    values.ok_or_else(|| Diagnostic::request("a place cannot be infinite").help("take a large value"))
}

impl Places {
    /// One place.
    pub(crate) fn single(fixed: Place) -> Self {
        Self { axes: Vec::new(), fixed }
    }

    /// The grid of these `ranges`, each a name and its values. Any other coordinate has the model's value, or else the
    /// one at which the first of `terms` takes an unknown.
    pub fn read(system: &System, ranges: &[(String, String)], terms: &[&Term]) -> Result<Self> {
        let (space, mut reader) = (system.space(), Reader::for_questions(system));
        let mut axes: Vec<(Atom, Vec<Scalar>)> = Vec::new();
        for (name, values) in ranges {
            let named = reader.read_constant(Choice::Space.origin(), name)?;
            let is_new = |x: &&Atom| x.is_coordinate() && axes.iter().all(|(earlier, _)| earlier != *x);
            let Some(x) = named.as_symbol().filter(is_new) else {
                return Err(Diagnostic::request(format!("`{name}` is no space variable, or is given twice"))
                    .help(format!("the unknowns are functions of ({})", system.argument())));
            };
            axes.push((x.clone(), finite(read_points(&mut reader, &Choice::Space.origin(), values)?)?));
        }
        if axes.iter().map(|(_, values)| values.len() as f64).product::<f64>() > MAX_PLACES as f64 {
            return Err(
                Diagnostic::limit(format!("too many places: the limit is {MAX_PLACES}")).help("take a larger step")
            );
        }
        let mut fixed =
            terms.iter().find_map(|term| Some(term.point_values().first()?.0.space.place.clone())).unwrap_or_default();
        fixed.extend(space.place.clone());
        fixed.retain(|x, value| value.is_constant() && axes.iter().all(|(own, _)| own != x));
        let lacks_value = |x: &&Atom| !fixed.contains_key(x) && axes.iter().all(|(own, _)| own != *x);
        match space.coordinates.iter().find(lacks_value).map(Atom::formula) {
            Some(x) => {
                Err(Diagnostic::request(format!("numbers are needed, but there is no value for {x}")).help(message![
                    "give it one with ",
                    Choice::Set.with(format!("{x}=0.5")),
                    ", or several with ",
                    Choice::Space.with(format!("{x}=0:1:0.25"))
                ]))
            }
            None => Ok(Self { axes, fixed }),
        }
    }

    /// Every place.
    pub fn all(&self) -> Vec<Place> {
        self.axes.iter().fold(vec![self.fixed.clone()], |places, (x, values)| {
            let with =
                |place: &Place, value: &Scalar| place.clone().into_iter().chain([(x.clone(), value.clone())]).collect();
            places.iter().flat_map(|place| values.iter().map(move |value| with(place, value))).collect()
        })
    }

    /// The same ranges, each in `steps` equal steps.
    pub fn resampled(&self, steps: usize) -> Result<Self> {
        let mut axes = Vec::new();
        for (x, values) in &self.axes {
            let by_size = |a: &&Scalar, b: &&Scalar| a.estimate().total_cmp(&b.estimate());
            let Some((low, high)) =
                values.iter().min_by(by_size).zip(values.iter().max_by(by_size)).filter(|(a, b)| a != b)
            else {
                let help = message!["give a range, as in ", Choice::Space.with(format!("{}=-5:5", x.formula()))];
                return Err(
                    Diagnostic::request(format!("a figure needs more than one value of {}", x.formula())).help(help)
                );
            };
            axes.push((x.clone(), finite(Interval::new(low.clone(), Point::Finite(high.clone())).grid(steps)?)?));
        }
        Ok(Self { axes, fixed: self.fixed.clone() })
    }

    /// From a row for each time with the columns of every place, to a row for each place and time.
    pub(crate) fn stacked<T: Clone>(&self, rows: &[Vec<T>]) -> Vec<Vec<T>> {
        let count: usize = self.axes.iter().map(|(_, values)| values.len()).product();
        let width = rows[0].len() / count;
        (0..count).flat_map(|place| rows.iter().map(move |row| row[place * width..][..width].to_vec())).collect()
    }

    /// `values` of the quantities at every place, with the places down the table.
    pub fn tabulated(&self, values: Values) -> Values {
        let (places, times) = (self.all(), values.rows.len());
        let column = |(x, _): &(Atom, _)| {
            let repeated = places.iter().flat_map(|place| std::iter::repeat_n(place[x].clone(), times));
            (x.formula().to_string(), repeated.collect())
        };
        Values {
            coordinates: self.axes.iter().map(column).collect(),
            points: values.points.as_ref().map(|points| vec![points.clone(); places.len()].concat()),
            labels: values.labels[..values.labels.len() / places.len()].to_vec(),
            rows: self.stacked(&values.rows),
            ..values
        }
    }
}
