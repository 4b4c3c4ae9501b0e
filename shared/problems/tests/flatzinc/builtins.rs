//! What each constraint means, written from the FlatZinc specification and sharing nothing with the solver.

/// The values of the arguments. A scalar is a list of one.
pub type Arguments<'a> = &'a [Vec<i128>];

pub struct Builtin {
    pub name: &'static str,
    /// One letter an argument: `i` integer, `b` Boolean, `c` constant, `x` index, `s` set, `1` the number one,
    /// `t` rows of a table. A capital is an array; `N` holds indexes, `K` constant indexes, `F` fixed Booleans.
    pub signature: &'static str,
    pub holds: fn(Arguments) -> bool,
    /// Whether it has `_reif` and `_imp` forms.
    pub reifiable: bool,
}

const fn condition(name: &'static str, signature: &'static str, holds: fn(Arguments) -> bool) -> Builtin {
    Builtin { name, signature, holds, reifiable: true }
}

const fn plain(name: &'static str, signature: &'static str, holds: fn(Arguments) -> bool) -> Builtin {
    Builtin { name, signature, holds, reifiable: false }
}

fn dot(a: Arguments) -> i128 {
    a[0].iter().zip(&a[1]).map(|(coefficient, value)| coefficient * value).sum()
}

fn at(list: &[i128], index: i128) -> Option<i128> {
    list.get(usize::try_from(index - 1).ok()?).copied()
}

fn count(list: &[i128], value: i128) -> i128 {
    list.iter().filter(|&&other| other == value).count() as i128
}

fn power(base: i128, exponent: i128) -> Option<i128> {
    // Beyond 200 only the parity of the exponent matters.
    let steps = if exponent.abs() > 200 { 200 + exponent.abs() % 2 } else { exponent.abs() };
    let magnitude = (0..steps).fold(1, |product: i128, _| product.saturating_mul(base));
    if exponent < 0 { 1i128.checked_div(magnitude) } else { Some(magnitude) }
}

fn is_circuit(successors: &[i128]) -> bool {
    let mut visited = vec![1];
    for _ in successors {
        visited.extend(at(successors, visited[visited.len() - 1]));
    }
    let n = successors.len() as i128;
    n == 0 || (n > 1 && visited.last() == Some(&1) && (1..=n).all(|node| visited[1..].contains(&node)))
}

fn has_counts(a: Arguments) -> bool {
    (0..a[1].len()).all(|k| (a[2][k]..=a[a.len() - 1][k]).contains(&count(&a[0], a[1][k])))
}

fn is_closed(a: Arguments) -> bool {
    a[0].iter().all(|value| a[1].contains(value))
}

pub const BUILTINS: &[Builtin] = &[
    condition("int_eq", "ii", |a| a[0] == a[1]),
    condition("int_ne", "ii", |a| a[0] != a[1]),
    condition("int_le", "ii", |a| a[0] <= a[1]),
    condition("int_lt", "ii", |a| a[0] < a[1]),
    condition("int_lin_eq", "CIc", |a| dot(a) == a[2][0]),
    condition("int_lin_ne", "CIc", |a| dot(a) != a[2][0]),
    condition("int_lin_le", "CIc", |a| dot(a) <= a[2][0]),
    condition("set_in", "is", |a| a[1].contains(&a[0][0])),
    condition("bool_eq", "bb", |a| a[0] == a[1]),
    condition("bool_le", "bb", |a| a[0] <= a[1]),
    condition("bool_lt", "bb", |a| a[0] < a[1]),
    condition("bool_xor", "bb", |a| a[0] != a[1]),
    condition("bool_clause", "BB", |a| a[0].contains(&1) || a[1].contains(&0)),
    plain("int_abs", "ii", |a| a[0][0].abs() == a[1][0]),
    plain("int_plus", "iii", |a| a[0][0] + a[1][0] == a[2][0]),
    plain("int_times", "iii", |a| a[0][0] * a[1][0] == a[2][0]),
    plain("int_div", "iii", |a| a[1][0] != 0 && a[0][0] / a[1][0] == a[2][0]),
    plain("int_mod", "iii", |a| a[1][0] != 0 && a[0][0] % a[1][0] == a[2][0]),
    plain("int_pow", "iii", |a| power(a[0][0], a[1][0]) == Some(a[2][0])),
    plain("int_pow_fixed", "ici", |a| power(a[0][0], a[1][0]) == Some(a[2][0])),
    plain("int_min", "iii", |a| a[0][0].min(a[1][0]) == a[2][0]),
    plain("int_max", "iii", |a| a[0][0].max(a[1][0]) == a[2][0]),
    plain("array_int_minimum", "iI", |a| a[1].iter().min() == a[0].first()),
    plain("array_int_maximum", "iI", |a| a[1].iter().max() == a[0].first()),
    plain("bool2int", "bi", |a| a[0] == a[1]),
    plain("bool_not", "bb", |a| a[0] != a[1]),
    plain("bool_and", "bbb", |a| a[0][0] & a[1][0] == a[2][0]),
    plain("bool_or", "bbb", |a| a[0][0] | a[1][0] == a[2][0]),
    plain("bool_xor", "bbb", |a| a[0][0] ^ a[1][0] == a[2][0]),
    plain("bool_and_imp", "bbb", |a| a[0][0] & a[1][0] >= a[2][0]),
    plain("bool_or_imp", "bbb", |a| a[0][0] | a[1][0] >= a[2][0]),
    plain("bool_lin_eq", "CBi", |a| dot(a) == a[2][0]),
    plain("bool_lin_le", "CBc", |a| dot(a) <= a[2][0]),
    plain("array_bool_and", "Bb", |a| a[0].contains(&0) == (a[1][0] == 0)),
    plain("array_bool_or", "Bb", |a| a[0].contains(&1) == (a[1][0] == 1)),
    plain("array_bool_and_imp", "Bb", |a| !a[0].contains(&0) || a[1][0] == 0),
    plain("array_bool_or_imp", "Bb", |a| a[0].contains(&1) || a[1][0] == 0),
    plain("array_bool_xor", "B", |a| count(&a[0], 1) % 2 == 1),
    plain("array_int_element", "xCi", |a| at(&a[1], a[0][0]) == Some(a[2][0])),
    plain("array_bool_element", "xFb", |a| at(&a[1], a[0][0]) == Some(a[2][0])),
    plain("array_var_int_element", "xIi", |a| at(&a[1], a[0][0]) == Some(a[2][0])),
    plain("array_var_bool_element", "xBb", |a| at(&a[1], a[0][0]) == Some(a[2][0])),
    plain("fzn_all_different_int", "I", |a| a[0].iter().all(|&value| count(&a[0], value) == 1)),
    plain("birook_inverse", "N1N1", |a| (1..).zip(&a[0]).all(|(i, &j)| at(&a[2], j) == Some(i))),
    plain("birook_circuit", "1N", |a| is_circuit(&a[1])),
    plain("birook_table_int", "It", |a| a[1].chunks(a[0].len()).any(|row| row == a[0])),
    plain("birook_count_eq", "Ici", |a| count(&a[0], a[1][0]) == a[2][0]),
    plain("fzn_global_cardinality", "NKI", has_counts),
    plain("fzn_global_cardinality_closed", "NKI", |a| has_counts(a) && is_closed(a)),
    plain("fzn_global_cardinality_low_up", "NKFK", has_counts),
    plain("fzn_global_cardinality_low_up_closed", "NKFK", |a| has_counts(a) && is_closed(a)),
];
