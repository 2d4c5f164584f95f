//! Opens a window or an offscreen surface, and runs the window's loop.

use std::panic::{self, UnwindSafe};
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use kiss3d::context::Context;
use kiss3d::event::{Action, Key, WindowEvent};
use kiss3d::pollster::block_on;
use kiss3d::window::{CanvasSetup, NumSamples, Window};

use crate::draw::Stage;
use crate::framing::Direction;
use crate::session::Session;
use crate::{Error, Layer, panel};

/// How often the scene's file is looked at.
const FILE_POLL: Duration = Duration::from_millis(150);
/// How often a still picture is drawn, in case another window has covered it.
const STILL: Duration = Duration::from_secs(1);
/// The shortest time between frames, where the display sets none.
const FRAME: Duration = Duration::from_millis(8);
/// The frames that are drawn after a change, for the panel to take it in and settle.
const SETTLING: u32 = 6;

/// Lets `draw` take pictures. It gets a thread of its own, since kiss3d keeps its state by thread
/// and cannot open a second surface where one has been closed.
pub(crate) fn offscreen<T: Send>(
    session: &mut Session,
    [width, height]: [u32; 2],
    direction: Option<Direction>,
    draw: impl FnOnce(&mut Stage, &mut Session) -> T + Send,
) -> Result<T, Error> {
    let work = || {
        let open =
            || block_on(Window::new_headless_with_setup(width, height, CanvasSetup::default()));
        let window = attempt(open).map_err(|_| Error::NoAdapter)?;
        Ok(draw(&mut Stage::new(window, session, direction, 0.0), session))
    };
    thread::scope(|scope| scope.spawn(work).join()).unwrap_or_else(|why| panic::resume_unwind(why))
}

fn on_screen(title: &str, [width, height]: [u32; 2]) -> Result<Window, Error> {
    let open = || block_on(Window::new_with_size(title, width, height));
    let mut window = attempt(open).map_err(|why| {
        let has_window = why.contains("adapter") || why.contains("device");
        if has_window { Error::NoAdapter } else { Error::NoDisplay }
    })?;
    // In software these would cost most of the frame rate.
    if Context::get().adapter.get_info().device_type == wgpu::DeviceType::Cpu {
        window.set_shadows_enabled(false);
        window.set_samples(NumSamples::One);
    }
    Ok(window)
}

/// kiss3d has no way to report a missing display or adapter but to panic. This returns that panic's
/// message instead of printing it, while other threads' panics are reported as before.
fn attempt<T>(open: impl FnOnce() -> T + UnwindSafe) -> Result<T, String> {
    let (before, own) = (Arc::new(panic::take_hook()), thread::current().id());
    let for_others = Arc::clone(&before);
    panic::set_hook(Box::new(move |info| {
        if thread::current().id() != own {
            for_others(info);
        }
    }));
    let opened = panic::catch_unwind(open);
    panic::set_hook(Box::new(move |info| before(info)));
    opened.map_err(|panic| panic.downcast::<String>().map(|why| *why).unwrap_or_default())
}

pub(crate) fn run(
    session: &mut Session,
    size: [u32; 2],
    direction: Option<Direction>,
) -> Result<(), Error> {
    let window = on_screen(&format!("LRA: {}", session.robot().name()), size)?;
    let mut stage = Stage::new(window, session, direction, panel::WIDTH);
    let [mut ticked, mut polled, mut drawn] = [Instant::now(); 3];
    let mut owed = SETTLING;
    loop {
        thread::sleep(FRAME.saturating_sub(ticked.elapsed()));
        let seconds = std::mem::replace(&mut ticked, Instant::now()).elapsed().as_secs_f64();
        let mut has_changed = handle_events(&mut stage, session);
        // After a stall, such as the first frame's, the motion goes on from where it was.
        has_changed |= session.advance(seconds.min(0.25));
        if polled.elapsed() >= FILE_POLL {
            polled = Instant::now();
            has_changed |= session.poll_file();
        }
        if has_changed {
            owed = SETTLING;
        }
        if owed > 0 || drawn.elapsed() >= STILL {
            stage.window.draw_ui(|context| panel::show(context, session));
            if !stage.render(session) {
                return Ok(());
            }
            (owed, drawn) = (owed.saturating_sub(1), Instant::now());
        }
    }
}

/// Acts on keys, and says whether there was any event. The camera and the panel get them too.
fn handle_events(stage: &mut Stage, session: &mut Session) -> bool {
    stage.window.canvas_mut().poll_events();
    let events: Vec<_> = stage.window.events().iter().map(|event| event.value).collect();
    // Framing is slow, and a key that is held down repeats.
    let mut must_reframe = false;
    for event in &events {
        let WindowEvent::Key(key, Action::Press, _) = event else { continue };
        match key {
            _ if stage.window.is_egui_capturing_keyboard() => {}
            Key::Space => session.play_or_pause(),
            Key::Left => session.scrub(session.time() - 0.05),
            Key::Right => session.scrub(session.time() + 0.05),
            Key::Home => session.scrub(0.0),
            Key::End => session.scrub(session.duration()),
            Key::P => session.plan(),
            Key::E => session.toggle(Layer::Search),
            Key::B => session.toggle(Layer::Roadmap),
            Key::C => session.toggle(Layer::CollisionShapes),
            Key::S => session.toggle(Layer::Spheres),
            Key::T => session.toggle(Layer::Curves),
            Key::F => must_reframe = true,
            Key::Q | Key::Escape => stage.window.close(),
            _ => {}
        }
    }
    if must_reframe {
        stage.reframe(session);
    }
    !events.is_empty()
}
