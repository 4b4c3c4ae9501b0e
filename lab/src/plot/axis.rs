//! Axes, which map numbers to shares of their length.

pub struct Axis {
    pub title: String,
    /// Shares of the axis in ascending order, with their labels. A minor tick has an empty one.
    pub ticks: Vec<(f64, Label)>,
    /// The ends of the axis; for a logarithmic one, as powers of ten.
    low: f64,
    high: f64,
    logarithmic: bool,
}

pub enum Label {
    Text(String),
    PowerOfTen(i32),
    Minor,
}

impl Axis {
    /// An axis with the given ticks and a little room beyond the outer ones.
    pub fn linear(title: String, mut ticks: Vec<(f64, String)>) -> Self {
        ticks.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (first, last) =
            (ticks.first().map_or(0.0, |tick| tick.0), ticks.last().map_or(0.0, |tick| tick.0));
        let room = if last > first { (last - first) * 0.08 } else { 1.0 };
        let axis =
            Self { title, ticks: Vec::new(), low: first - room, high: last + room, logarithmic: false };
        let ticks = ticks.into_iter().map(|(place, label)| (axis.share(place), Label::Text(label))).collect();
        Self { ticks, ..axis }
    }

    /// An axis around `numbers` with at least two powers of ten. A zero gets a tick of its own, at the bottom.
    pub fn logarithmic(title: String, numbers: &[f64]) -> Self {
        let powers = || numbers.iter().filter(|&&number| number > 0.0).map(|number| number.log10());
        let (least, most) =
            (powers().reduce(f64::min).unwrap_or(0.0), powers().reduce(f64::max).unwrap_or(0.0));
        let room = (most - least).max(1.0) * 0.08;
        let (mut low, mut high) = (least - room, most + room);
        if high.floor() <= low.ceil() {
            (low, high) = (low.floor(), high.ceil());
        }
        let (has_zero, decades) = (numbers.contains(&0.0), (high - low) as i32);
        let bottom = if has_zero { low - (high - low) / 10.0 } else { low };
        let mut axis = Self { title, ticks: Vec::new(), low: bottom, high, logarithmic: true };
        if has_zero {
            axis.ticks.push((0.0, Label::Text("0".into())));
        }
        for power in low.floor() as i32..=high.floor() as i32 {
            for digit in 1..if decades <= 7 { 10 } else { 2 } {
                let place = f64::from(power) + f64::from(digit).log10();
                let is_labelled = digit == 1 && power % (decades / 10 + 1) == 0;
                if (low..=high).contains(&place) {
                    let label = if is_labelled { Label::PowerOfTen(power) } else { Label::Minor };
                    axis.ticks.push(((place - bottom) / (high - bottom), label));
                }
            }
        }
        axis
    }

    pub fn share(&self, number: f64) -> f64 {
        let place = if self.logarithmic { number.log10().max(self.low) } else { number };
        (place - self.low) / (self.high - self.low)
    }
}
