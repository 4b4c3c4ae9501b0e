//! FlatZinc files, which need no MiniZinc.

use std::fs;

use tempfile::TempDir;

use crate::harness::{Cluster, birook};

const ORDERS: &str = "array [1..6] of var 1..6: x :: output_array([0..5]);
constraint fzn_all_different_int(x);
constraint int_lt(x[1], x[6]);
solve :: int_search(x, input_order, indomain_split, complete)";

fn file(folder: &TempDir, name: &str, text: &str) -> String {
    let path = folder.path().join(name);
    fs::write(&path, text).unwrap();
    path.to_str().unwrap().into()
}

#[test]
fn split_domains_give_the_same_counts_on_a_cluster() {
    let (folder, cluster) = (TempDir::new().unwrap(), Cluster::start());
    let _workers = [cluster.worker("a"), cluster.worker("b")];
    let path = file(&folder, "à trier.FZN", &format!("{ORDERS} satisfy;"));
    let alone = birook(&["solve", &path, "--all", "--threads", "1", "--json"]).success().json();
    let shared = cluster.birook(&["submit", &path, "--all", "--json"]).success().json();
    assert_eq!((&alone["solutions"], &alone["problem"]), (&360.into(), &"à trier.FZN".into()));
    for field in ["solutions", "nodes", "fails", "solution"] {
        assert_eq!(alone[field], shared[field], "{field}");
    }
}

#[test]
fn the_backend_prints_solutions_and_status_lines() {
    let folder = TempDir::new().unwrap();
    let run = |goal: &str, flags: &[&str]| {
        let path = file(&folder, "m.fzn", &format!("{ORDERS} {goal};"));
        birook(&[&["minizinc", "run", &path], flags].concat()).success().stdout
    };
    assert_eq!(run("satisfy", &["-r", "-5"]), "x = array1d(0..5, [1, 2, 3, 4, 5, 6]);\n----------\n");
    let all = run("satisfy", &["-a"]);
    assert!(all.matches("----------").count() == 360 && all.ends_with("\n==========\n"));
    let best = run("maximize x[1]", &["-s"]);
    assert!(best.starts_with("x = array1d(0..5, [5, ") && best.contains("----------\n==========\n"));
    assert!(best.ends_with("%%%mzn-stat: objective=5\n%%%mzn-stat-end\n"));
    assert_eq!(run("satisfy; constraint int_eq(x[1], x[2])", &[]), "=====UNSATISFIABLE=====\n");
}

#[test]
fn bad_files_are_refused_with_the_cause() {
    let folder = TempDir::new().unwrap();
    let broken = file(&folder, "broken.fzn", "var 1..3: x;\nconstraint int_le(x 2);\n");
    birook(&["solve", &broken]).exits(2).says(&["broken.fzn:2: syntax error"]);
    birook(&["solve", "missing.fzn"]).exits(2).says(&["cannot read missing.fzn"]);
    birook(&["solve", &broken, "data.dzn"]).exits(2).says(&["give it alone"]);
    birook(&["solve", "data.dzn"]).exits(2).says(&["give the .mzn file too"]);
    birook(&["solve", "queens:8", "-D", "n=3"]).exits(2).says(&["-D"]);
    birook(&["solve", &file(&folder, "model.txt", "")]).exits(2).says(&["model.txt is not a .fzn"]);
}

#[test]
fn an_objective_with_no_bound_comes_with_a_warning() {
    let folder = TempDir::new().unwrap();
    let model = |goal: &str| {
        let text = "var int: x :: output_var; var int: y; var 1..3: z; constraint int_lin_le([1000, -1], [x, y], 0);";
        file(&folder, "m.fzn", &format!("{text} solve {goal};"))
    };
    let warning = "may be unbounded";
    for goal in ["minimize x", "maximize x"] {
        assert!(birook(&["solve", &model(goal)]).success().stdout.contains(warning));
        assert!(birook(&["solve", &model(goal), "--json"]).json()["notes"].to_string().contains(warning));
        birook(&["minizinc", "run", &model(goal)]).success().says(&[warning]);
    }
    assert!(!birook(&["solve", &model("maximize z")]).success().stdout.contains(warning));
}
