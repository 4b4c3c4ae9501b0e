//! Scoring techniques on every problem of an extent, and shrinking those on which they differ.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::num::NonZeroUsize;

use super::{Comparison, Coverage, Extent, Family, Score, Technique, Tightness, Witness, cases};
use crate::problem::Sketch;
use crate::search::Branching;
use crate::{Result, refuse};

/// Problems, smallest first, and the scores on them of the techniques met so far.
struct Survey {
    cases: Vec<Sketch>,
    coverage: Coverage,
    scores: HashMap<(Technique, Branching), Vec<Score>>,
}

/// Compares techniques, and scores each on each problem only once.
pub struct Judge {
    extent: Extent,
    /// Problems to try besides those of the extent.
    extras: Vec<(Family, Sketch)>,
    /// By family, and by whether order matters.
    surveys: HashMap<(Family, bool), Survey>,
}

impl Judge {
    pub fn new(extent: Extent, extras: Vec<(Family, Sketch)>) -> Result<Self> {
        Ok(Self { extent: extent.validate()?, extras, surveys: HashMap::new() })
    }

    pub fn compare(
        &mut self,
        pair: [Technique; 2],
        family: Family,
        branching: Branching,
    ) -> Result<Comparison> {
        let (winning_cases, checked) = self.first_wins(pair, family, branching)?;
        let relation = Tightness::of(winning_cases.each_ref().map(Option::is_some));
        let [ours, theirs] =
            winning_cases.map(|case| case.map(|case| witness(case, pair, branching, checked)));
        let (first_is_tighter_on, second_is_tighter_on) = (ours.transpose()?, theirs.transpose()?);
        Ok(Comparison {
            first: pair[0],
            second: pair[1],
            relation,
            first_is_tighter_on,
            second_is_tighter_on,
            checked,
        })
    }

    /// The relation alone, between two levels on permutations.
    pub(crate) fn relation(&mut self, pair: [Technique; 2]) -> Result<Tightness> {
        let (winning_cases, _) = self.first_wins(pair, Family::Permutations, Branching::EachValue)?;
        Ok(Tightness::of(winning_cases.map(|case| case.is_some())))
    }

    /// For each of the two, the first problem on which it does better.
    fn first_wins(
        &mut self,
        pair: [Technique; 2],
        family: Family,
        branching: Branching,
    ) -> Result<([Option<Sketch>; 2], Coverage)> {
        if pair[0].method.searches() != pair[1].method.searches() {
            return refuse(format!(
                "cannot compare {} with {}: one filters and the other searches",
                pair[0], pair[1]
            ));
        }
        let ordered = pair.iter().any(|technique| technique.depends_on_order(family == Family::Injections));
        let survey = match self.surveys.entry((family, ordered)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(Survey::new(self.extent, &self.extras, family, ordered)?),
        };
        for technique in pair {
            if let Entry::Vacant(new) = survey.scores.entry((technique, branching)) {
                new.insert(score_all(technique, &survey.cases, branching)?);
            }
        }
        let [first, second] = pair.map(|technique| &survey.scores[&(technique, branching)]);
        let win = |ours: &[Score], theirs: &[Score]| {
            ours.iter()
                .zip(theirs)
                .position(|(ours, theirs)| ours < theirs)
                .map(|nth| survey.cases[nth].clone())
        };
        Ok(([win(first, second), win(second, first)], survey.coverage))
    }
}

impl Survey {
    fn new(extent: Extent, extras: &[(Family, Sketch)], family: Family, ordered: bool) -> Result<Self> {
        let size = extent.size.saturating_sub(ordered.into());
        let samples = cases::random(family, extent.samples, extent.sample_size, extent.seed)?;
        let sample_size = samples.iter().map(|sketch| sketch.values.len()).max().unwrap_or(0);
        let belongs = |kind| kind == family || (kind == Family::Permutations && family != Family::Injections);
        let mut cases = cases::every(family, size, !ordered);
        cases.extend(
            extras.iter().filter(|extra| belongs(extra.0)).map(|extra| extra.1.clone()).chain(samples),
        );
        if cases.is_empty() {
            return refuse("there is no problem to try: raise --size or --samples");
        }
        cases.sort_by_key(Sketch::bulk);
        let coverage = Coverage { family, size, samples: extent.samples, sample_size, problems: cases.len() };
        Ok(Self { cases, coverage, scores: HashMap::new() })
    }
}

fn score_all(technique: Technique, cases: &[Sketch], branching: Branching) -> Result<Vec<Score>> {
    let threads = std::thread::available_parallelism().map_or(1, NonZeroUsize::get).min(cases.len());
    let mut scores = vec![Ok(Score::Fails); cases.len()];
    // The cases grow along the list, so they are dealt out in turn.
    let mut hands: Vec<Vec<_>> = (0..threads).map(|_| Vec::new()).collect();
    for (nth, task) in cases.iter().zip(&mut scores).enumerate() {
        hands[nth % threads].push(task);
    }
    std::thread::scope(|scope| {
        for hand in hands {
            scope.spawn(move || {
                hand.into_iter()
                    .for_each(|(case, score)| *score = technique.score(&case.problem(), branching))
            });
        }
    });
    scores.into_iter().collect()
}

/// Shrinks a problem on which the two differ, for as long as the same one wins.
fn witness(
    problem: Sketch,
    pair: [Technique; 2],
    branching: Branching,
    checked: Coverage,
) -> Result<Witness> {
    let judged = |problem: Sketch| {
        let [first, second] = pair.map(|technique| technique.score(&problem.problem(), branching));
        let is_plain = problem.conditions.is_empty() && problem.permutations.is_empty();
        let family_is_plain = matches!(checked.family, Family::Permutations | Family::Injections);
        let smallest = is_plain && family_is_plain && problem.values.len() <= checked.size;
        Ok(Witness { problem, first: first?, second: second?, smallest })
    };
    let mut best: Witness = judged(problem)?;
    'shrinking: loop {
        for simpler in cases::simplifications(&best.problem) {
            let next: Witness = judged(simpler)?;
            if next.first.cmp(&next.second) == best.first.cmp(&best.second) {
                best = next;
                continue 'shrinking;
            }
        }
        return Ok(best);
    }
}
