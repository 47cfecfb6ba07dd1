//! The places at which a PDE is asked about, and its figures over space.

use homotopia_analysis::{self as analysis, FieldMap, Layer, Places, Quantity};
use homotopia_method::Point;
use homotopia_syntax::{Choice, message};

use crate::query::reads;
use crate::request::Request;
use crate::{Error, Figure, Note, Plot, Problem, Query, Result};

/// The steps of a profile, and of each side of a colour map.
const PROFILE_STEPS: usize = 200;
const MAP_STEPS: usize = 80;

/// What a figure over space is.
enum View {
    /// Curves along one coordinate, at these times.
    Profiles(Vec<Point>),
    /// A colour map over one coordinate and these times, or over two coordinates at one time.
    Map(Vec<Point>),
}

impl Problem {
    /// The problem at the places of `query`, perhaps with each range in so many `steps`. An ODE stays as it is.
    pub(crate) fn placed(&self, query: &Query, steps: Option<usize>) -> Result<Self> {
        let system = &self.posed.problem().system;
        if !system.is_partial() && query.space.is_empty() {
            return Ok(self.clone());
        }
        let quantities =
            query.of.iter().map(|text| Quantity::read(system, text)).collect::<homotopia_syntax::Result<Vec<_>>>()?;
        let terms: Vec<_> = quantities.iter().map(|quantity| &quantity.term).collect();
        let grid = match self.posed.is_placed() && query.space.is_empty() {
            true => self.posed.grid(),
            false => Places::read(system, &query.space, &terms)?,
        };
        let grid = steps.map_or(Ok(grid.clone()), |steps| grid.resampled(steps))?;
        Ok(Self { posed: self.posed.at_places(grid, &terms), ..self.clone() })
    }

    fn view(&self, query: &Query) -> Result<View> {
        let request = Request { query, posed: &self.posed, default_order: self.order };
        match (query.space.len(), request.points()?, &query.over) {
            (1, Some(times), None) => Ok(View::Profiles(times)),
            (1, None, Some(_)) => Ok(View::Map(request.interval()?.grid(MAP_STEPS)?)),
            (2, Some(times), None) if times.len() == 1 => Ok(View::Map(times)),
            _ => {
                let (space, at, over) =
                    (Choice::Space.with("x=-5:5"), Choice::At.with("0,0.5,1"), Choice::Over.with("0:1"));
                let help = message![
                    "give ",
                    space,
                    " with ",
                    at,
                    " for profiles, or with ",
                    over,
                    " for a colour map. Two space variables at one time give a map too"
                ];
                Err(Error::new("these ranges and times make no figure", help))
            }
        }
    }

    /// What a figure over space draws of this problem.
    pub(crate) fn layer_in_space(&self, plot: Plot, query: &Query) -> Result<Layer> {
        query.refuse_all_but(reads::FIELD_PLOT)?;
        let steps = if matches!(self.work(|| self.view(query))?, View::Map(_)) { MAP_STEPS } else { PROFILE_STEPS };
        self.work(|| self.placed(query, Some(steps)))?.layer(plot, &query.only(reads::PLOT))
    }

    /// The figure of `layers`, each of which is of this problem at one value of a parameter.
    pub(crate) fn figure_in_space(&self, plot: Plot, layers: &[Layer], query: &Query) -> Result<Figure> {
        let (content, notes) = match self.view(query)? {
            View::Profiles(times) => {
                let profiles = analysis::profiles(layers, &times, plot.shown())?;
                (homotopia_export::draw_plot(&profiles), profiles.notes)
            }
            View::Map(times) => {
                let places = layers[0].posed.grid().all().len();
                if layers.len() > 1 || layers[0].approximations.len() > 1 || query.of.len() > 1 {
                    let help = message!["keep one, or draw profiles with ", Choice::At];
                    return Err(Error::new(
                        "a colour map shows one quantity, at one order and one value of each parameter",
                        help,
                    ));
                }
                let Layer { posed, approximations, quantities, .. } = &layers[0];
                let first = quantities.iter().step_by(quantities.len() / places).cloned().collect();
                let layer = Layer {
                    label: None,
                    posed: posed.clone(),
                    approximations: approximations.clone(),
                    quantities: first,
                };
                let mut field = FieldMap::new(&layer, &times, plot.shown())?;
                if quantities.len() > places {
                    let text = message![format!("the map shows {}; choose another with ", field.label), Choice::Of];
                    field.notes.push(homotopia_syntax::Note::info(text));
                }
                (homotopia_export::draw_field(&field), field.notes)
            }
        };
        let of_problems = layers.iter().flat_map(|layer| layer.posed.problem().notes());
        Ok(Figure { content, notes: Note::list(of_problems.chain(&notes)) })
    }
}
