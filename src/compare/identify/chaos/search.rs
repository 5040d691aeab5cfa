//! From many guesses to one model: a tournament on ever finer cells, then the simplest description that fits.

use rayon::prelude::*;

use super::field::{Field, Fit, GRAIN};
use super::model::{Mass, Model, Regular, Shape, bounds, hull, turn};
use super::verdict::MAX_OVERLAP;
use super::{Dots, guesses};
use crate::fractal::Complex;

/// What one more fitted number must gain in log-likelihood.
const KNOB_COST: f64 = 6.0;
/// What picking a partial side's corner as often as the others must gain: `chaos` cannot draw that.
const FAIR_COST: f64 = 12.0;
/// With more lit pixels than this, the small errors of the method itself outweigh chance, and gains count for less.
const TRUSTED_PIXELS: f64 = 2500.0;
/// How much worse the best different explanation must be.
const CLEAR_LEAD: f64 = 7.0;
/// A standard error of any knob above this share of the polygon leaves the game unknown.
const MAX_ERROR: f64 = 0.006;
/// The most masses in a cloud: overlapping attractors are fitted on coarser cells, which lose nothing of them.
const MAX_CLOUD: usize = 24_000;
/// The last fits need a grain that is small beside their cells, or the pattern of the two is taken for detail.
const FINE_GRAIN: f64 = 0.55;
/// A scale that is out by this much must lose so much log-likelihood.
const SCALE_DOUBT: (f64, f64) = (0.02, 4.0);
/// A thin attractor gets a finer grain while its cloud stays this small: where every pixel is lit, the faintest count.
const SMALL_CLOUD: usize = 10_000;
/// How many pixels the method itself can be out by. A fit that claims less counts for less.
const PRECISION: f64 = 0.03;
const MIN_TRUST: f64 = 0.1;

struct Search<'a> {
    dots: &'a Dots,
    bounds: (Complex, Complex),
    /// What a gain in log-likelihood is worth.
    trust: f64,
    /// The stretch that makes a polygon regular on the machine's own display.
    true_stretch: f64,
}

/// The game that drew the points, unless others would have done as well.
pub fn best_model(dots: &Dots, true_stretch: f64) -> Option<Model> {
    let points = dots.in_company();
    let bounds = bounds(points.iter().copied());
    let mut search = Search { dots, bounds, trust: (TRUSTED_PIXELS / points.len() as f64).min(1.0), true_stretch };
    let extent = (bounds.1 - bounds.0).re.max((bounds.1 - bounds.0).im);
    if extent < 16.0 {
        return None;
    }
    let [coarse, medium, fine] =
        [20.0, 40.0, 80.0].map(|cells: f64| search.field((extent / cells).round().max(1.0) as usize));

    let mut models = guesses::regular(&points);
    let whole = models.split_off(models.len().min(20)).into_iter().filter(|model| model.sides().fract() == 0.0);
    models.extend(whole.take(5).chain(guesses::polygons(&points, &coarse)));
    let fits = search.round(&coarse, models, 5, [12, 3]);
    let fits = search.round(&medium, models_of(&search.contenders(fits, 4)), 6, [8, 2]);

    if fits.iter().take(3).all(|fit| fit.model.overlap() > 1.15 * MAX_OVERLAP) {
        return None;
    }

    search.doubt(&fits);
    let mut models = [models_of(&fits), redescriptions(&fits)].concat();
    models.extend(guesses::neighbours(&fits.first()?.model));
    let fits = search.round(&medium, models, 3, [8, 1]);
    let fits = search.round(&fine, models_of(&search.contenders(fits, 1)), 5, [6, 1]);

    search.doubt(&fits);
    let finest = search.finest_field(&fits.first()?.model, fine.cell);
    search.winner(&finest, search.finals(&finest, fits))
}

/// The corners of the best fits, described and picked in the other ways.
fn redescriptions(fits: &[Fit]) -> Vec<Model> {
    let (polygons, regular): (Vec<&Fit>, Vec<&Fit>) = fits.iter().partition(|fit| is_polygon(fit));
    let reweighted = regular.iter().take(3).flat_map(|fit| reweighted(&fit.model));
    let triangle = fits.first().filter(|best| best.model.sides() <= 3.0);
    reweighted
        .chain(triangle.or(polygons.first().copied()).into_iter().flat_map(|fit| guesses::regular_like(&fit.model)))
        .collect()
}

/// Corners that crowd together or lie along a side are another game in disguise.
fn has_true_corners(model: &Model) -> bool {
    let Shape::Polygon(corners) = &model.shape else { return true };
    let (outline, least) = (hull(corners), 0.01 * model.diameter().powi(2));
    let sharp = |index: usize| {
        turn(outline[index], outline[(index + 1) % outline.len()], outline[(index + 2) % outline.len()]) > least
    };
    corners.len() == 2 || outline.len() == corners.len() && (0..outline.len()).all(sharp)
}

fn models_of(fits: &[Fit]) -> Vec<Model> {
    fits.iter().map(|fit| fit.model.clone()).collect()
}

fn is_polygon(fit: &Fit) -> bool {
    matches!(fit.model.shape, Shape::Polygon(_))
}

