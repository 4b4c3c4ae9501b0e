//! Random small FlatZinc models, with their solutions by brute force.

use std::collections::BTreeSet;

use rand::prelude::*;

use crate::builtins::{BUILTINS, Builtin};

#[derive(Clone, Copy)]
pub enum Atom {
    Var(usize),
    Number(i64),
}

pub struct Variable {
    pub values: Vec<i64>,
    pub boolean: bool,
    pub introduced: bool,
}

struct Posted {
    builtin: &'static Builtin,
    suffix: &'static str,
    /// With the Boolean of a reified form last.
    arguments: Vec<Vec<Atom>>,
    annotation: &'static str,
}

pub struct Draft {
    pub rng: StdRng,
    pub variables: Vec<Variable>,
    constraints: Vec<Posted>,
    /// Spreads some values, to reach the domains of several words, of bounds only, and of 128-bit sums.
    scale: i64,
}

impl Draft {
    pub fn new(seed: u64) -> Self {
        let mut rng = StdRng::seed_from_u64(seed);
        let scale = *[1, 1, 1, 1, 40, 5000, 1 << 31, 1 << 57].choose(&mut rng).unwrap();
        Self { rng, variables: Vec::new(), constraints: Vec::new(), scale }
    }

    /// Some integers and Booleans, under up to `most` constraints of any kind.
    pub fn random(seed: u64, most: usize) -> Self {
        let mut draft = Self::new(seed);
        for _ in 0..4 {
            let values: BTreeSet<i64> = (0..draft.rng.random_range(1..=8)).map(|_| draft.number()).collect();
            let introduced = draft.rng.random_bool(0.25);
            draft.variables.push(Variable {
                values: values.into_iter().take(4).collect(),
                boolean: false,
                introduced,
            });
        }
        for _ in 0..3 {
            let introduced = draft.rng.random_bool(0.5);
            draft.boolean(introduced);
        }
        (0..draft.rng.random_range(1..=most)).for_each(|_| draft.post_any());
        draft
    }

    pub fn integer(&mut self, values: impl IntoIterator<Item = i64>, introduced: bool) -> Atom {
        self.variables.push(Variable { values: values.into_iter().collect(), boolean: false, introduced });
        Atom::Var(self.variables.len() - 1)
    }

    pub fn boolean(&mut self, introduced: bool) -> Atom {
        self.variables.push(Variable { values: vec![0, 1], boolean: true, introduced });
        Atom::Var(self.variables.len() - 1)
    }

    fn number(&mut self) -> i64 {
        let small =
            if self.rng.random() { self.rng.random_range(0..=3) } else { self.rng.random_range(-3..=4) };
        if self.rng.random_bool(0.25) { small * self.scale } else { small }
    }

    fn atom(&mut self, letter: char) -> Atom {
        let boolean = letter == 'b';
        let suitable: Vec<usize> =
            (0..self.variables.len()).filter(|&var| self.variables[var].boolean == boolean).collect();
        match letter {
            'i' | 'x' | 'n' | 'b' if !suitable.is_empty() && self.rng.random_bool(0.8) => {
                Atom::Var(*suitable.choose(&mut self.rng).unwrap())
            }
            'b' | 'f' => Atom::Number(self.rng.random_range(0..=1)),
            'x' | 'n' | 'k' => Atom::Number(self.rng.random_range(1..=3)),
            '1' => Atom::Number(1),
            'c' if self.rng.random() => Atom::Number([-1, 1][self.rng.random_range(0..2)]),
            _ => Atom::Number(self.number()),
        }
    }

    pub fn post_any(&mut self) {
        // The reifiable ones have three forms each.
        let builtin =
            BUILTINS.choose_weighted(&mut self.rng, |builtin| 1 + 2 * u8::from(builtin.reifiable)).unwrap();
        let suffix = if builtin.reifiable { ["", "_reif", "_imp"][self.rng.random_range(0..3)] } else { "" };
        let length = self
            .rng
            .random_range(usize::from(builtin.name.contains("imum") || builtin.name.contains("table"))..=3);
        let letters = builtin.signature.chars().chain((!suffix.is_empty()).then_some('b'));
        let arguments = letters.map(|letter| {
            let count = match letter {
                't' => length * self.rng.random_range(0..30),
                's' => self.rng.random_range(0..5),
                _ => {
                    if letter.is_uppercase() {
                        length
                    } else {
                        1
                    }
                }
            };
            (0..count).map(|_| self.atom(letter.to_ascii_lowercase())).collect()
        });
        let arguments = arguments.collect();
        self.push(builtin, suffix, arguments);
    }

