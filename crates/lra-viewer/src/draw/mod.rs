//! Draws a session with kiss3d.

mod body;
mod cast;
mod lines;
mod plain;
mod shapes;

use kiss3d::camera::OrbitCamera3d;
use kiss3d::glamx::Vec3;
use kiss3d::light::Light;
use kiss3d::pollster::block_on;
use kiss3d::post_processing::Tonemap;
use kiss3d::scene::SceneNode3d;
use kiss3d::window::Window;

use self::cast::Cast;
use self::shapes::point;
use crate::encode::Picture;
use crate::framing::{Direction, FIELD_OF_VIEW, Subject};
use crate::session::Session;
use crate::{panel, theme};

/// The shares of the light on a level surface. With the ambient light they add up to 1, so it shows
/// its own colour.
const SUN: f32 = 0.41;
const LAMP: f32 = 1.0 - plain::AMBIENT - SUN;

/// A window or an offscreen picture, with its scene graph and its camera.
pub(crate) struct Stage {
    root: SceneNode3d,
    cast: Cast,
    /// The lights and the floor.
    set: SceneNode3d,
    subject: Subject,
    camera: OrbitCamera3d,
    direction: Option<Direction>,
    /// The width of the panel, in points.
    covered: f32,
    reloads: u64,
    /// Last, since the nodes must be dropped before it.
    pub window: Window,
}

impl Stage {
    pub(crate) fn new(
        mut window: Window,
        session: &Session,
        direction: Option<Direction>,
        covered: f32,
    ) -> Self {
        window.set_background_color(theme::linear(theme::BACKGROUND));
        window.set_tonemap(Tonemap::None);
        plain::register();
        window.set_shadow_atlas_layers(4);
        window.set_shadow_resolution((window.height() * 3).clamp(512, 2048));
        panel::set_style(window.egui_context());
        let (mut root, subject) = (SceneNode3d::empty(), Subject::of(session));
        let (cast, set) = (Cast::new(&mut root, session, subject.radius), root.add_group());
        let (camera, reloads) = (OrbitCamera3d::default(), session.reloads);
        let mut stage =
            Self { root, cast, set, subject, camera, direction, covered, reloads, window };
        stage.frame();
        stage
    }

    /// Brings everything into frame again.
    pub(crate) fn reframe(&mut self, session: &Session) {
        self.subject = Subject::of(session);
        self.frame();
    }

    fn frame(&mut self) {
        let direction = self.direction.unwrap_or_else(|| self.subject.best_direction());
        let size = self.window.size().as_dvec2();
        let covered = (f64::from(self.covered) * self.window.scale_factor() / size.x).min(0.6);
        let [eye, target] =
            self.subject.fit(direction, size.x / size.y, covered).map(|p| point(&p));
        let distance = eye.distance(target);
        let (near, far) = (0.01 * distance, 40.0 * distance);
        self.camera = OrbitCamera3d::new_with_frustum(FIELD_OF_VIEW as f32, near, far, eye, target);
        self.camera.set_up_axis(Vec3::Z);
        self.camera.set_min_dist(4.0 * near);
        self.camera.set_max_dist(far / 4.0);
        // Below 1, so that scrolling up moves closer.
        self.camera.set_dist_step(0.99);
        self.camera.rebind_reset_key(None);
        self.build_set(direction);
    }

    /// A sun over the camera's left shoulder, a low lamp on its right, and the floor.
    fn build_set(&mut self, direction: Direction) {
        self.set.remove();
        self.set = self.root.add_group();
        let right = point(&direction.axes()[0].into());
        let back = right.cross(Vec3::Z);
        let sun = 0.62 * back - 0.5 * right + Vec3::Z;
        for (from, share) in [(sun, SUN), (back + 0.9 * right + 0.6 * Vec3::Z, LAMP)] {
            let light = Light::directional(-from).with_intensity(share / from.normalize().z);
            self.set.add_light(light.with_casts_shadows(from == sun));
        }
        let (radius, height) = (self.subject.radius as f32, self.subject.floor as f32);
        let corners = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)];
        let corners = corners.map(|(x, y)| Vec3::new(x, y, 0.0) * 4.0 * radius);
        self.set
            .add_trimesh(corners.into(), vec![[0, 1, 2], [0, 2, 3]], Vec3::ONE, true)
            .set_position(point(&self.subject.centre).with_z(height - 2e-3 * radius))
            .set_color(theme::linear(theme::BACKGROUND))
            .set_material_with_name(plain::NAME)
            .set_casts_shadows(false);
    }

    /// Draws one frame, and says whether the window is still open.
    pub(crate) fn render(&mut self, session: &Session) -> bool {
        if std::mem::replace(&mut self.reloads, session.reloads) != session.reloads {
            // The floor may have to move, but the camera is the user's.
            let camera = self.camera;
            self.reframe(session);
            self.camera = camera;
        }
        // The sharpest shadow map reaches to the far side of the subject.
        let reach = self.camera.dist() + 1.3 * self.subject.radius as f32;
        self.window.set_first_cascade_far_bound(reach);
        self.window.set_shadow_distance(2.0 * reach);
        self.cast.update(&mut self.root, session);
        lines::grid(&mut self.window, &self.subject);
        lines::traces(&mut self.window, session, self.subject.radius);
        block_on(self.window.render_3d(&mut self.root, &mut self.camera))
    }

    /// One frame, with a caption if something went wrong.
    pub(crate) fn picture(&mut self, session: &Session) -> Picture {
        let (width, height) = (self.window.width(), self.window.height());
        if session.outcome.problem.is_some()
            || session.layers.contains(&crate::layer::Layer::Curves)
        {
            self.window.draw_ui(|context| {
                panel::curves(context, session, 0.0..width as f32, height as f32);
                panel::caption(context, &session.outcome, 0.0..width as f32);
            });
        }
        self.render(session);
        let mut bytes = Vec::new();
        self.window.snap(&mut bytes);
        // They come from the bottom up.
        bytes.as_chunks().0.chunks(width as usize).rev().collect::<Vec<_>>().concat()
    }
}