fn as_polygon(model: &Model) -> Model {
    Model { shape: Shape::Polygon(model.corners().iter().map(|corner| corner.at).collect()), scale: model.scale }
}

/// The same corners picked in the other ways.
fn reweighted(model: &Model) -> Vec<Model> {
    let weightings = match model.shape {
        Shape::Regular(polygon) if polygon.free_sides => guesses::weightings(polygon),
        _ => Vec::new(),
    };
    weightings
        .into_iter()
        .map(|polygon| Model { shape: Shape::Regular(polygon), ..*model })
        .chain([as_polygon(model)])
        .collect()
}

/// How far the furthest corner of either model is from one of the other's.
fn distance(a: &Model, b: &Model) -> f64 {
    let (a, b) = (a.corners(), b.corners());
    let furthest = |from: &[Mass], to: &[Mass]| {
        let nearest = |at: Complex| to.iter().map(|corner| (corner.at - at).norm_sqr()).fold(f64::INFINITY, f64::min);
        from.iter().map(|corner| nearest(corner.at)).fold(0.0, f64::max)
    };
    furthest(&a, &b).max(furthest(&b, &a)).sqrt()
}

/// Whether two models are one description, give or take the fitting.
fn is_twin(a: &Model, b: &Model, cell: usize) -> bool {
    let same_kind = match (&a.shape, &b.shape) {
        (Shape::Regular(a), Shape::Regular(b)) => {
            let lightest = |polygon: &Regular| polygon.corners().pop().map_or(Complex::ZERO, |corner| corner.at);
            let same_weights =
                a.fair || !a.free_sides || (lightest(a) - lightest(b)).norm_sqr() < (2 * cell).pow(2) as f64;
            (a.fair, a.free_sides, a.free_stretch) == (b.fair, b.free_sides, b.free_stretch) && same_weights
        }
        (Shape::Polygon(_), Shape::Polygon(_)) => true,
        _ => false,
    };
    same_kind && (a.sides() - b.sides()).abs() < 0.04 && distance(a, b) < cell as f64
}

