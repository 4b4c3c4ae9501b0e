use std::fmt;
use std::str::FromStr;

/// The turns from the root to a node, `true` for a second branch. Paths sort in depth-first order.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Path(pub Vec<bool>);

impl Path {
    /// The first node after this one's subtree; `None` at the end of the tree.
    pub fn after_subtree(&self) -> Option<Self> {
        let last_left = self.0.iter().rposition(|&second| !second)?;
        Some(Self([&self.0[..last_left], &[true]].concat()))
    }
}

/// A `0` for each first branch and a `1` for each second; the text sorts as the paths do.
impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.iter().map(|&second| if second { '1' } else { '0' }).collect::<String>())
    }
}

impl FromStr for Path {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let turn =
            |digit| matches!(digit, '0' | '1').then_some(digit == '1').ok_or("a path holds only 0 and 1");
        text.chars().map(turn).collect::<Result<_, _>>().map(Self)
    }
}
