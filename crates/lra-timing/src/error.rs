/// No trajectory has more points than this.
pub(crate) const MOST_POINTS: f64 = 2e6;

/// Settings under which there can be no trajectory.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// It would last at least this many seconds, in too many points.
    #[error(
        "a trajectory of {0:.1} s or more has over {MOST_POINTS} points; \
         lengthen its period or raise its limits"
    )]
    TooLong(f64),
    /// The rounding of positions alone would break a limit at this period, in seconds.
    #[error("at a period of {0} s, rounding alone breaks the limits; lengthen it or raise them")]
    Period(f64),
    /// The waypoints, the limits and the start differ in their number of joints, or one of them
    /// holds a value that makes no sense.
    #[error("the waypoints, limits and start of a trajectory do not fit together")]
    Input,
}
