//! Recognises a global constraint in the small ones that a model spells it out with.

mod channelling;
mod cliques;
mod differences;
mod distances;

pub use self::channelling::find_channelling;
pub use self::cliques::find_cliques;
pub use self::differences::find_differences;
pub use self::distances::find_distances;
