//! The window: winit for its events and pixels for its surface.
//!
//! The buffer has the window's own size and the picture is scaled into it here, because pixels cannot keep the shape
//! of a pixel that is not square.

mod canvas;
mod input;
mod session;

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use pixels::{Pixels, SurfaceTexture};
use session::{Request, Session};
use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalSize};
use winit::event::{ElementState, MouseScrollDelta, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::keyboard::ModifiersState;
use winit::window::{Fullscreen, Window, WindowId};

use super::{NoWindow, Opener, Run, interrupt};
use crate::machine::monitor::Look;
use crate::picture::Viewport;
use crate::runtime::Event;

/// A window opens as large as fits in this.
const FIRST_ROOM: (usize, usize) = (1280, 720);
/// Ctrl-C in the terminal is noticed within this time.
const LONGEST_WAIT: Duration = Duration::from_millis(200);
/// The graphics drivers' usual limit for a texture.
const LARGEST_SIDE: u32 = 8192;
/// A touchpad's scrolling that counts as one notch of a wheel.
const PIXELS_A_NOTCH: f64 = 50.0;

pub fn show(run: Run, look: Look, opener: Option<Opener>) -> Result<()> {
    // winit panics if the X11 keyboard library is missing, and its errors name paths of the machine that built it.
    let report_panics = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let event_loop = std::panic::catch_unwind(EventLoop::new);
    std::panic::set_hook(report_panics);
    let event_loop = match event_loop {
        Ok(Ok(event_loop)) => event_loop,
        Ok(Err(_)) => bail!(NoWindow("there is no display")),
        Err(_) => bail!(NoWindow("a library is missing, probably libxkbcommon-x11")),
    };
    interrupt::listen();
    let session = Session::new(run, look, opener);
    let mut app = App {
        session,
        surface: None,
        held: ModifiersState::empty(),
        last_tick: Instant::now(),
        next_tick: Instant::now(),
        ended: Ok(()),
    };
    event_loop.run_app(&mut app).context("the window failed")?;
    app.ended
}

struct Surface {
    pixels: Pixels<'static>,
    window: Arc<Window>,
    size: PhysicalSize<u32>,
    title: String,
}

impl Surface {
    fn open(event_loop: &ActiveEventLoop, session: &Session) -> Result<Self> {
        let Viewport { width, height, .. } = Viewport::fit(session.picture(), FIRST_ROOM);
        let size = LogicalSize::new(width.max(320) as u32, height.max(200) as u32);
        let title = session.title();
        let attributes = Window::default_attributes().with_title(&title).with_inner_size(size);
        let window = Arc::new(event_loop.create_window(attributes).map_err(|_| NoWindow("the display refused one"))?);
        let size = window.inner_size().max(PhysicalSize::new(1, 1));
        let pixels =
            Pixels::new(size.width, size.height, SurfaceTexture::new(size.width, size.height, Arc::clone(&window)));
        let pixels = pixels.map_err(|_| NoWindow("there is no Vulkan, Metal, DirectX or OpenGL driver"))?;
        Ok(Self { pixels, window, size, title })
    }

    fn draw(&mut self, session: &mut Session) -> Result<()> {
        let size = self.window.inner_size();
        let size = PhysicalSize::new(size.width.min(LARGEST_SIDE), size.height.min(LARGEST_SIDE));
        if size.width == 0 || size.height == 0 {
            return Ok(());
        }
        if std::mem::replace(&mut self.size, size) != size {
            self.pixels.resize_surface(size.width, size.height)?;
            self.pixels.resize_buffer(size.width, size.height)?;
        }
        session.draw(bytemuck::cast_slice_mut(self.pixels.frame_mut()), (size.width as usize, size.height as usize));
        match self.pixels.render() {
            // The window was resized meanwhile.
            Err(pixels::Error::Surface(_)) => self.window.request_redraw(),
            rendered => rendered?,
        }
        Ok(())
    }
}

struct App {
    session: Session,
    surface: Option<Surface>,
    held: ModifiersState,
    last_tick: Instant,
    next_tick: Instant,
    ended: Result<()>,
}

impl App {
    fn fail(&mut self, event_loop: &ActiveEventLoop, error: anyhow::Error) {
        self.ended = Err(error);
        event_loop.exit();
    }

    fn take_input(&mut self, event: WindowEvent) -> Option<Request> {
        let session = &mut self.session;
        match event {
            WindowEvent::CloseRequested => return Some(Request::Close),
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } => {
                let key = input::key(&event.logical_key)?;
                match event.state {
                    // AltGr types characters, and Windows reports it as Ctrl with Alt.
                    ElementState::Pressed if self.held.alt_key() && !self.held.control_key() => {
                        return session.alt_key(key);
                    }
                    ElementState::Pressed => return session.key(key, input::modifiers(self.held)),
                    ElementState::Released => session.give(Event::KeyUp(key)),
                }
            }
            WindowEvent::ModifiersChanged(modifiers) => {
                self.held = modifiers.state();
                session.give(Event::Modifiers(input::modifiers(self.held)));
            }
            WindowEvent::CursorMoved { position, .. } => session.point(position.x, position.y),
            WindowEvent::MouseInput { state, button, .. } => {
                let event = if state.is_pressed() { Event::Press } else { Event::Release };
                session.give(event(input::button(button)?, session.pointer()));
            }
            WindowEvent::MouseWheel { delta, .. } => {
                let notches = match delta {
                    MouseScrollDelta::LineDelta(_, lines) => lines.into(),
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y / PIXELS_A_NOTCH,
                };
                session.give(Event::Wheel(notches, session.pointer()));
            }
            WindowEvent::DroppedFile(path) => session.open(&path),
            _ => {}
        }
        None
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        match Surface::open(event_loop, &self.session) {
            Ok(surface) => (self.surface, self.last_tick) = (Some(surface), Instant::now()),
            Err(error) => self.fail(event_loop, error),
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _id: WindowId, event: WindowEvent) {
        let Some(surface) = &mut self.surface else { return };
        let window = Arc::clone(&surface.window);
        match event {
            WindowEvent::RedrawRequested => {
                if let Err(error) = surface.draw(&mut self.session) {
                    self.fail(event_loop, error.context("cannot draw the window"));
                }
            }
            WindowEvent::Resized(_) => window.request_redraw(),
            event => {
                match self.take_input(event) {
                    Some(Request::Close) => event_loop.exit(),
                    Some(Request::FullScreen) => {
                        window.set_fullscreen(window.fullscreen().xor(Some(Fullscreen::Borderless(None))))
                    }
                    None => {}
                }
                self.next_tick = self.next_tick.min(self.last_tick + session::TICK);
            }
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let Some(surface) = self.surface.as_mut().filter(|_| !event_loop.exiting()) else { return };
        let now = Instant::now();
        if now >= self.next_tick {
            let wait = self.session.tick(now - std::mem::replace(&mut self.last_tick, now));
            self.next_tick = now + wait.min(LONGEST_WAIT);
            if self.session.take_change() {
                surface.window.request_redraw();
            }
            if surface.title != self.session.title() {
                surface.title = self.session.title();
                surface.window.set_title(&surface.title);
            }
        }
        if self.session.has_quit() || interrupt::asked() {
            event_loop.exit();
        }
        event_loop.set_control_flow(ControlFlow::WaitUntil(self.next_tick));
    }

    /// Files are finished first, since some drivers crash on the way out.
    fn exiting(&mut self, _event_loop: &ActiveEventLoop) {
        if self.surface.is_some() {
            self.ended = std::mem::replace(&mut self.ended, Ok(())).and(self.session.close());
        }
        self.surface = None;
    }
}
