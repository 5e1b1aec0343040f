//! Reads a page back as a person would: values come from the labels on the axes.

use roxmltree::{Document, Node, ParsingOptions};

pub fn parse(text: &str) -> Document<'_> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).unwrap()
}

/// All that a reader sees, a line for each piece of text.
pub fn words(page: &str) -> String {
    let page = parse(page);
    let body = page.descendants().find(|node| node.has_tag_name("body")).unwrap();
    let texts = body.descendants().filter(Node::is_text).filter_map(|node| node.text());
    texts.collect::<Vec<_>>().join("\n").replace('\u{A0}', " ")
}

/// The kinds of the charts, in order.
pub fn kinds(page: &str) -> Vec<String> {
    let page = parse(page);
    let figures = page.descendants().filter(|node| node.has_tag_name("figure"));
    figures.map(|figure| kind(figure).to_owned()).collect()
}

fn kind<'a>(figure: Node<'a, '_>) -> &'a str {
    figure.attribute("class").unwrap().split(' ').next().unwrap()
}

/// One chart.
pub struct Picture<'a>(Node<'a, 'a>);

impl<'a> Picture<'a> {
    /// The first of its kind.
    pub fn of(page: &'a Document<'a>, wanted: &str) -> Self {
        let mut figures = page.descendants().filter(|node| node.has_tag_name("figure"));
        Self(figures.find(|figure| kind(*figure) == wanted).expect(wanted))
    }

    /// The level stretches of its stepped lines, each as its left end, right end and value.
    pub fn steps(&self) -> Vec<[f64; 3]> {
        self.stretches(|path| path.attribute("class") == Some("steps"))
    }

    /// The like of the outline of what has this fill.
    pub fn filled(&self, fill: &str) -> Vec<[f64; 3]> {
        self.stretches(|path| path.attribute("fill") == Some(fill))
    }

    fn stretches(&self, wanted: impl Fn(&Node) -> bool) -> Vec<[f64; 3]> {
        let (across, up) = (self.scale(0), self.scale(1));
        let (mut stretches, mut at) = (Vec::new(), [0.0; 2]);
        for path in self.0.descendants().filter(|node| node.has_tag_name("path") && wanted(node)) {
            for (command, numbers) in commands(path) {
                match command {
                    'M' => at = [numbers[0], numbers[1]],
                    'V' => at[1] = numbers[0],
                    'H' => {
                        stretches.push([across(at[0]), across(numbers[0]), up(at[1])]);
                        at[0] = numbers[0];
                    }
                    _ => {}
                }
            }
        }
        stretches
    }

    /// From pixels to values, along an axis that is linear or says that it is logarithmic.
    fn scale(&self, axis: usize) -> impl Fn(f64) -> f64 {
        let texts = || self.0.descendants().filter(|node| node.has_tag_name("text"));
        let number = |node: Node, name| node.attribute(name).unwrap().parse::<f64>().unwrap();
        let tick = |node: Node| {
            let value: f64 = node.text()?.replace('\u{A0}', "").parse().ok()?;
            match (axis, node.attribute("text-anchor")?, node.attribute("stroke")) {
                (0, "middle", None) => Some((number(node, "x"), value)),
                // The baseline of a label lies below its tick.
                (1, "end", None) => Some((number(node, "y") - 4.0, value)),
                _ => None,
            }
        };
        let ticks: Vec<_> = texts().filter_map(tick).collect();
        let log = texts().any(|node| {
            node.text().is_some_and(|title| title.contains("log)"))
                && node.has_attribute("transform") == (axis == 1)
        });
        let ((a, low), (b, high)) = (ticks[0], ticks[ticks.len() - 1]);
        move |pixels| {
            let share = (pixels - a) / (b - a);
            if log { low * (high / low).powf(share) } else { low + (high - low) * share }
        }
    }
}

fn commands(path: Node) -> Vec<(char, Vec<f64>)> {
    let data = path.attribute("d").unwrap();
    let letters = data.chars().filter(char::is_ascii_alphabetic);
    let numbers = |part: &str| part.split(' ').filter_map(|number| number.parse().ok()).collect();
    letters.zip(data.split(|c: char| c.is_ascii_alphabetic()).skip(1).map(numbers)).collect()
}
