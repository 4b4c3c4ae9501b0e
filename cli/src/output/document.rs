//! Several tables in a row. In LaTeX they make a file that compiles alone and can also be `\input`.

use super::table::{Format, Table};
use crate::error::Result;

/// `\@nodocument` is `\relax` only inside a document.
const LATEX_START: &str = r"% Compile this file, or \input it. It needs no package.
\expandafter\ifx\csname @nodocument\endcsname\relax \def\birookend{}\else
\documentclass{article}\textwidth=16.5cm \oddsidemargin=0pt
\def\birookend{\end{document}}\begin{document}\fi
\begingroup\ifdim\linewidth<440pt \tiny\tabcolsep=1.5pt \else\scriptsize\tabcolsep=3pt \fi
";
const LATEX_END: &str = "\n\\endgroup\\birookend";

pub struct Document {
    format: Format,
    is_empty: bool,
}

impl Document {
    pub fn new(format: Format) -> Self {
        Self { format, is_empty: true }
    }

    pub fn print(&mut self, table: &Table) -> Result {
        match (self.format, std::mem::take(&mut self.is_empty)) {
            (Format::Latex, true) => super::line(LATEX_START)?,
            (Format::Latex, false) => super::line("\n\\filbreak\\bigskip\n")?,
            (_, true) => {}
            (_, false) => super::line("")?,
        }
        table.print(self.format)
    }

    pub fn finish(self) -> Result {
        if self.format == Format::Latex && !self.is_empty { super::line(LATEX_END) } else { Ok(()) }
    }
}
