//! The page as a function of plain data. maud escapes every value, so users' names stay text.

mod job;
mod jobs;
mod solution;
#[cfg(test)]
mod tests;
mod throughput;
mod tree;
mod workers;

use birook_problems::Picture;
use birook_proto::number::{count, rough};
use birook_proto::v1;
use maud::{DOCTYPE, Markup, html};

use super::history::History;
use super::load::Load;
use crate::Snapshot;

pub struct View {
    pub snapshot: Snapshot,
    pub history: History,
    pub focus: Option<Focus>,
    /// The job that the address names. Without one, the page follows whatever runs.
    pub chosen: Option<u64>,
    /// The token in the address, which links must carry on.
    pub token: Option<String>,
}

/// The job that is shown in full.
pub struct Focus {
    pub job: v1::Job,
    pub tree: Vec<v1::TreeSegment>,
    pub solution: Option<Picture>,
}

impl View {
    pub fn render(&self) -> Markup {
        let Snapshot { jobs, workers, .. } = &self.snapshot;
        let load = Load::of(workers);
        document(html! {
            header {
                h1 { a href=(self.link(None)) { "birook" } }
                span.muted { (birook_proto::VERSION) }
                span #connection role="status" {}
            }
            main {
                dl.tiles {
                    (figure("Jobs running", &count(jobs.iter().filter(|job| job.is_running()).count() as u64)))
                    (figure("Workers", &count(load.workers)))
                    (figure("Threads busy", &format!("{} of {}", count(load.busy_threads), count(load.threads))))
                    (figure("Nodes a second", &rough(load.nodes_per_second.round())))
                }
                section #job {
                    @match (&self.focus, self.chosen) {
                        (Some(focus), _) => (job::render(focus)),
                        (None, Some(id)) => p.empty {
                            "There is no job " (id) ". " a href=(self.link(None)) { "Show the current one." }
                        },
                        (None, None) => p.empty {
                            "No job yet. Start one with " code { "birook submit langford:3,17" }
                        },
                    }
                }
                section #throughput { (throughput::render(&self.history)) }
                section #jobs hidden[jobs.is_empty()] { (jobs::render(self)) }
                section #workers { (workers::render(workers)) }
            }
            script src="page.js" {}
        })
    }

    /// Relative, so that the page also works behind a proxy. Tokens hold only letters and digits.
    fn link(&self, job: Option<u64>) -> String {
        let token = self.token.iter().map(|token| format!("token={}", token.trim()));
        format!("?{}", token.chain(job.map(|id| format!("job={id}"))).collect::<Vec<_>>().join("&"))
    }
}

/// What a visitor with no valid token sees.
pub fn locked(tried: bool) -> Markup {
    document(html! {
        header { h1 { "birook" } }
        main { section {
            h2 { @if tried { "That is not the current viewer token" } @else { "This page needs the viewer token" } }
            p {
                "Open the link that the coordinator printed, or paste the token from "
                code { "birook access --role viewer" }
            }
            form {
                input name="token" type="password" aria-label="Viewer token" autocomplete="off" required;
                " " button { "Open" }
            }
        } }
    })
}

fn document(body: Markup) -> Markup {
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "birook" }
                link rel="icon" href="icon.svg";
                link rel="stylesheet" href="page.css";
            }
            body { (body) }
        }
    }
}

/// One entry of a `dl`.
fn figure(label: &str, value: &str) -> Markup {
    html! { div { dt { (label) } dd { (value) } } }
}
