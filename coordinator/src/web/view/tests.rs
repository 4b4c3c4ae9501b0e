use birook_proto::v1::tree_segment::State;
use birook_proto::v1::{Goal, Interval, Job, JobState, Share, Statistics, TreeSegment, Worker};

use super::*;

const MARKUP: &str = "\"><script>alert('&')</script>";

/// A running job, of which each worker has done an equal part.
fn busy(names: &[String]) -> View {
    let work = |nodes| Some(Statistics { nodes, ..Default::default() });
    let job = Job {
        id: 7,
        goal: Goal::All.into(),
        state: JobState::Running.into(),
        progress: 0.5,
        seconds_left: Some(Interval { estimate: 600.0, low: 300.0, high: 7200.0 }),
        connected_workers: names.len() as u32,
        statistics: work(1000 * names.len() as u64),
        workers: names.iter().map(|name| Share { worker: name.clone(), statistics: work(1000) }).collect(),
        ..Default::default()
    };
    let segment = |(index, name): (usize, &String)| TreeSegment {
        start: index as f64 / names.len() as f64,
        end: (index as f64 + 0.5) / names.len() as f64,
        state: State::Done.into(),
        worker: name.clone(),
    };
    let worker =
        |name: &String| Worker { name: name.clone(), connected: true, threads: 4, ..Default::default() };
    let snapshot = Snapshot {
        jobs: vec![job.clone()],
        workers: names.iter().map(worker).collect(),
        totals: Statistics::default(),
        jobs_by_state: vec![(JobState::Running, 1)],
    };
    let focus = Focus { job, tree: names.iter().enumerate().map(segment).collect(), solution: None };
    View { snapshot, history: History::default(), focus: Some(focus), chosen: None, token: None }
}

#[test]
fn every_text_from_a_user_or_worker_stays_text() {
    let text = || MARKUP.to_owned();
    let mut view = busy(&[text()]);
    let focus = view.focus.as_mut().unwrap();
    for job in [&mut view.snapshot.jobs[0], &mut focus.job] {
        (job.problem, job.name, job.error) = (text(), text(), text());
        job.set_state(JobState::Failed);
    }
    focus.solution = Some(Picture::Grid {
        rows: vec![vec![text()]],
        row_labels: vec![text()],
        column_labels: vec![text()],
    });
    (view.snapshot.workers[0].version, view.snapshot.workers[0].simd) = (text(), text());
    let page = view.render().into_string();
    let escaped = page.matches("&quot;&gt;&lt;script&gt;alert('&amp;')&lt;/script&gt;").count();
    assert_eq!((escaped, page.matches("alert(").count()), (14, 14));
}

#[test]
fn a_running_job_shows_its_time_left_and_no_final_count() {
    let page = busy(&["a".into()]).render().into_string();
    assert!(page.contains("about 10 min left (5 min to 2 h)"), "{page}");
    assert!(page.contains("<dt>Nodes</dt><dd>1,000+</dd>"), "{page}");
    assert!(busy(&[]).render().into_string().contains("waiting for a worker"));
}

#[test]
fn many_workers_share_a_lane_and_sort_as_people_count() {
    let names: Vec<_> = (1..=200).map(|number| format!("node{number}")).collect();
    let page = busy(&names).render().into_string();
    assert_eq!(page.matches("class=\"strip\"").count(), 9);
    assert!(page.contains("193 others") && page.contains("96.5%"));
    let cards = &page[page.find("id=\"workers\"").unwrap()..];
    assert!(names.iter().map(|name| cards.find(&format!("<bdi>{name}</bdi>")).unwrap()).is_sorted());
}

#[test]
fn a_huge_solution_is_cut_short_and_says_so() {
    let drawn = solution::render(&Picture::Sequence { items: vec![i64::MIN; 1_000_000] }).into_string();
    assert!(drawn.len() < 100_000 && drawn.contains("999,000 more values"));
    let drawn = solution::render(&Picture::Text { text: "<é".repeat(1_000_000) }).into_string();
    assert!(drawn.len() < 100_000 && drawn.starts_with("<pre>&lt;é") && drawn.contains("more characters"));
}

#[test]
fn the_chart_reaches_from_the_first_sample_to_now() {
    let mut history = History::default();
    [0.0, 1e6, 3.9e6].into_iter().for_each(|rate| history.push(rate));
    let chart = throughput::render(&history).into_string();
    assert!(chart.contains("<polyline points=\"600.0,2.5 579.3,75.0 558.6,100.0 \">"), "{chart}");
    assert!(chart.contains("<span>4M</span>") && chart.contains("60 s ago"), "{chart}");
}
