use birook::{Error, Expression, Model, Search, Solver, Variable};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

const VARIABLES: usize = 4;

/// What a constraint means, for the values of the variables in order.
type Meaning = Box<dyn Fn(&[i64]) -> bool>;
type Evaluator = Box<dyn Fn(&[i64]) -> i64>;

fn random_expression(rng: &mut StdRng, x: &[Variable]) -> (Expression, Evaluator) {
    let [i, j] = [(); 2].map(|()| rng.random_range(0..VARIABLES));
    let [a, b, c] = [(); 3].map(|()| rng.random_range(-2..=2i64));
    match rng.random_range(0..3) {
        0 => (x[i] + c, Box::new(move |v| v[i] + c)),
        1 => (c - x[i], Box::new(move |v| c - v[i])),
        _ => (a * x[i] - x[j] * b + c, Box::new(move |v| a * v[i] - b * v[j] + c)),
    }
}

fn random_constraint(rng: &mut StdRng, model: &mut Model, x: &[Variable]) -> Meaning {
    let [(left, l), (right, r), (third, t)] = [(); 3].map(|()| random_expression(rng, x));
    match rng.random_range(0..9) {
        0 => (model.equal(left, right), Box::new(move |v: &[i64]| l(v) == r(v)) as Meaning),
        1 => (model.not_equal(left, right), Box::new(move |v: &[i64]| l(v) != r(v)) as Meaning),
        2 => (model.at_most(left, right), Box::new(move |v: &[i64]| l(v) <= r(v)) as Meaning),
        3 => (model.less(left, right), Box::new(move |v: &[i64]| l(v) < r(v)) as Meaning),
        4 => (
            model.all_different([left, right, third]),
            Box::new(move |v: &[i64]| l(v) != r(v) && l(v) != t(v) && r(v) != t(v)) as Meaning,
        ),
        5 => (model.distance(x[3], x[0], x[1]), Box::new(|v: &[i64]| v[3] == (v[0] - v[1]).abs()) as Meaning),
        6 => (
            model.table(&x[2..], [[0, 0], [1, -1], [2, 1]]),
            Box::new(|v: &[i64]| matches!(v[2..], [0, 0] | [1, -1] | [2, 1])) as Meaning,
        ),
        7 => (
            model.cardinality(&x[2..], 0, &[1..=u32::MAX, 0..=1]),
            Box::new(|v: &[i64]| matches!(v[2..], [0, 0] | [0, 1] | [1, 0])) as Meaning,
        ),
        _ => (
            model.distinct(&x[2..], 0..=2),
            Box::new(|v: &[i64]| v[2] != v[3] && v[2].min(v[3]) >= 0) as Meaning,
        ),
    }
    .1
}

#[test]
fn random_models_agree_with_brute_force() {
    let solver = Solver::with_threads(2).unwrap();
    for seed in 0..60 {
        let rng = &mut StdRng::seed_from_u64(seed);
        let mut model = Model::new(format!("seed {seed}"));
        let mut x = model.injection(3, -1..=2);
        x.push(model.variable(-1..=2));
        let meanings = [(); 2].map(|()| random_constraint(rng, &mut model, &x));
        let assignments =
            (0..256).map(|code: i64| [6, 4, 2, 0].map(|shift| (code >> shift & 3) - 1).to_vec());
        let expected: Vec<Vec<i64>> = assignments
            .filter(|v| v[0] != v[1] && v[0] != v[2] && v[1] != v[2] && meanings.iter().all(|holds| holds(v)))
            .collect();

        let job = solver.submit(&model, &Search::all()).unwrap();
        let mut found: Vec<Vec<i64>> = job.solutions().map(|solution| solution.unwrap().values()).collect();
        found.sort();
        assert_eq!(found, expected, "seed {seed}");

        let (objective, value) = random_expression(rng, &x);
        model.maximize(objective);
        let best = solver.solve(&model, &Search::optimize()).unwrap().objective;
        assert_eq!(best, expected.iter().map(|v| value(v)).max(), "seed {seed}");
    }
}

#[test]
fn mistakes_are_errors_that_name_the_cause() {
    let solver = Solver::with_threads(1).unwrap();
    let refuses = |edit: fn(&mut Model, &[Variable]), search: Search, cause: &str| {
        let mut model = Model::new("mistake");
        let x = model.permutation(1..=3);
        edit(&mut model, &x);
        match solver.solve(&model, &search) {
            Err(Error::Input(message)) => assert!(message.contains(cause), "no {cause:?} in: {message}"),
            other => panic!("expected an error about {cause:?}, got {other:?}"),
        }
    };
    refuses(|model, x| model.equal(x[0] * i64::MAX * 2 - x[0] * i64::MAX, 0), Search::all(), "2^60");
    refuses(|model, x| model.equal(x[0] + i64::MIN, x[1]), Search::all(), "2^60");
    refuses(|model, x| model.minimize(x[0] * (1 << 60)), Search::optimize(), "2^60");
    refuses(|model, _| drop(model.permutation(i64::MIN..=i64::MAX)), Search::all(), "2^60");
    refuses(|model, x| model.table(x, [[1, 2]]), Search::all(), "row");
    refuses(
        |model, _| model.less(Model::new("other").permutation(1..=9)[8], 0),
        Search::all(),
        "not declared",
    );
    refuses(|_, _| (), Search::all().heuristic("sd-q"), "sd-pd");
    refuses(|_, _| (), Search::all().model("ne").heuristic("sd-d"), "channelling");
    refuses(|_, _| (), Search::optimize(), "objective");
    refuses(|_, _| (), Search::limit(0), "limit");
    assert!(
        matches!(Model::catalogue("langfrod:3,9"), Err(Error::Input(cause)) if cause.contains("langford"))
    );
}
