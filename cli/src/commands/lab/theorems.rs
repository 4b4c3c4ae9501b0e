use std::path::PathBuf;

use birook_lab::theorems::{CAVEAT, COUNT, Checker, Example, Theorem, Verdict};
use serde_json::json;

use super::compare::witness_lines;
use super::input::ExtentArgs;
use crate::error::Result;
use crate::{files, output};

/// Check the paper's theorems on small problems
#[derive(clap::Args)]
pub struct Args {
    /// Only these theorems, from 1 to 13
    #[arg(long, value_name = "N,N", value_delimiter = ',', value_parser = 1..=i64::from(COUNT))]
    theorem: Vec<i64>,
    /// Draw the order of tightness that is found
    #[arg(long, value_name = "FILE.svg", visible_alias = "plot")]
    svg: Option<PathBuf>,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    extent: ExtentArgs,
}

impl Args {
    pub fn run(self) -> Result {
        self.svg.as_deref().map_or(Ok(()), files::require_folder_of)?;
        let mut checker = Checker::new(self.extent.get())?;
        let mut theorems = Vec::new();
        for number in (1..=COUNT).filter(|&n| self.theorem.is_empty() || self.theorem.contains(&n.into())) {
            let theorem = checker.theorem(number)?;
            if !self.json {
                output::line(describe(&theorem))?;
            }
            theorems.push(theorem);
        }
        if self.json {
            output::json(&json!({"caveat": CAVEAT, "theorems": theorems}))?;
        } else {
            output::line(format_args!("{}\n{CAVEAT}", summary(&theorems)))?;
        }
        let Some(path) = self.svg else { return Ok(()) };
        files::write(&path, checker.diagram()?)
    }
}

fn describe(theorem: &Theorem) -> String {
    let mut lines = theorem.statement.clone();
    lines.push(String::new());
    let mut coverage = Vec::new();
    for claim in &theorem.claims {
        let found = &claim.found;
        let mut line = format!("{:<12} {}", claim.verdict, claim.claim);
        if claim.verdict != Verdict::Confirmed {
            line += &format!(
                ", but found {} {} {}",
                found.first.symbol(),
                found.relation.symbol(),
                found.second.symbol()
            );
        }
        lines.push(line);
        lines.extend(witness_lines(found).map(|line| format!("{:<13}  {line}", "")));
        if !coverage.contains(&found.checked) {
            coverage.push(found.checked);
        }
    }
    lines.extend(coverage.iter().map(|checked| format!("Checked {checked}.")));
    lines.push("The proof's examples:".into());
    lines.extend(theorem.examples.iter().map(|Example { problem, technique, paper_says, found, agrees }| {
        if *agrees {
            format!("  {:<10} {technique} {found} on {problem}", "agrees")
        } else {
            format!("  {:<10} {technique} {found} (paper: {paper_says}) on {problem}", "differs")
        }
    }));
    lines.extend((!theorem.remark.is_empty()).then(|| theorem.remark.to_owned()));
    let body: String = lines.iter().map(|line| format!("  {line}").trim_end().to_owned() + "\n").collect();
    format!("Theorem {}, {}: {}\n{body}", theorem.number, theorem.subject, theorem.verdict)
}

fn summary(theorems: &[Theorem]) -> String {
    let group = |verdict: Verdict| {
        let members = theorems.iter().filter(|theorem| theorem.verdict == verdict);
        let numbers: Vec<String> = members.map(|theorem| theorem.number.to_string()).collect();
        let heading = ["Confirmed", "With a difference that no witness shows", "With a claim refuted"]
            [verdict as usize];
        (!numbers.is_empty()).then(|| format!("{heading}: {}.", numbers.join(", ")))
    };
    let groups = [Verdict::Confirmed, Verdict::Unconfirmed, Verdict::Refuted].into_iter().filter_map(group);
    groups.collect::<Vec<_>>().join(" ")
}