impl Search<'_> {
    fn field(&self, cell: usize) -> Field {
        Field::new(self.dots, self.bounds, cell, GRAIN)
    }

    fn doubt(&mut self, fits: &[Fit]) {
        let error = fits.first().map_or(PRECISION, |best| best.errors[0]);
        self.trust = self.trust.min((error / PRECISION).powi(2).max(MIN_TRUST));
    }

    /// Its misfit, plus the length of its description. Rounder counts of sides are shorter.
    fn cost(&self, fit: &Fit) -> f64 {
        let naming = match fit.model.shape {
            Shape::Polygon(_) => 1.0,
            Shape::Regular(Regular { sides, free_sides, fair, .. }) => {
                let is_multiple = |parts: f64| !free_sides && ((sides * parts).round() - sides * parts).abs() < 1e-9;
                let rounding = [(1.0, 0.0), (2.0, 4.0), (10.0, 7.5), (4.0, 7.5)]
                    .into_iter()
                    .find(|&(parts, _)| is_multiple(parts));
                // Every triangle has some count of sides, so there an odd one must gain more.
                rounding.map_or(if sides < 3.0 { 14.0 } else { 5.0 }, |(_, cost)| cost)
                    + if fair && !is_multiple(1.0) { FAIR_COST } else { 0.0 }
            }
        };
        naming + KNOB_COST * fit.model.knobs() as f64 - self.trust * fit.log_likelihood
    }

    fn rank(&self, fits: &mut [Fit]) {
        fits.sort_by(|a, b| self.cost(a).total_cmp(&self.cost(b)));
    }

    /// Fits the models to a field, and keeps so many of the best regular ones and so many of the others.
    fn round(&self, field: &Field, models: Vec<Model>, rounds: usize, mut places: [usize; 2]) -> Vec<Fit> {
        let mut fits: Vec<Fit> = models.par_iter().with_max_len(1).map(|model| field.fit(model, rounds)).collect();
        self.rank(&mut fits);
        let mut kept: Vec<Fit> = Vec::new();
        for fit in fits {
            let left = &mut places[usize::from(is_polygon(&fit))];
            if *left > 0
                && has_true_corners(&fit.model)
                && !kept.iter().any(|better| is_twin(&better.model, &fit.model, field.cell))
            {
                *left -= 1;
                kept.push(fit);
            }
        }
        kept
    }

    /// Those that could still win, and at least so many.
    fn contenders(&self, mut fits: Vec<Fit>, fewest: usize) -> Vec<Fit> {
        let bar = fits
            .first()
            .map_or(0.0, |best| self.cost(best) + 40.0 + 0.1 * self.trust * best.log_likelihood.abs().min(1000.0));
        fits.truncate(fits.partition_point(|fit| self.cost(fit) < bar).max(fewest));
        fits
    }

    /// The model with a rounder count of sides, with a natural stretch, and with both.
    fn simplifications(&self, model: &Model) -> Vec<Model> {
        let Shape::Regular(fitted) = model.shape else { return Vec::new() };
        let mut polygons = vec![fitted];
        for (parts, reach) in [(1.0, 0.2), (2.0, 0.12), (10.0, 0.05), (4.0, 0.02)] {
            let sides = (fitted.sides * parts).round() / parts;
            let is_new = polygons[1..].iter().all(|other| other.sides != sides);
            if fitted.free_sides && is_new && sides > 2.0 && (sides - fitted.sides).abs() <= reach {
                // Turned so that the middle of the chain of corners stays where it is.
                let swing = std::f64::consts::PI * (sides.ceil() - 1.0) * (1.0 / fitted.sides - 1.0 / sides);
                polygons.push(Regular { sides, rotation: fitted.rotation + swing, free_sides: false, ..fitted });
            }
        }
        let natural = [1.0, self.true_stretch, 0.5, 2.0]
            .into_iter()
            .find(|natural| (fitted.stretch.abs() / natural - 1.0).abs() < 0.015);
        if let Some(stretch) = natural.map(|natural| natural.copysign(fitted.stretch)) {
            polygons.extend(polygons.clone().into_iter().map(|polygon| Regular {
                stretch,
                free_stretch: false,
                ..polygon
            }));
        }
        // Coarse cells make a fully lit attractor look fair, so the other weightings get another chance.
        let weighted = polygons.iter().filter(|polygon| polygon.fair).flat_map(|&polygon| guesses::weightings(polygon));
        polygons[1..]
            .iter()
            .copied()
            .chain(weighted)
            .map(|polygon| Model { shape: Shape::Regular(polygon), scale: model.scale })
            .collect()
    }

    /// The finest cells that are worth it for a model.
    fn finest_field(&self, model: &Model, coarsest: usize) -> Field {
        let cloud = |spacing: f64| model.cloud(spacing).len();
        let cell = (1..2 * coarsest).find(|&cell| cloud(FINE_GRAIN * cell as f64) <= MAX_CLOUD).unwrap_or(2 * coarsest);
        let finer = [FINE_GRAIN / 2.0, FINE_GRAIN / 4.0]
            .into_iter()
            .take_while(|&grain| cell == 1 && cloud(grain) <= SMALL_CLOUD);
        Field::new(self.dots, self.bounds, cell, finer.last().unwrap_or(FINE_GRAIN))
    }

    /// The last fits, with their simpler descriptions.
    fn finals(&self, finest: &Field, fits: Vec<Fit>) -> Vec<Fit> {
        let fits = self.round(finest, models_of(&self.contenders(fits, 1)), 6, [5, 1]);
        let mut fits = self.contenders(fits, 1);
        if let Some(best) = fits.first().filter(|best| is_polygon(best) || best.model.sides() < 3.0) {
            // Now that its corners are known exactly, a regular polygon that was lost on the way may turn out to have them.
            let mut alike = guesses::regular_like(&best.model);
            alike.retain(|other| distance(other, &best.model) < 1.0 + 0.01 * other.diameter());
            alike.push(as_polygon(&best.model));
            fits.extend(self.round(finest, alike, 2, [3, 1]));
            self.rank(&mut fits);
        }
        let simpler =
            fits.iter().filter(|fit| !is_polygon(fit)).take(2).flat_map(|fit| self.simplifications(&fit.model));
        let simpler = self.round(finest, simpler.collect(), 1, [5, 0]);
        fits.extend(self.round(finest, models_of(&self.contenders(simpler, 1)), 4, [5, 0]));
        fits
    }

    fn winner(&self, finest: &Field, mut fits: Vec<Fit>) -> Option<Model> {
        // Any triangle is part of some stretched polygon, so that is no finding unless its corners are picked unevenly.
        let says_nothing = |polygon: &Regular| {
            polygon.fair && polygon.sides < 3.0 && (polygon.free_sides || polygon.free_stretch && polygon.sides != 2.5)
        };
        for fit in &mut fits {
            if matches!(&fit.model.shape, Shape::Regular(polygon) if says_nothing(polygon)) {
                fit.model = as_polygon(&fit.model);
            }
        }
        self.rank(&mut fits);
        let (best, others) = fits.split_first()?;
        let diameter = best.model.diameter();
        let differs = |other: &&Fit| {
            let (a, b) = (&best.model, &other.model);
            // A whole count stands unless a fraction beats it; a fraction must beat the fractions beside it.
            let fractions_differ = a.sides().fract() != 0.0 && a.sides() > 3.0 && (a.sides() - b.sides()).abs() > 0.06;
            fractions_differ && !is_polygon(other)
                || (a.scale - b.scale).abs() > 0.02
                || distance(a, b) > 0.05 * diameter
        };
        let clear = others.iter().find(differs).is_none_or(|rival| self.cost(rival) > self.cost(best) + CLEAR_LEAD);
        let exact = best.errors[..best.model.knobs()].iter().all(|error| error / diameter <= MAX_ERROR);
        let sharp = [-SCALE_DOUBT.0, SCALE_DOUBT.0].into_iter().all(|change| {
            self.trust * finest.loss(best, best.model.rescaled(best.model.scale + change)) >= SCALE_DOUBT.1
        });
        (clear && exact && sharp).then(|| best.model.clone())
    }
}
