//! Reads `name:1,2` and the paper's `Name(1, 2)`, in any letter case and with spaces.

use super::{PROBLEMS, Problem, Size};

/// Longer texts are cut short in messages.
const LONGEST_QUOTE: usize = 40;

pub(super) fn parse(text: &str) -> Result<(&'static Problem, Vec<usize>), String> {
    let text = text.trim();
    let bracketed = || text.strip_suffix(')').and_then(|text| text.split_once('('));
    let (name, sizes) = text.split_once(':').or_else(bracketed).unwrap_or((text, ""));
    let problem = find(name)?;
    let sizes: Vec<&str> = sizes.split(',').map(str::trim).filter(|_| !sizes.trim().is_empty()).collect();
    let advice = format!("write {}, as in {}", problem.usage(), problem.example);
    let needed = problem.sizes.iter().filter(|size| !size.optional).count();
    if !(needed..=problem.sizes.len()).contains(&sizes.len()) {
        let fault = if sizes.len() < needed { "few" } else { "many" };
        return Err(format!("{} has too {fault} sizes: {advice}", quote(text)));
    }
    let read = |(size, &given): (&Size, &&str)| {
        given.parse().ok().filter(|number| size.range.contains(number)).ok_or_else(|| {
            let Size { letter, meaning, range, .. } = size;
            let (least, most, given) = (range.start(), range.end(), quote(given));
            format!(
                "{letter}, {meaning}, must be a whole number from {least} to {most}, not {given}: {advice}"
            )
        })
    };
    Ok((problem, problem.sizes.iter().zip(&sizes).map(read).collect::<Result<_, _>>()?))
}

fn find(name: &str) -> Result<&'static Problem, String> {
    let wanted = bare(name);
    let known =
        |problem: &&Problem| bare(problem.name) == wanted || problem.aliases.contains(&wanted.as_str());
    PROBLEMS.iter().find(known).ok_or_else(|| {
        let start: String = wanted.chars().take(LONGEST_QUOTE).collect();
        let likeness = |problem: &Problem| strsim::jaro_winkler(&start, &bare(problem.name));
        let nearest = PROBLEMS.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        let hint = nearest.filter(|problem| likeness(problem) > 0.8).map_or(String::new(), |problem| {
            format!("did you mean {}, as in {}? ", problem.name, problem.example)
        });
        let all: Vec<String> = PROBLEMS.iter().map(Problem::usage).collect();
        let intro = if hint.is_empty() { "use" } else { "Use" };
        format!(
            "unknown problem {}: {hint}{intro} a .fzn or .mzn file, or one of {}",
            quote(name),
            all.join(", ")
        )
    })
}

fn bare(name: &str) -> String {
    name.to_lowercase().replace(|c: char| c.is_whitespace() || "-_'".contains(c), "")
}

/// Escapes control characters, so that the text is safe to print.
fn quote(text: &str) -> String {
    let start: String = text.chars().take(LONGEST_QUOTE).collect();
    format!("{start:?}{}", if start.len() < text.len() { "..." } else { "" })
}
