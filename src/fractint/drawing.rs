//! A scene of any type on its way into video memory.

use super::attractor::Attractor;
use super::escape_time::EscapeTime;
use super::scene::{Scene, Subject};
use crate::machine::Machine;

/// How far a drawing has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Working,
    /// A generation of the deterministic algorithm is on the screen, and more will follow.
    Generation,
    Complete,
}

pub struct Drawing {
    method: Method,
    /// The most that one call of [`Self::advance`] does, in steps of z² + c.
    work: u64,
}

enum Method {
    EscapeTime(Box<EscapeTime>),
    Attractor(Box<Attractor>),
}

impl Drawing {
    /// Sets the scene's colours. A drawing that is `watched` advances in pieces of a few milliseconds.
    pub fn begin(scene: &Scene, screen: &mut Machine, watched: bool) -> Self {
        if let Some(colours) = &scene.palette {
            screen.set_palette(colours);
        }
        let method = match &scene.subject {
            Subject::Ifs { system, algorithm, .. } => {
                Method::Attractor(Box::new(Attractor::new(scene, system, *algorithm, screen)))
            }
            _ => Method::EscapeTime(Box::new(EscapeTime::new(scene, screen))),
        };
        Self { method, work: if watched { 1 << 25 } else { 1 << 31 } }
    }

    /// Draws the next piece. It must not be called again once the drawing is complete.
    pub fn advance(&mut self, screen: &mut Machine) -> Stage {
        match &mut self.method {
            Method::Attractor(attractor) => attractor.advance(screen, self.work),
            Method::EscapeTime(picture) => match picture.advance(screen, self.work) {
                true => Stage::Complete,
                false => Stage::Working,
            },
        }
    }
}
