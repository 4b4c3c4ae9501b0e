use std::collections::BTreeSet;

use serde_json::Value;

use crate::harness::Cluster;

/// Adds the path of each field, and its type where the value shows one.
fn collect(path: String, value: &Value, lines: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Null => "",
        Value::Bool(_) => ": boolean",
        Value::Number(number) if number.is_f64() => ": number",
        Value::Number(_) => ": integer",
        Value::String(_) => ": string",
        Value::Array(items) => {
            items.iter().for_each(|item| collect(format!("{path}[]"), item, lines));
            ": array"
        }
        Value::Object(fields) => {
            fields.iter().for_each(|(name, field)| collect(format!("{path}.{name}"), field, lines));
            ": object"
        }
    };
    lines.insert(path + kind);
}

#[test]
fn json_fields_and_csv_columns() {
    let cluster = Cluster::start();
    let _worker = cluster.worker("a");
    let mut lines = BTreeSet::new();
    let outputs = [
        ("solve", "solve queens:6 --threads 1 --break-symmetry --json"),
        ("solve", "solve queens:6 --threads 1 --json"),
        ("solve", "solve golomb:5 --threads 1 --strengthen --json"),
        ("submit", "submit queens:6 --limit 2 --name label --json"),
        ("watch", "watch 1 --json"),
        ("status", "status 1 --json"),
        ("cancel", "cancel 1 --json"),
        ("resume", "resume 1 --json"),
        ("audit", "audit 1 --json"),
        ("jobs", "jobs --json"),
        ("jobs", "jobs --format csv"),
        ("workers", "workers --json"),
        ("workers", "workers --format csv"),
        ("workers --job", "workers --job 1 --json"),
        ("workers --job", "workers --job 1 --format csv"),
        ("delete", "delete 1 --json"),
        ("access", "access --role viewer"),
        ("problems", "problems --json"),
        ("estimate", "estimate queens:6 --json"),
        ("sweep", "sweep queens:4..5 --format json"),
        ("sweep", "sweep queens:4..5 --format csv"),
        ("lab filter", "lab filter --level ac --model c --domains 1 --json"),
    ];
    for (name, line) in outputs {
        let output = cluster.birook(&line.split(' ').collect::<Vec<_>>()).success();
        if line.ends_with("csv") {
            let header = output.stdout.lines().next().unwrap().split(',').zip(1..);
            lines.extend(header.map(|(column, place)| format!("{name} CSV column {place:02}: {column}")));
        } else {
            collect(format!("{name} $"), &output.json(), &mut lines);
        }
    }
    super::check("json.txt", lines);
}