    pub fn post(&mut self, name: &str, suffix: &'static str, arguments: &[&[Atom]]) {
        let builtin = BUILTINS.iter().find(|builtin| builtin.name == name).unwrap();
        self.push(builtin, suffix, arguments.iter().map(|atoms| atoms.to_vec()).collect());
    }

    fn push(&mut self, builtin: &'static Builtin, suffix: &'static str, arguments: Vec<Vec<Atom>>) {
        let annotation = if self.rng.random_bool(0.3) { " :: domain" } else { "" };
        self.constraints.push(Posted { builtin, suffix, arguments, annotation });
    }

    pub fn names(&self) -> impl Iterator<Item = String> {
        self.constraints
            .iter()
            .map(|posted| format!("{}{}/{}", posted.builtin.name, posted.suffix, posted.arguments.len()))
    }

    /// The file, up to its solve item.
    pub fn text(&self) -> String {
        let join = |items: Vec<String>| items.join(", ");
        let mut text = String::new();
        for (index, Variable { values, boolean, introduced }) in self.variables.iter().enumerate() {
            let kind = if *boolean {
                "bool".into()
            } else {
                format!("{{{}}}", join(values.iter().map(i64::to_string).collect()))
            };
            text += &format!(
                "var {kind}: v{index} :: {};\n",
                if *introduced { "var_is_introduced" } else { "output_var" }
            );
        }
        for Posted { builtin, suffix, arguments, annotation } in &self.constraints {
            let shown = builtin.signature.chars().chain(['b']).zip(arguments).map(|(letter, atoms)| {
                let atom = |atom: &Atom| match *atom {
                    Atom::Var(index) => format!("v{index}"),
                    Atom::Number(truth) if "bB".contains(letter) => (truth == 1).to_string(),
                    Atom::Number(number) => number.to_string(),
                };
                let items = join(atoms.iter().map(atom).collect());
                match letter {
                    's' => format!("{{{items}}}"),
                    't' | 'A'..='Z' => format!("[{items}]"),
                    _ => items,
                }
            });
            text += &format!("constraint {}{suffix}({}){annotation};\n", builtin.name, join(shown.collect()));
        }
        text
    }

    /// The distinct values of the output variables, over all satisfying assignments.
    pub fn brute_force(&self) -> BTreeSet<Vec<i64>> {
        let mut found = BTreeSet::new();
        let mut due = vec![Vec::new(); self.variables.len() + 1];
        for posted in &self.constraints {
            let needed = |atom: &Atom| if let Atom::Var(var) = atom { var + 1 } else { 0 };
            due[posted.arguments.iter().flatten().map(needed).max().unwrap_or(0)].push(posted);
        }
        self.extend(&mut Vec::new(), &due, &mut found);
        found
    }

    /// `due[k]` holds the constraints that can be checked once `k` variables have values.
    fn extend(&self, values: &mut Vec<i64>, due: &[Vec<&Posted>], found: &mut BTreeSet<Vec<i64>>) {
        for Posted { builtin, suffix, arguments, .. } in &due[values.len()] {
            let value = |atom: &Atom| {
                i128::from(match *atom {
                    Atom::Var(var) => values[var],
                    Atom::Number(number) => number,
                })
            };
            let given: Vec<Vec<i128>> =
                arguments.iter().map(|atoms| atoms.iter().map(value).collect()).collect();
            let (holds, claimed) =
                ((builtin.holds)(&given), suffix.is_empty() || given[given.len() - 1] == [1]);
            if holds != claimed && (claimed || *suffix == "_reif") {
                return;
            }
        }
        let Some(next) = self.variables.get(values.len()) else {
            found.insert(
                values
                    .iter()
                    .zip(&self.variables)
                    .filter(|pair| !pair.1.introduced)
                    .map(|pair| *pair.0)
                    .collect(),
            );
            return;
        };
        for &value in &next.values {
            values.push(value);
            self.extend(values, due, found);
            values.pop();
        }
    }
}
