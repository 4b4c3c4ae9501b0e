//! The Hasse diagram of the measured order: equal techniques share a box, and arrows run down to looser ones.

use std::ops::Range;

use maud::{Markup, html};

use crate::Result;
use crate::tightness::{Judge, Technique, Tightness};

const LEVELS: [&str; 6] = ["acpc", "sac", "pic", "rpc", "ac", "bc"];
const MODELS: [&str; 4] = ["ne-c-ne", "ne-c", "c", "ne"];
const GLOBALS: [&str; 3] = ["gac:alldiff-c-alldiff", "gac:alldiff", "bc:alldiff"];

const WIDTH: f64 = 860.0;
const MARGIN: f64 = 24.0;
const LINE: f64 = 22.0;
const GAP: f64 = 44.0;
const PER_LINE: usize = 4;

/// A box, or, with no members, a bend of an arrow that passes a row.
#[derive(Default)]
struct Node {
    members: Vec<Technique>,
    row: usize,
    x: f64,
    parents: Vec<usize>,
}

pub fn draw(judge: &mut Judge) -> Result<String> {
    let mut nodes = classes(judge)?;
    let long_arrows = add_bends(&mut nodes);
    let rows = nodes.iter().map(|node| node.row + 1).max().unwrap_or(0);
    let mut tops = vec![MARGIN];
    for row in 0..rows {
        place(&mut nodes, row);
        let height = nodes.iter().filter(|node| node.row == row).map(Node::height).fold(0.0, f64::max);
        tops.push(tops[row] + height + GAP);
    }
    long_arrows.iter().for_each(|bends| straighten(&mut nodes, bends));
    let height = tops[rows] + 2.0 * LINE - GAP + MARGIN;
    let image = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(WIDTH) height=(height) viewBox={ "0 0 " (WIDTH) " " (height) }
            font-family="DejaVu Serif, Georgia, serif" font-size="15" text-anchor="middle" {
            title { "Tightness of consistency levels on the models of a permutation" }
            marker #head viewBox="0 0 10 10" refX="9" refY="5" markerWidth="7" markerHeight="7" orient="auto" {
                path d="M0 1 L10 5 L0 9 z" fill="#444" {}
            }
            rect width="100%" height="100%" fill="white" {}
            @for node in &nodes {
                @for &parent in &node.parents { (arrow(&nodes[parent], node, &tops)) }
            }
            @for node in nodes.iter().filter(|node| !node.members.is_empty()) { (node.draw(tops[node.row])) }
            text x=(WIDTH / 2.0) y=(height - MARGIN) font-size="12" fill="#444" {
                "An arrow runs from tighter to looser, and a box holds equals. Measured on small permutations: no proof."
            }
        }
    };
    Ok(image.into_string() + "\n")
}

/// The classes of equal techniques, each with those just above it.
fn classes(judge: &mut Judge) -> Result<Vec<Node>> {
    let grid = LEVELS.iter().flat_map(|level| MODELS.map(|model| format!("{level}:{model}")));
    let mut nodes: Vec<Node> = Vec::new();
    'techniques: for name in GLOBALS.map(String::from).into_iter().chain(grid) {
        let technique = name.parse()?;
        for node in &mut nodes {
            if judge.relation([node.members[0], technique])? == Tightness::Equal {
                node.members.push(technique);
                continue 'techniques;
            }
        }
        nodes.push(Node { members: vec![technique], ..Node::default() });
    }
    let all = 0..nodes.len();
    let mut tighter = vec![vec![false; nodes.len()]; nodes.len()];
    for (a, b) in all.clone().flat_map(|a| all.clone().map(move |b| (a, b))) {
        tighter[a][b] = judge.relation([nodes[a].members[0], nodes[b].members[0]])? == Tightness::Tighter;
    }
    for (b, node) in nodes.iter_mut().enumerate() {
        let just_above =
            |&a: &usize| tighter[a][b] && !all.clone().any(|via| tighter[a][via] && tighter[via][b]);
        node.parents = all.clone().filter(just_above).collect();
    }
    for b in all.clone().flat_map(|_| all.clone()) {
        nodes[b].row = nodes[b].parents.iter().map(|&a| nodes[a].row + 1).max().unwrap_or(0);
    }
    Ok(nodes)
}

