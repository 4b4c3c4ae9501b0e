use birook_problems::catalogue::PROBLEMS;

use crate::arguments::FormatArgs;
use crate::error::Result;
use crate::output;
use crate::output::table::{Format, Table};

/// List the built-in problems
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    format: FormatArgs,
}

impl Args {
    pub fn run(self) -> Result {
        if self.format.get() != Format::Table {
            let mut table = Table::new(["name", "usage", "description", "example"]);
            for problem in PROBLEMS {
                table.row(
                    [problem.name, &problem.usage(), problem.description, problem.example].map(Into::into),
                );
            }
            return table.print(self.format.get());
        }
        // The descriptions are too long for a column on a terminal.
        for problem in PROBLEMS {
            let (usage, description, example) = (problem.usage(), problem.description, problem.example);
            output::line(format_args!("{usage}\n    {description}.\n    birook solve {example}\n"))?;
        }
        output::line("The paper's spellings, such as \"L(3,15)\", work too, and so do .mzn and .fzn files.")
    }
}
