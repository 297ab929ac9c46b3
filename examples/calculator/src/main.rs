//! A calculator with variables.

use std::collections::HashMap;

use peg_core::{LineColumn, ParseOptions, Parser, View};

use crate::calc::*;

mod calc {
    include!(concat!(env!("OUT_DIR"), "/calc.rs"));
}

#[derive(Default)]
struct Calculator<'t> {
    variables: HashMap<&'t str, f64>,
}

impl<'t> ExprEvaluator<'t> for Calculator<'t> {
    type Output = Result<f64, Variable<'t>>;

    fn sum(&mut self, sum: Sum<'t>) -> Self::Output {
        let (left, right) = (self.evaluate_expr(sum.left())?, self.evaluate_expr(sum.right())?);
        Ok(if sum.alternative() == 0 { left + right } else { left - right })
    }

    fn product(&mut self, product: Product<'t>) -> Self::Output {
        let (left, right) = (self.evaluate_expr(product.left())?, self.evaluate_expr(product.right())?);
        Ok(if product.alternative() == 0 { left * right } else { left / right })
    }

    fn negation(&mut self, negation: Negation<'t>) -> Self::Output {
        Ok(-self.evaluate_expr(negation.expr())?)
    }

    fn variable(&mut self, variable: Variable<'t>) -> Self::Output {
        self.variables.get(variable.name().text()).copied().ok_or(variable)
    }

    fn number(&mut self, number: Number<'t>) -> Self::Output {
        Ok(number.text().parse().expect("the grammar allows only numbers"))
    }
}

impl<'t> Calculator<'t> {
    fn run(&mut self, statement: Statement<'t>) -> Result<(), Variable<'t>> {
        match statement {
            Statement::Assign(assign) => {
                let value = self.evaluate_expr(assign.expr())?;
                self.variables.insert(assign.name().text(), value);
            }
            Statement::Print(print) => {
                for expr in print.exprs() {
                    println!("{}", self.evaluate_expr(expr)?);
                }
            }
        }
        Ok(())
    }
}

fn main() {
    let text = std::env::args().nth(1).unwrap_or_default();
    let (tree, errors) = Parser::new(&grammar()).recover(&text, ParseOptions::new());
    errors.iter().for_each(|error| println!("{error}"));
    let mut calculator = Calculator::default();
    for statement in Program::cast(tree.root()).into_iter().flat_map(Program::statements) {
        if let Err(unknown) = calculator.run(statement) {
            let (place, name) = (LineColumn::of(&text, unknown.node().span().start), unknown.name().text());
            println!("{place}: `{name}` has no value");
        }
    }
}