/// Gives a long arrow a place of its own in each row that it passes, so that it runs through no box.
fn add_bends(nodes: &mut Vec<Node>) -> Vec<Range<usize>> {
    let mut long_arrows = Vec::new();
    for child in 0..nodes.len() {
        for nth in 0..nodes[child].parents.len() {
            let (mut parent, first_bend) = (nodes[child].parents[nth], nodes.len());
            for row in nodes[parent].row + 1..nodes[child].row {
                nodes.push(Node { row, parents: vec![parent], ..Node::default() });
                parent = nodes.len() - 1;
            }
            nodes[child].parents[nth] = parent;
            long_arrows.push(first_bend..nodes.len());
        }
    }
    long_arrows
}

/// Lines the bends of an arrow up, below its start or below one of them, if no box is in the way.
fn straighten(nodes: &mut [Node], bends: &Range<usize>) {
    let passed = |node: &&Node| nodes[bends.clone()].iter().any(|bend| bend.row == node.row);
    let boxes = || nodes.iter().filter(passed).filter(|node| !node.members.is_empty());
    let mut places = nodes[bends.clone()].iter().flat_map(|bend| [nodes[bend.parents[0]].x, bend.x]);
    let is_clear = |x: &f64| boxes().all(|node| (node.x - x).abs() > node.width() / 2.0 + MARGIN);
    if let Some(x) = places.find(is_clear) {
        nodes[bends.clone()].iter_mut().for_each(|bend| bend.x = x);
    }
}

/// Spreads a row evenly, in the order of where each node's parents are.
fn place(nodes: &mut [Node], row: usize) {
    let pull = |node: &Node| {
        node.parents.iter().map(|&a| nodes[a].x).sum::<f64>() / node.parents.len().max(1) as f64
    };
    let mut order: Vec<usize> = (0..nodes.len()).filter(|&nth| nodes[nth].row == row).collect();
    order.sort_by(|&a, &b| pull(&nodes[a]).total_cmp(&pull(&nodes[b])));
    let space = (WIDTH - order.iter().map(|&nth| nodes[nth].width()).sum::<f64>()) / (order.len() + 1) as f64;
    let mut left = space;
    for nth in order {
        nodes[nth].x = (left + nodes[nth].width() / 2.0).round();
        left += nodes[nth].width() + space;
    }
}

fn arrow(from: &Node, to: &Node, tops: &[f64]) -> Markup {
    // Arrows meet a wide box on the side that they come from, so that their heads stay apart.
    let meets = |node: &Node, other: &Node| {
        node.x + ((other.x - node.x) / 4.0).clamp(-node.width() / 3.0, node.width() / 3.0).round()
    };
    let (start, end) = (meets(from, to), meets(to, from));
    let route = format!(
        "M{start} {} V{} L{end} {}",
        tops[from.row] + from.height(),
        tops[to.row] - GAP,
        tops[to.row]
    );
    html! { path d=(route) fill="none" stroke="#444" stroke-width="1.2" marker-end=[(!to.members.is_empty()).then_some("url(#head)")] {} }
}

impl Node {
    fn width(&self) -> f64 {
        let width = |member: &Technique| {
            11 * member.method_symbol().len() + 8 * member.model.symbol().chars().count() + 16
        };
        self.members
            .chunks(PER_LINE)
            .map(|line| line.iter().map(width).sum::<usize>() + 12)
            .max()
            .unwrap_or(0) as f64
    }

    fn height(&self) -> f64 {
        if self.members.is_empty() { 0.0 } else { self.members.len().div_ceil(PER_LINE) as f64 * LINE + 12.0 }
    }

    fn draw(&self, top: f64) -> Markup {
        html! {
            rect x=(self.x - self.width() / 2.0) y=(top) width=(self.width()) height=(self.height()) rx="6"
                fill="#eef3fa" stroke="#3b5b85" {}
            @for (nth, line) in (1..).zip(self.members.chunks(PER_LINE)) {
                text x=(self.x) y=(top + f64::from(nth) * LINE - 1.0) {
                    @for (place, member) in line.iter().enumerate() {
                        tspan dx=[(place > 0).then_some(14)] dy=[(place > 0).then_some(-4)] { (member.method_symbol()) }
                        tspan dy="4" font-size="11" { (member.model.symbol()) }
                    }
                }
            }
        }
    }
}
