//! The standards' tables of stress conditions.

use super::{Plan, PlannedGroup, Rigour};
use crate::{Condition, Model, Standard};

/// A row in the tables' own order: °C and % RH, specimens, sub-interval, total, equilibration.
const fn group(name: &'static str, row: [u16; 6]) -> PlannedGroup {
    let [temp_c, rh_pct, specimens, interval_h, total_h, equilibration_h] = row;
    PlannedGroup {
        name,
        stress: Condition::new(temp_c as f64, rh_pct as f64),
        specimens: specimens as usize,
        interval_h: interval_h as f64,
        total_h: total_h as f64,
        equilibration_h: equilibration_h as f64,
    }
}

pub const PLANS: [Plan; 11] = [
    Plan {
        standard: Standard::Ecma396,
        model: Model::Eyring,
        rigour: Rigour::Basic,
        alternative: false,
        table: "Table 3",
        groups: &[
            group("A", [85, 80, 20, 250, 1000, 7]),
            group("B", [85, 70, 20, 250, 1000, 6]),
            group("C", [65, 80, 20, 500, 2000, 9]),
            group("D", [70, 75, 30, 625, 2500, 11]),
        ],
    },
    Plan {
        standard: Standard::Ecma396,
        model: Model::Eyring,
        rigour: Rigour::Rigorous,
        alternative: false,
        table: "Table 2",
        groups: &[
            group("A", [85, 80, 20, 300, 1500, 7]),
            group("B", [85, 70, 20, 400, 2000, 6]),
            group("C", [85, 60, 20, 600, 3000, 5]),
            group("D", [75, 80, 20, 600, 3000, 8]),
            group("E", [65, 80, 30, 800, 4000, 9]),
        ],
    },
    Plan {
        standard: Standard::Ecma396,
        model: Model::Arrhenius,
        rigour: Rigour::Basic,
        alternative: false,
        table: "Table C.2",
        groups: &[
            group("A", [85, 80, 20, 250, 1000, 5]),
            group("B", [75, 80, 20, 425, 1700, 8]),
            group("C", [65, 80, 30, 600, 2400, 10]),
        ],
    },
    Plan {
        standard: Standard::Ecma396,
        model: Model::Arrhenius,
        rigour: Rigour::Rigorous,
        alternative: false,
        table: "Table C.1",
        groups: &[
            group("A", [85, 80, 20, 300, 1500, 5]),
            group("B", [80, 80, 20, 400, 2000, 7]),
            group("C", [75, 80, 20, 600, 3000, 8]),
            group("D", [65, 80, 30, 800, 4000, 10]),
        ],
    },
    Plan {
        standard: Standard::Ecma396,
        model: Model::Eyring,
        rigour: Rigour::Basic,
        alternative: true,
        table: "Table D.2",
        groups: &[
            group("A", [80, 80, 20, 250, 1000, 7]),
            group("B", [80, 70, 20, 250, 1000, 6]),
            group("C", [65, 80, 20, 500, 2000, 9]),
            group("D", [70, 75, 30, 625, 2500, 11]),
        ],
    },
    Plan {
        standard: Standard::Ecma396,
        model: Model::Eyring,
        rigour: Rigour::Rigorous,
        alternative: true,
        table: "Table D.1",
        groups: &[
            group("A", [80, 80, 20, 300, 1500, 7]),
            group("B", [80, 70, 20, 400, 2000, 6]),
            group("C", [80, 60, 20, 600, 3000, 5]),
            group("D", [75, 80, 20, 600, 3000, 8]),
            group("E", [65, 80, 30, 800, 4000, 9]),
        ],
    },
    Plan {
        standard: Standard::Ecma396,
        model: Model::Arrhenius,
        rigour: Rigour::Basic,
        alternative: true,
        table: "Table D.4",
        groups: &[
            group("A", [80, 80, 20, 250, 1000, 7]),
            group("B", [75, 80, 20, 425, 1700, 8]),
            group("C", [65, 80, 30, 600, 2400, 10]),
        ],
    },
    Plan {
        standard: Standard::Ecma396,
        model: Model::Arrhenius,
        rigour: Rigour::Rigorous,
        alternative: true,
        table: "Table D.3",
        groups: &[
            group("A", [80, 80, 20, 300, 1500, 7]),
            group("B", [75, 80, 20, 400, 2000, 8]),
            group("C", [70, 80, 20, 600, 3000, 9]),
            group("D", [65, 80, 30, 800, 4000, 10]),
        ],
    },
    Plan {
        standard: Standard::Ecma379,
        model: Model::Eyring,
        rigour: Rigour::Basic,
        alternative: false,
        table: "Table 2",
        groups: &[
            group("1a", [85, 85, 20, 250, 1000, 7]),
            group("2a", [85, 70, 20, 250, 1000, 6]),
            group("3a", [65, 85, 20, 500, 2000, 9]),
            group("4a", [70, 75, 30, 625, 2500, 11]),
        ],
    },
    Plan {
        standard: Standard::Ecma379,
        model: Model::Arrhenius,
        rigour: Rigour::Basic,
        alternative: false,
        table: "Table C.1",
        groups: &[
            group("1b", [85, 80, 20, 250, 1000, 5]),
            group("2b", [75, 80, 25, 425, 1700, 7]),
            group("3b", [65, 80, 30, 600, 2400, 10]),
        ],
    },
    Plan {
        standard: Standard::Iso18927,
        model: Model::Eyring,
        rigour: Rigour::Basic,
        alternative: false,
        table: "Table 1",
        groups: &[
            group("1", [80, 85, 10, 500, 2000, 6]),
            group("2", [80, 70, 10, 500, 2000, 5]),
            group("3", [80, 55, 15, 500, 2000, 4]),
            group("4", [70, 85, 15, 750, 3000, 8]),
            group("5", [60, 85, 30, 1000, 4000, 11]),
        ],
    },
];
