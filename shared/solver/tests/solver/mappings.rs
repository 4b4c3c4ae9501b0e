use super::*;

#[test]
fn every_setting_finds_each_solution_once() {
    for seed in 0..1500 {
        let model = random_model(seed, 1);
        let settings = random_settings(&model, &mut StdRng::seed_from_u64(seed));
        let (found, counts) = search(&model, &settings, Simd::detect());
        let mut solutions: Vec<_> = found.into_iter().map(|found| found.0).collect();
        solutions.sort();
        assert_eq!(solutions, brute_force(&model), "seed {seed}, {settings:?}");
        assert_eq!(counts.nodes, 2 * (counts.fails + counts.solutions) - 1, "seed {seed}");
    }
}

/// Spreading the values out leaves the tree as it is, but takes it off the kernels and onto wide bit sets.
#[test]
fn the_tree_is_the_same_at_any_width_on_any_instructions_and_in_a_large_model() {
    for seed in 0..600 {
        let narrow = random_model(seed, 1);
        let settings = random_settings(&narrow, &mut StdRng::seed_from_u64(seed));
        let tree = |model: &Model, simd| {
            let (found, counts) = search(model, &settings, simd);
            (found.into_iter().map(|(_, path, counts)| (path, counts)).collect::<Vec<_>>(), counts)
        };
        let expected = tree(&narrow, Simd::detect());
        for simd in Simd::available() {
            let stride = [1, 10, 25, 50, 300][seed as usize % 5];
            let mut model = random_model(seed, stride);
            model.vars(if seed % 2 == 0 { 600 } else { 0 }, 0..=0);
            assert_eq!(tree(&model, simd), expected, "seed {seed}, stride {stride}, {simd}, {settings:?}");
        }
    }
}

#[test]
fn permutations_of_more_than_64_and_128_variables_work() {
    for size in [64, 65, 128, 129, 300] {
        // Each variable stays or swaps with a neighbour, within the last ten: a Fibonacci number of ways.
        let mut model = Model::default();
        let near = |index: i64| if index < size - 10 { 0..=index } else { index - 1..=index + 1 };
        let vars: Vec<Var> = (0..size).map(|index| model.var(near(index))).collect();
        model.mapping(&vars, 0..=size - 1);
        for (formulation, heuristic) in [("ne", "sd-p"), ("c", "sd2-pd"), ("alldiff-c", "sd-d")] {
            let settings =
                Settings::resolve(&model, formulation.parse().ok(), heuristic.parse().ok(), None).unwrap();
            let (found, counts) = search(&model, &settings, Simd::detect());
            assert_eq!(counts.solutions, 89, "{size} under {formulation}");
            assert!(found.iter().all(|found| model.is_solution(&found.0)));
        }
    }
}

/// The order of Theorem 3, which holds for a fixed order of variables.
#[test]
fn forward_checking_is_ordered_as_the_paper_says() {
    let chain = [("alldiff", "mac"), ("alldiff", "nfc2"), ("c", "fc"), ("ne", "fc"), ("alldiff", "nfc0")];
    let mut strictly = [false; 4];
    for seed in 0..400 {
        let model = random_model(seed, 1);
        if model.mappings[0].is_injection() {
            continue;
        }
        let fails = |(formulation, algorithm): (&str, &str)| {
            let settings = Settings::resolve(
                &model,
                formulation.parse().ok(),
                Some(Heuristic::Static),
                algorithm.parse().ok(),
            );
            search(&model, &settings.unwrap(), Simd::detect()).1.fails
        };
        for (pair, strictly) in chain.map(fails).windows(2).zip(&mut strictly) {
            assert!(pair[0] <= pair[1], "seed {seed}: {:?}", chain.map(fails));
            *strictly |= pair[0] < pair[1];
        }
        assert_eq!(fails(("alldiff", "nfc1")), fails(("ne", "fc")), "seed {seed}");
    }
    assert_eq!(strictly, [true; 4]);
}

#[test]
fn promise_spares_the_smallest_domains() {
    // Values 0 and 1 each have one rival, so `sd2` takes the last. But that one would halve its rival.
    let mut model = Model::default();
    let domains: [&[i64]; 4] = [&[0, 1], &[1, 2], &[0, 2, 3], &[2, 3]];
    let vars = domains.map(|values| model.var(values.iter().copied().collect::<Domain>()));
    model.mapping(&vars, 0..=3);
    for (heuristic, value) in [(Heuristic::Sd2P, 1), (Heuristic::PromiseP, 0)] {
        let settings = Settings::resolve(&model, None, Some(heuristic), None).unwrap();
        assert_eq!(search(&model, &settings, Simd::detect()).0[0].0[0], value, "{heuristic}");
    }
}
