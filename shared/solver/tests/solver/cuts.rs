use super::*;

/// One piece of a stretch that was searched in one go.
struct Piece {
    start: Path,
    end: Option<Path>,
    counts: Counts,
    found: Vec<Found>,
}

/// Searches the tree in random pieces and random order, cutting what remains of each at random.
fn search_in_pieces(searcher: &mut Searcher, rng: &mut StdRng) -> Vec<Piece> {
    let (mut open, mut pieces) = (vec![Stretch::default()], Vec::new());
    while !open.is_empty() {
        let stretch = open.swap_remove(rng.random_range(0..open.len()));
        let (mut found, mut end) = (Vec::new(), stretch.end());
        searcher.start(&stretch).unwrap();
        for _ in 0..rng.random_range(1..4) {
            if searcher.run(rng.random_range(1..6)).unwrap() == Pause::Solution {
                found.push((searcher.solution(), searcher.solution_path(), searcher.counts()));
            }
            let Some(rest) = searcher.remaining() else { break };
            if let Some(choice) = rest.open_choices().choose(rng).filter(|_| rng.random()) {
                let (kept, given) = rest.split_at(choice);
                assert!((kept.weight() + given.weight() - rest.weight()).abs() < 1e-12);
                searcher.raise_floor(kept.floor);
                assert_eq!(searcher.remaining().as_ref(), Some(&kept));
                open.push(given);
                end = kept.end();
            }
        }
        if let Some(rest) = searcher.remaining() {
            end = Some(rest.start());
            if rng.random() { open.extend(rest.subtrees()) } else { open.push(rest) }
        }
        pieces.push(Piece { start: stretch.start(), end, counts: searcher.counts(), found });
    }
    pieces
}

#[test]
fn pieces_cut_anywhere_add_up_to_one_run() {
    for seed in 0..1000 {
        let (model, rng) = (random_model(seed, 1), &mut StdRng::seed_from_u64(seed));
        let settings = random_settings(&model, rng);
        let mut pieces =
            search_in_pieces(&mut Searcher::new(&model, &settings, Simd::detect()).unwrap(), rng);
        pieces.sort_by(|a, b| a.start.cmp(&b.start));
        let (mut next, mut total, mut found) = (Some(Path::default()), Counts::default(), Vec::new());
        for piece in pieces {
            assert_eq!(Some(piece.start), next, "seed {seed}: the pieces must chain");
            found
                .extend(piece.found.into_iter().map(|(values, path, counts)| (values, path, total + counts)));
            (next, total) = (piece.end, total + piece.counts);
        }
        assert_eq!(next, None, "seed {seed}");
        assert_eq!((found, total), search(&model, &settings, Simd::detect()), "seed {seed}, {settings:?}");
    }
}

#[test]
fn a_prefix_from_another_tree_is_refused() {
    let mut model = Model::default();
    let vars = model.vars(4, 0..=3);
    model.mapping(&vars, 0..=3);
    let settings = Settings::resolve(&model, None, None, None).unwrap();
    let mut searcher = Searcher::new(&model, &settings, Simd::detect()).unwrap();
    let real =
        Decision { view: View::Primal, var: Var(0), relation: Relation::Equal, value: 0, second: false };
    let forged = [
        Decision { value: 1, ..real },
        Decision { value: i64::MAX, ..real },
        Decision { var: Var(99), ..real },
        Decision { view: View::Dual(7), ..real },
        Decision { second: true, ..real },
    ];
    for decision in forged {
        let outcome =
            searcher.start(&Stretch::subtree(Prefix(vec![decision]))).and_then(|()| searcher.run(9));
        assert_eq!(outcome, Err(SearchError::ForeignPrefix(0)), "{decision:?}");
    }
    assert!(searcher.start(&Stretch { next: Prefix(vec![real]), floor: 2 }).is_err());
    searcher.start(&Stretch::subtree(Prefix(vec![real]))).unwrap();
    while searcher.run(99).unwrap() != Pause::Finished {}
    assert_eq!(searcher.counts().solutions, 6);
}
