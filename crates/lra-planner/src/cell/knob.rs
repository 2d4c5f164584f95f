macro_rules! knob {
    ($name:literal, $default:expr) => {{
        static VALUE: std::sync::OnceLock<f64> = std::sync::OnceLock::new();
        *VALUE.get_or_init(|| std::env::var($name).ok().map_or($default, |v| v.parse().unwrap()))
    }};
}
pub(crate) use knob;
