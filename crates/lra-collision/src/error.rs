/// Why a robot or a scene cannot be checked.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A scene pads a link that the robot lacks.
    #[error("`link_padding` names the link `{link}`, which the robot lacks")]
    #[non_exhaustive]
    UnknownPaddedLink {
        /// The name as given.
        link: String,
    },
    /// The scene or the state is malformed.
    #[error(transparent)]
    Model(#[from] lra_model::Error),
    /// A link or an attached object, named here, has a plane among its shapes.
    #[error("`{0}` moves with the robot, so it cannot be an unbounded plane")]
    MovingPlane(String),
    /// An object is attached to, or may touch, a link that the robot does not have.
    #[error("the attached object `{object}` names the link `{link}`, which the robot lacks")]
    #[non_exhaustive]
    UnknownLink {
        /// The object's name.
        object: String,
        /// The name that is no link's.
        link: String,
    },
    /// The list of moving variables repeats this index, or the robot has no such variable.
    #[error("variable {0} is listed twice, or is not one of the robot's")]
    Variable(usize),
    /// A constraint does not fit the robot or the scene, for the reason given.
    #[error("{0}")]
    Constraint(String),
}
