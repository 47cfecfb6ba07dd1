//! The figures of a PDE over space.

use homotopia_analysis::{self as analysis, FieldMap, Layer, Posed};
use homotopia_method::Point;
use homotopia_question::Shown;
use homotopia_syntax::{Choice, Note, message};

use crate::reading::Reading;
use crate::{DEFAULT_ORDER, Error, Query, Result};

/// The steps of a profile, and of each side of a colour map.
const PROFILE_STEPS: usize = 200;
const MAP_STEPS: usize = 80;
const TWO_COORDINATES: &str = ". Two space variables at one time give a map too";

/// What a figure over space is.
pub(crate) enum View {
    /// Curves along one coordinate, at these times.
    Profiles(Vec<Point>),
    /// A colour map over one coordinate and these times, or over two coordinates at one time.
    Map(Vec<Point>),
}

impl View {
    pub fn of(query: &Query, posed: &Posed) -> Result<Self> {
        let reading = Reading { query, posed, default_order: DEFAULT_ORDER };
        match (query.space.len(), reading.points()?, &query.over) {
            (1, Some(times), None) => Ok(View::Profiles(times)),
            (1, None, Some(_)) => Ok(View::Map(reading.interval()?.grid(MAP_STEPS)?)),
            (2, Some(times), None) if times.len() == 1 => Ok(View::Map(times)),
            _ => {
                let profiles = message![Choice::Space.with("x=-5:5"), " with ", Choice::At.with("0,0.5,1")];
                let map = message![Choice::Over.with("0:1"), " for a colour map"];
                let help = message!["give ", profiles, " for profiles, or with ", map, TWO_COORDINATES];
                Err(Error::new("these ranges and times make no figure", help))
            }
        }
    }

    /// The steps in space.
    pub fn steps(&self) -> usize {
        if matches!(self, Self::Map(_)) { MAP_STEPS } else { PROFILE_STEPS }
    }

    /// The figure of `layers`, each of which is at one value of a parameter, with its notes.
    pub fn draw(&self, shown: Shown, layers: &[Layer], query: &Query) -> Result<(homotopia_figure::Figure, Vec<Note>)> {
        match (self, layers) {
            (Self::Profiles(times), _) => {
                let profiles = analysis::profiles(layers, times, shown)?;
                Ok((homotopia_export::draw_plot(&profiles), profiles.notes))
            }
            (Self::Map(times), [Layer { posed, approximations, quantities, .. }])
                if approximations.len() == 1 && query.of.len() <= 1 =>
            {
                let at_each_place = quantities.len() / posed.grid().all().len();
                let quantities = quantities.iter().step_by(at_each_place).cloned().collect();
                let first =
                    Layer { label: None, posed: posed.clone(), approximations: approximations.clone(), quantities };
                let mut field = FieldMap::new(&first, times, shown)?;
                if at_each_place > 1 {
                    let text = message![format!("the map shows {}; choose another with ", field.label), Choice::Of];
                    field.notes.push(Note::info(text));
                }
                Ok((homotopia_export::draw_field(&field), field.notes))
            }
            (Self::Map(_), _) => Err(Error::new(
                "a colour map shows one quantity, at one order and one value of each parameter",
                message!["keep one, or draw profiles with ", Choice::At],
            )),
        }
    }
}
