//! Gives an expression its value.

use lra_input::{Error, Result, ensure, words};

use super::Expander;
use super::scope::Property;
use crate::python::syntax::{self, Expression};
use crate::python::{Arguments, ScopeId, Value, functions, methods, operators};

impl Expander<'_> {
    pub(super) fn evaluate(&mut self, text: &str, scope: ScopeId) -> Result<Value> {
        self.spend(text.len())?;
        let result = syntax::parse(text).and_then(|expression| self.value(&expression, scope));
        // The innermost expression is the one at fault.
        result.map_err(|error| match error.cause().starts_with("in `${") {
            true => error,
            false => error.within(format_args!("in `${{{}}}`", words::excerpt(text))),
        })
    }

    fn value(&mut self, expression: &Expression, scope: ScopeId) -> Result<Value> {
        let value = self.nested(|this| this.compute(expression, scope))?;
        self.spend(value.size()?).map(|()| value)
    }

    fn values(&mut self, expressions: &[Expression], scope: ScopeId) -> Result<Vec<Value>> {
        expressions.iter().map(|expression| self.value(expression, scope)).collect()
    }

    fn compute(&mut self, expression: &Expression, scope: ScopeId) -> Result<Value> {
        match expression {
            Expression::Literal(value) => Ok(value.clone()),
            Expression::Name(name) => self.name(name, scope),
            Expression::List(items) => self.values(items, scope).map(Value::from_iter),
            Expression::Tuple(items) => Ok(Value::Tuple(self.values(items, scope)?.into())),
            Expression::Unary(operator, operand) => {
                operators::unary(operator, &self.value(operand, scope)?)
            }
            Expression::Binary(left, operator, right) => {
                match (self.value(left, scope)?, *operator) {
                    (left, "and" | "or") if left.is_true() == (*operator == "or") => Ok(left),
                    (_, "and" | "or") => self.value(right, scope),
                    (left, _) => operators::binary(&left, operator, &self.value(right, scope)?),
                }
            }
            Expression::Comparison(first, others) => {
                let mut left = self.value(first, scope)?;
                for (operator, right) in others {
                    let right = self.value(right, scope)?;
                    if !operators::holds(&left, operator, &right)? {
                        return Ok(Value::Bool(false));
                    }
                    left = right;
                }
                Ok(Value::Bool(true))
            }
            Expression::Choice { condition, then, otherwise } => {
                let chosen = if self.value(condition, scope)?.is_true() { then } else { otherwise };
                self.value(chosen, scope)
            }
            Expression::Attribute(of, name) => {
                let of = self.value(of, scope)?;
                self.attribute(&of, name)
            }
            Expression::Index(of, index) => {
                match (self.value(of, scope)?, self.value(index, scope)?) {
                    (of @ Value::Namespace(_), Value::Text(name)) => self.attribute(&of, &name),
                    (of, index) => operators::index(&of, &index),
                }
            }
            Expression::Slice(of, parts) => {
                operators::slice(&self.value(of, scope)?, &self.values(parts, scope)?)
            }
            Expression::Call(function, arguments) => self.invoke(function, arguments, scope),
            Expression::Comprehension { item, names, source, filter } => {
                let inner = self.new_scope(scope, false);
                let mut results = Vec::new();
                for value in self.value(source, scope)?.items()? {
                    self.spend(10)?;
                    self.unpack(names, value, inner)?;
                    if self.value(filter, inner)?.is_true() {
                        results.push(self.value(item, inner)?);
                    }
                }
                Ok(results.into_iter().collect())
            }
        }
    }

    fn unpack(&mut self, names: &[&str], value: Value, scope: ScopeId) -> Result<()> {
        let values = if names.len() == 1 { vec![value] } else { value.items()? };
        ensure!(
            values.len() == names.len(),
            "{} values do not fit {} names",
            values.len(),
            names.len()
        );
        let named = names
            .iter()
            .zip(values)
            .map(|(name, v)| (name.to_string(), Property::Known(v, self.defaults)));
        let named: Vec<_> = named.collect();
        self.scope(scope).properties.extend(named);
        Ok(())
    }

    fn name(&mut self, name: &str, scope: ScopeId) -> Result<Value> {
        let value = self.property(name, scope)?.or_else(|| functions::global(name));
        value.ok_or_else(|| self.unknown("property", name, scope, |scope| &scope.properties))
    }

    fn attribute(&mut self, of: &Value, name: &str) -> Result<Value> {
        match of {
            Value::Namespace(scope) => self.name(name, *scope),
            Value::Dict(_) => operators::index(of, &name.into()),
            Value::Builtin(module @ ("math" | "python" | "xacro")) => {
                let missing = || Error::unsupported(format!("`{module}.{name}` is not supported"));
                functions::global(name).ok_or_else(missing)
            }
            _ => Err(of.is_not(&format!("something that has a `{name}`"))),
        }
    }

    fn invoke(
        &mut self,
        function: &Expression,
        arguments: &[(&str, Expression)],
        scope: ScopeId,
    ) -> Result<Value> {
        let function = match function {
            Expression::Attribute(of, name) => match self.value(of, scope)? {
                of @ (Value::Builtin(_) | Value::Namespace(_)) => self.attribute(&of, name)?,
                of => {
                    let result = methods::call(&of, name, self.arguments(arguments, scope)?)?;
                    // A method may have made its object hold itself.
                    return of.size().map(|_| result);
                }
            },
            _ => self.value(function, scope)?,
        };
        let arguments = self.arguments(arguments, scope)?;
        self.apply(&function, arguments)
    }

    fn arguments(&mut self, arguments: &[(&str, Expression)], scope: ScopeId) -> Result<Arguments> {
        let (mut by_position, mut by_keyword) = Arguments::default();
        for (keyword, expression) in arguments {
            let value = self.value(expression, scope)?;
            match *keyword {
                "" => by_position.push(value),
                "*" => by_position.extend(value.items()?),
                "**" => by_keyword.extend(methods::entries(&value)?),
                keyword => by_keyword.push((keyword.into(), value)),
            }
        }
        Ok((by_position, by_keyword))
    }
}
