//! A derived definition as aligned equations in LaTeX.

use crate::markup::render;
use itertools::Itertools;
use minijinja::context;
use prstv_driver::{Derived, DerivedLine};

pub fn latex_equations(derived: &Derived) -> String {
    let sections = derived.sections.iter().map(|section| {
        // Each function has a table of its own, so that a page can break between two.
        let tables = section.lines.split(|line| matches!(line, DerivedLine::Blank)).map(|lines| {
            let (mut declarations, mut equations) = (Vec::new(), Vec::new());
            for line in lines {
                match line {
                    DerivedLine::Declaration(text) => {
                        declarations.push(text.split_whitespace().join(" "))
                    }
                    DerivedLine::Equation(sides) => equations.push(sides),
                    DerivedLine::Blank => {}
                }
            }
            let width = equations.iter().map(|[left, _]| left.chars().count()).max().unwrap_or(0);
            context! { declarations, equations, width => width.min(40) }
        });
        let words = section.comment.iter().flat_map(|comment| comment.split('`')).collect_vec();
        context! { words, tables => tables.collect_vec() }
    });
    render("equations.tex", context! { sections => sections.collect_vec() })
}
