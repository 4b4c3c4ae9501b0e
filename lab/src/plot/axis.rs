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

    /// An axis of whole decades around `numbers`. If one is zero, it gets a tick of its own below them.
    pub fn logarithmic(title: String, numbers: &[f64]) -> Self {
        let powers = || numbers.iter().filter(|&&number| number > 0.0).map(|number| number.log10());
        let first = powers().reduce(f64::min).unwrap_or(0.0).floor() as i32;
        let last = (powers().reduce(f64::max).unwrap_or(0.0).ceil() as i32).max(first + 1);
        let (has_zero, decades) = (numbers.contains(&0.0), last - first);
        let low = f64::from(first) - if has_zero { f64::from(decades) / 8.0 } else { 0.0 };
        let mut axis = Self { title, ticks: Vec::new(), low, high: f64::from(last), logarithmic: true };
        if has_zero {
            axis.ticks.push((0.0, Label::Text("0".into())));
        }
        for power in first..=last {
            let is_labelled = (power - first) % (decades / 10 + 1) == 0;
            let decade = 10_f64.powi(power);
            axis.ticks.push((
                axis.share(decade),
                if is_labelled { Label::PowerOfTen(power) } else { Label::Minor },
            ));
            for digit in (2..10).filter(|_| power < last && decades <= 7) {
                axis.ticks.push((axis.share(f64::from(digit) * decade), Label::Minor));
            }
        }
        axis
    }

    pub fn share(&self, number: f64) -> f64 {
        let place = if self.logarithmic { number.log10().max(self.low) } else { number };
        (place - self.low) / (self.high - self.low)
    }
}
