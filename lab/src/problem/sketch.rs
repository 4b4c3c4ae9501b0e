//! A small problem as the user types it. It prints as the same flags, so that any witness can be replayed.

use std::fmt;

use serde::{Serialize, Serializer};

use super::{Condition, MAX_TUPLES, Mapping, Problem};
use crate::network::Values;
use crate::{LabError, Result, join, refuse};

/// The most variables, and the most values.
const MAX_SIZE: usize = 40;

/// The text of each flag.
#[derive(Clone, Copy, Debug, Default)]
pub struct SketchText<'a> {
    pub domains: &'a str,
    /// A range, or a count of values. By default, as many as the domains or the variables need.
    pub values: Option<&'a str>,
    pub dual_domains: Option<&'a str>,
    /// The variables of each permutation, numbered from 1. By default one has them all.
    pub permutations: &'a [&'a str],
    pub constraints: &'a [&'a str],
}

#[derive(Clone)]
pub struct Sketch {
    pub(crate) domains: Vec<Values>,
    pub(crate) values: Values,
    pub(crate) dual_domains: Option<Vec<Values>>,
    /// Empty if one permutation has every variable.
    pub(crate) permutations: Vec<Vec<usize>>,
    pub(crate) conditions: Vec<Condition>,
}

impl Sketch {
    /// One permutation or injection into the values from 1 to `value_count`.
    pub(crate) fn plain(domains: Vec<Values>, value_count: usize) -> Self {
        let values = (1..=value_count as i64).collect();
        Self { domains, values, dual_domains: None, permutations: Vec::new(), conditions: Vec::new() }
    }

    pub fn parse(text: SketchText) -> Result<Self> {
        let mut sketch = Self::plain(sets(text.domains)?, 0);
        let size = sketch.domains.len();
        if !(1..=MAX_SIZE).contains(&size) {
            return refuse(format!(
                "give 1 to {MAX_SIZE} domains, such as \"1,2 1,2 1..3\"; there are {size}"
            ));
        }
        if text.permutations.len() > MAX_SIZE {
            return refuse(format!("the lab takes at most {MAX_SIZE} permutations"));
        }
        sketch.permutations =
            text.permutations.iter().map(|list| variables(list, size)).collect::<Result<_>>()?;
        sketch.values = sketch.read_values(text.values)?;
        sketch.dual_domains = text.dual_domains.map(sets).transpose()?;
        match &sketch.dual_domains {
            Some(_) if sketch.permutations.len() > 1 => {
                return refuse("dual domains need a single permutation");
            }
            Some(given) if text.values.is_none() && given.len() > sketch.values.len() => {
                sketch.values = sketch.read_values(Some(&given.len().to_string()))?;
            }
            Some(given) if given.len() != sketch.values.len() => {
                let (given, needed) = (given.len(), sketch.values.len());
                return refuse(format!(
                    "give a dual domain for each of the {needed} values; there are {given}"
                ));
            }
            _ => {}
        }
        for text in text.constraints {
            let condition = Condition::parse(text, size)?;
            if condition.constraint.tuple_count(&sketch.domains) > MAX_TUPLES {
                return refuse(format!(
                    "constraint {text:?} has over {MAX_TUPLES} tuples, too many for the lab"
                ));
            }
            sketch.conditions.push(condition);
        }
        Ok(sketch)
    }

    fn read_values(&self, text: Option<&str>) -> Result<Values> {
        let used = self.domains.iter().fold(Values::NONE, |used, &domain| used | domain);
        let first = used.min().map_or(1, |least| least.min(1));
        let needed = self.permutations.iter().map(Vec::len).max().unwrap_or(self.domains.len());
        let counted = |count: usize| (first..).take(count.min(MAX_SIZE + 1)).collect::<Values>();
        let values = match text.map(|text| (text, text.trim().parse())) {
            None => counted(needed) | (first..=used.max().unwrap_or(first)).collect(),
            Some((_, Ok(count))) => counted(count),
            Some((range, Err(_))) => sets(range)?.into_iter().fold(Values::NONE, |all, set| all | set),
        };
        if values.len() > MAX_SIZE {
            refuse(format!("the lab takes at most {MAX_SIZE} values"))
        } else if values.len() < needed {
            refuse(format!("{needed} variables cannot take distinct values from {values}"))
        } else if !(used - values).is_empty() {
            refuse(format!("the domains have {}, which the values {values} do not", used - values))
        } else {
            Ok(values)
        }
    }

