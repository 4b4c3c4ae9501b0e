use std::collections::BTreeSet;

use birook_solver::{Algorithm, Formulation, Heuristic};

use crate::harness::birook;

/// The entries of a help text, each on one line and with the heading of its section.
fn entries(help: &str) -> Vec<(&str, String)> {
    let (mut section, mut entries) = ("", Vec::<(&str, String)>::new());
    for line in help.lines().filter(|line| !line.trim().is_empty()) {
        match (line.len() - line.trim_start().len(), entries.last_mut()) {
            (0, _) => section = line,
            (7.., Some((_, entry))) => *entry += &format!("  {}", line.trim()),
            _ => entries.push((section, line.trim().to_owned())),
        }
    }
    entries
}

fn collect(command: &[&str], lines: &mut BTreeSet<String>) {
    let name = [&["birook"], command].concat().join(" ");
    let help = birook(&[command, &["-h"]].concat()).success().stdout;
    for (section, entry) in entries(&help) {
        let (term, description) = entry.split_once("  ").unwrap_or((&entry, ""));
        if section == "Commands:" && term != "help" {
            lines.insert(format!("{name} {term}"));
            collect(&[command, &[term]].concat(), lines);
        } else if term.starts_with(['-', '<', '[']) && !term.contains("--help") {
            lines.insert(format!("{name} {term}"));
            let values = description.split_once("values:").and_then(|(_, rest)| rest.split_once(']'));
            for value in values.into_iter().flat_map(|(values, _)| values.split(',')) {
                lines.insert(format!("{name} {term} = {}", value.trim()));
            }
        }
    }
}

#[test]
fn commands_flags_and_their_values() {
    let mut lines = BTreeSet::new();
    collect(&[], &mut lines);
    lines.extend(Formulation::all().map(|name| format!("model {name}")));
    lines.extend(Heuristic::ALL.iter().map(|name| format!("heuristic {name}")));
    lines.extend(Algorithm::ALL.iter().map(|name| format!("algorithm {name}")));
    lines.extend(
        birook_problems::catalogue::PROBLEMS.iter().map(|problem| format!("problem {}", problem.usage())),
    );
    super::check("flags.txt", lines);
}
