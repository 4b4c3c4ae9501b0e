//! What a token allows.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::v1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Owner,
    Worker,
    Viewer,
}

impl Role {
    pub const ALL: [Self; 3] = [Self::Owner, Self::Worker, Self::Viewer];

    /// Whether this role has the rights of `needed`.
    pub fn includes(self, needed: Self) -> bool {
        self == Self::Owner || self == needed
    }

    pub fn from_wire(role: i32) -> Option<Self> {
        Self::ALL.into_iter().find(|&known| v1::Role::from(known) as i32 == role)
    }
}

impl From<Role> for v1::Role {
    fn from(role: Role) -> Self {
        [Self::Owner, Self::Worker, Self::Viewer][role as usize]
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["owner", "worker", "viewer"][*self as usize])
    }
}

impl FromStr for Role {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let found = Self::ALL.into_iter().find(|role| role.to_string().eq_ignore_ascii_case(text));
        found.ok_or("the roles are owner, worker and viewer")
    }
}
