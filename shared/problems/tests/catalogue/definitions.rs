//! Each problem as its textbook states it, with no use of the model.

use std::collections::BTreeSet;

use birook_problems::Picture;

pub fn holds(name: &str, picture: &Picture) -> bool {
    let (family, sizes) = name.split_once(':').unwrap();
    let sizes: Vec<usize> = sizes.split(',').map(|size| size.parse().unwrap()).collect();
    let n = sizes[0];
    match (family, picture) {
        ("langford", Picture::Sequence { items }) => {
            items.len() == n * sizes[1] && (1..=sizes[1]).all(|digit| is_spaced(items, digit, n))
        }
        ("all-interval", Picture::Sequence { items }) => {
            covers(items.iter().copied(), 0, n)
                && distinct(pairs(n).filter(|(i, j)| i + 1 == *j).map(|(i, j)| items[i].abs_diff(items[j])))
        }
        ("golomb", Picture::Ruler { marks }) => {
            let long_enough = sizes.get(1).is_none_or(|&length| marks[n - 1] == length as i64);
            marks.len() == n
                && marks[0] == 0
                && long_enough
                && marks.is_sorted_by(|a, b| a < b)
                && distinct(pairs(n).map(|(i, j)| marks[j] - marks[i]))
        }
        ("queens" | "costas", Picture::Board { columns }) => {
            let mut vectors = pairs(n).map(|(i, j)| ((j - i) as i64, columns[j] as i64 - columns[i] as i64));
            covers(columns.iter().map(|&column| column as i64), 0, n)
                && if family == "costas" {
                    distinct(vectors)
                } else {
                    vectors.all(|(down, across)| down != across.abs())
                }
        }
        ("sport", Picture::Grid { rows, .. }) => is_tournament(rows, n),
        (_, Picture::Grid { rows, .. }) => {
            let cells: Vec<Vec<i64>> =
                rows.iter().map(|row| row.iter().map(|cell| cell.parse().unwrap()).collect()).collect();
            cells.len() == n && is_square(family, &cells)
        }
        _ => false,
    }
}

fn pairs(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(move |j| (0..j).map(move |i| (i, j)))
}

fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> bool {
    let mut seen = BTreeSet::new();
    items.into_iter().all(|item| seen.insert(item))
}

/// Whether these are the `count` numbers from `first`, each once.
fn covers(numbers: impl IntoIterator<Item = i64>, first: i64, count: usize) -> bool {
    let mut numbers: Vec<i64> = numbers.into_iter().collect();
    numbers.sort_unstable();
    numbers.into_iter().eq((first..).take(count))
}

fn is_spaced(items: &[i64], digit: usize, copies: usize) -> bool {
    let places: Vec<usize> = (0..items.len()).filter(|&place| items[place] == digit as i64).collect();
    places.len() == copies && places.windows(2).all(|pair| items[pair[0] + 1..pair[1]].len() == digit)
}

fn is_square(family: &str, cells: &[Vec<i64>]) -> bool {
    let n = cells.len();
    let mut lines = cells.to_vec();
    lines.extend((0..n).map(|j| cells.iter().map(|row| row[j]).collect()));
    let is_latin = |first| lines.iter().all(|line| covers(line.iter().copied(), first, n));
    let times = |a: usize, b: usize| cells[a][b] as usize;
    let obeys = |identity: &dyn Fn(usize, usize) -> usize| {
        is_latin(0) && (0..n).all(|a| times(a, a) == a && (0..n).all(|b| identity(a, b) == a))
    };
    match family {
        "latin" => is_latin(1),
        "qg3" => obeys(&|a, b| times(times(a, b), times(b, a))),
        "qg4" => obeys(&|a, b| times(times(b, a), times(a, b))),
        "magic" => {
            lines.push((0..n).map(|i| cells[i][i]).collect());
            lines.push((0..n).map(|i| cells[i][n - 1 - i]).collect());
            let sums: BTreeSet<i64> = lines.iter().map(|line| line.iter().sum()).collect();
            covers(cells.concat(), 1, n * n) && sums.len() == 1
        }
        _ => false,
    }
}

fn is_tournament(weeks: &[Vec<String>], teams: usize) -> bool {
    let game =
        |cell: &String| cell.split(" v ").map(|team| team.parse().unwrap()).collect::<BTreeSet<usize>>();
    let games: Vec<_> = weeks.iter().flatten().map(game).collect();
    let expected: BTreeSet<_> = pairs(teams).map(|(i, j)| BTreeSet::from([i + 1, j + 1])).collect();
    let rare =
        |team, period: usize| weeks.iter().filter(|week| game(&week[period]).contains(&team)).count() <= 2;
    games.len() == expected.len()
        && BTreeSet::from_iter(games) == expected
        && weeks.iter().all(|week| week.len() == teams / 2 && distinct(week.iter().flat_map(game)))
        && (1..=teams).all(|team| (0..teams / 2).all(|period| rare(team, period)))
}
