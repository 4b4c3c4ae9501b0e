use birook_solver::constraints::{AllDifferent, Cardinality, Linear, Strength, Table};
use birook_solver::{Domain, Model, Var};

use super::draft::product;
use super::{Draft, Options, Problem, Size};
use crate::Layout;

pub(super) const PROBLEM: Problem = Problem {
    name: "sport",
    aliases: &["sports"],
    sizes: &[Size::new('N', "the number of teams", 2..=40)],
    description: "Schedule a round robin of N teams in weeks of N/2 periods, with no team in a period more than twice",
    example: "sport:12",
    build,
};

fn build(sizes: &[usize], options: Options) -> Result<Draft, String> {
    let teams = sizes[0];
    let (periods, is_odd, last) = (teams / 2, teams % 2 == 1, teams as i64);
    let mut draft = Draft::new(Layout::Tournament { periods });
    draft.first_by_default = true;
    let week_count = if is_odd { teams } else { teams - 1 };
    let mut weeks: Vec<Vec<Var>> = (0..week_count).map(|_| draft.mapping(2 * periods, 1..=last)).collect();
    let games = post_games(&mut draft.model, &draft.reported, last);
    let byes = if is_odd { post_byes(&mut draft.model, &weeks, last) } else { Vec::new() };

    if options.break_symmetry {
        (1..).zip(&weeks[0]).for_each(|(team, &slot)| draft.restrict(slot, team, team));
        (1..).zip(byes.iter().skip(1)).for_each(|(team, &bye)| draft.restrict(bye, team, team));
        if !is_odd {
            // Team 1's games have the first N-1 numbers, and it plays them in that order.
            for (week, games_of_week) in (0..).zip(games.chunks(periods)) {
                let allowed = Domain::from(vec![(week, week), (last - 1, games.len() as i64 - 1)]);
                games_of_week.iter().for_each(|game| draft.model.domains[game.index()] = allowed.clone());
            }
        }
        // There are N! / 2^periods first weeks, and the later weeks come in any order.
        let first_weeks = (1..=teams).map(|n| if n % 2 == 0 { n / 2 } else { n });
        draft.removed_symmetry(
            "naming of the teams, and order of the weeks",
            product(first_weeks.chain(1..week_count)),
        );
    }

    let mut appearances = (1, 2);
    if options.strengthen && is_odd {
        for (week, &bye) in weeks.iter().zip(&byes) {
            draft.model.post(AllDifferent::new(&[week, &[bye][..]].concat(), Strength::Domain));
        }
        draft.note("each week's slots and its bye are all different");
    } else if options.strengthen {
        // Each team is in exactly one period only once, and each period has two such teams.
        let spare = draft.model.vars(teams, 1..=last);
        spare.chunks(2).for_each(|pair| draft.model.post(Linear::less(pair[0], pair[1])));
        draft.model.post(AllDifferent::new(&spare, Strength::Domain));
        weeks.push(spare);
        appearances = (2, 2);
        draft.note("a dummy week, with which every team is in every period exactly twice");
    }
    for period in 0..periods {
        let vars = weeks.iter().flat_map(|week| &week[2 * period..][..2]).copied().collect();
        draft.model.post(Cardinality { vars, first: 1, counts: vec![appearances; teams] });
    }
    Ok(draft)
}

/// A variable for the game in each pair of slots. No game is played twice.
fn post_games(model: &mut Model, slots: &[Var], teams: i64) -> Vec<Var> {
    let pairs = (1..=teams).flat_map(|home| (home + 1..=teams).map(move |away| (home, away)));
    let rows: Vec<Vec<i64>> = pairs.zip(0..).map(|((home, away), game)| vec![home, away, game]).collect();
    let games = model.vars(slots.len() / 2, 0..=rows.len() as i64 - 1);
    for (pair, &game) in slots.chunks(2).zip(&games) {
        model.post(Table { vars: vec![pair[0], pair[1], game], rows: rows.clone() });
    }
    model.post(AllDifferent::new(&games, Strength::Domain));
    games
}

/// A variable for the team that rests in each week. No team rests twice.
fn post_byes(model: &mut Model, weeks: &[Vec<Var>], teams: i64) -> Vec<Var> {
    let byes = model.vars(weeks.len(), 1..=teams);
    for (week, &bye) in weeks.iter().zip(&byes) {
        week.iter().for_each(|&slot| model.post(Linear::not_equal(slot, bye)));
    }
    model.post(AllDifferent::new(&byes, Strength::Domain));
    byes
}