    pub fn problem(&self) -> Problem {
        let whole = [(0..self.domains.len()).collect()];
        let mapping = |vars: &Vec<usize>| Mapping {
            vars: vars.clone(),
            values: self.values,
            dual_domains: self.dual_domains.clone(),
            branch_on_duals: true,
        };
        let permutations = if self.permutations.is_empty() { &whole } else { &self.permutations[..] };
        Problem {
            domains: self.domains.clone(),
            mappings: permutations.iter().map(mapping).collect(),
            side: self.conditions.iter().map(|condition| condition.constraint.clone()).collect(),
        }
    }

    /// Orders sketches from the simplest: by values, variables, side constraints, then the domains' total size.
    pub(crate) fn bulk(&self) -> [usize; 4] {
        let total = self.domains.iter().map(|domain| domain.len()).sum();
        [self.values.len(), self.domains.len(), self.conditions.len(), total]
    }
}

/// Sets separated by spaces or semicolons, or each in braces: `1,2 1..3` or `{1, 2} {1, 2, 3}`.
fn sets(text: &str) -> Result<Vec<Values>> {
    let text = join(text.split(',').map(str::trim), ",");
    if !text.contains(['{', '[']) {
        let words = text.split(|c: char| c.is_whitespace() || c == ';');
        return words.filter(|word| !word.is_empty()).map(set).collect();
    }
    let mut found = Vec::new();
    let inner = text.trim().strip_prefix("[[").and_then(|rest| rest.strip_suffix("]]"));
    let unnested = inner.map_or(text.clone(), |inner| format!("[{inner}]"));
    let mut rest = unnested.as_str();
    while let Some((before, opened)) = rest.split_once(['{', '[']) {
        let Some((inside, after)) = opened.split_once(['}', ']']) else {
            return refuse(format!("a bracket is not closed in {text:?}"));
        };
        found.extend(sets(before.trim_matches(','))?);
        found.push(set(inside)?);
        rest = after;
    }
    found.extend(sets(rest.trim_matches(','))?);
    Ok(found)
}

fn set(text: &str) -> Result<Values> {
    let number = |digits: &str| digits.trim().parse().ok().filter(|&value| Values::can_hold(value));
    let item = |item: &str| {
        let (first, last) = item.split_once("..").unwrap_or((item, item));
        let range = number(first).zip(number(last)).filter(|(first, last)| first <= last);
        range.map(|(first, last)| (first..=last).collect::<Values>()).ok_or_else(|| {
            let (least, greatest) = (Values::LEAST, Values::GREATEST);
            LabError(format!(
                "cannot read {item:?} in {text:?}: write numbers from {least} to {greatest}, as in 1,2,5 or 1..4"
            ))
        })
    };
    if text.trim().is_empty() {
        return Ok(Values::NONE);
    }
    text.split(',').try_fold(Values::NONE, |all, text| Ok(all | item(text)?))
}

fn variables(text: &str, size: usize) -> Result<Vec<usize>> {
    let numbers = sets(&text.replace(['x', 'X'], ""))?.into_iter().fold(Values::NONE, |all, set| all | set);
    if numbers.is_empty() || numbers.iter().any(|number| !(1..=size as i64).contains(&number)) {
        return refuse(format!("permutation {text:?} must list variables from 1 to {size}, as in 1,2,4"));
    }
    Ok(numbers.iter().map(|number| number as usize - 1).collect())
}

impl fmt::Display for Sketch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--domains '{}'", join(&self.domains, " "))?;
        if self.read_values(None).ok() != Some(self.values) {
            // A lone number would be read as a count.
            match self.values.single() {
                Some(value) => write!(f, " --values {value}..{value}")?,
                None => write!(f, " --values {}", self.values)?,
            }
        }
        if let Some(given) = &self.dual_domains {
            write!(f, " --dual-domains '{}'", join(given, " "))?;
        }
        for vars in &self.permutations {
            write!(f, " --permutation {}", join(vars.iter().map(|var| var + 1), ","))?;
        }
        self.conditions.iter().try_for_each(|condition| write!(f, " --constraint '{condition}'"))
    }
}

impl Serialize for Sketch {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Fields<'a> {
            domains: &'a [Values],
            values: Values,
            flags: String,
        }
        Fields { domains: &self.domains, values: self.values, flags: self.to_string() }.serialize(serializer)
    }
}
