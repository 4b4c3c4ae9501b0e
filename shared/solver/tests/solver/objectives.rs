use super::*;

#[test]
fn branch_and_bound_ends_at_the_optimum() {
    for seed in 0..300 {
        let mut model = random_model(seed, 1);
        let total = model.var(-3..=8);
        let terms = vec![(1, Var(0)), (2, Var(2)), (-1, total)];
        model.post(Linear { terms, comparison: constraints::Comparison::Equal, constant: 0 });
        let values = brute_force(&model).into_iter().map(|solution| solution[total.index()]);
        let (objective, optimum) = if seed % 2 == 0 {
            (Objective::Minimize(total), values.min())
        } else {
            (Objective::Maximize(total), values.max())
        };
        model.objective = Some(objective);
        let settings = random_settings(&model, &mut StdRng::seed_from_u64(seed));
        let found: Vec<i64> =
            search(&model, &settings, Simd::detect()).0.iter().map(|found| found.0[total.index()]).collect();
        assert_eq!(found.last().copied(), optimum, "seed {seed}");
        assert!(found.windows(2).all(|pair| objective.prefers(pair[1], pair[0])), "seed {seed}: {found:?}");
    }
}

#[test]
fn solutions_that_differ_in_auxiliary_variables_count_once() {
    // Three different auxiliary values at most `x` exist from x = 2 on, which only search finds out.
    let mut model = Model::default();
    let x = model.var(0..=4);
    model.auxiliary = model.vars(3, 0..=4);
    model.post(AllDifferent::new(&model.auxiliary, Strength::Value));
    model
        .auxiliary
        .clone()
        .into_iter()
        .for_each(|var| model.post(Linear { constant: 0, ..Linear::less(var, x) }));
    let (found, counts) =
        search(&model, &Settings::resolve(&model, None, None, None).unwrap(), Simd::detect());
    assert_eq!(found.iter().map(|found| found.0[0]).collect::<Vec<_>>(), [2, 3, 4]);
    assert!(found.iter().all(|found| model.is_solution(&found.0)));
    assert_eq!(counts, Counts { solutions: 3, fails: 2, nodes: 9 });
}

#[test]
fn a_very_long_propagation_lets_the_caller_go() {
    let mut model = Model::default();
    let (x, y) = (model.var(0..=1 << 50), model.var(0..=1 << 50));
    model.post(Linear::less(x, y));
    model.post(Linear::less(y, x));
    let settings = Settings::resolve(&model, None, None, None).unwrap();
    let mut searcher = Searcher::new(&model, &settings, Simd::detect()).unwrap();
    assert_eq!(searcher.run(u64::MAX), Ok(Pause::Budget));
    assert_eq!(searcher.remaining(), Some(Stretch::default()));
}
