//! The grammar of expressions.

use lra_input::{Error, Result, limits, words};

use super::Value;
use super::tokens::{self, Token};

/// This bounds the depth of a tree such as that of `1 + 1 + 1 + …`.
const TOKENS: usize = 10_000;
const KEYWORDS: [&str; 9] = ["and", "or", "not", "in", "is", "if", "else", "for", "lambda"];
/// From the loosest to the tightest.
const ARITHMETIC: [&[&str]; 4] = [&["|"], &["&"], &["+", "-"], &["*", "/", "//", "%"]];

type Inner<'a> = Box<Expression<'a>>;

pub(crate) enum Expression<'a> {
    Literal(Value),
    Name(&'a str),
    List(Vec<Self>),
    Tuple(Vec<Self>),
    Unary(&'a str, Inner<'a>),
    Binary(Inner<'a>, &'a str, Inner<'a>),
    /// `a < b <= c`.
    Comparison(Inner<'a>, Vec<(&'a str, Self)>),
    Choice {
        condition: Inner<'a>,
        then: Inner<'a>,
        otherwise: Inner<'a>,
    },
    Attribute(Inner<'a>, &'a str),
    Index(Inner<'a>, Inner<'a>),
    /// The start, the end and the step, each of which may be `None`.
    Slice(Inner<'a>, Vec<Self>),
    /// Each argument has its keyword, or an empty one.
    Call(Inner<'a>, Vec<(&'a str, Self)>),
    Comprehension {
        item: Inner<'a>,
        names: Vec<&'a str>,
        source: Inner<'a>,
        filter: Inner<'a>,
    },
}

pub(crate) fn parse(text: &str) -> Result<Expression<'_>> {
    let tokens = tokens::split(text)?;
    if tokens.len() > TOKENS {
        return Err(Error::too_large("tokens in an expression", TOKENS));
    }
    let mut parser = Parser { rest: &tokens, depth: 0 };
    if tokens.is_empty() { Err(parser.unexpected()) } else { parser.sequence("") }
}

struct Parser<'t, 'a> {
    rest: &'t [Token<'a>],
    depth: usize,
}

impl<'a> Parser<'_, 'a> {
    /// Takes the next token if it is one of these words.
    fn take(&mut self, words: &[&str]) -> Option<&'a str> {
        let [Token::Word(word), rest @ ..] = self.rest else { return None };
        words.contains(word).then(|| self.rest = rest).map(|()| *word)
    }

    /// The empty word stands for the end of the text.
    fn eat(&mut self, word: &str) -> bool {
        self.take(&[word]).is_some() || word.is_empty() && self.rest.is_empty()
    }

    fn expect(&mut self, word: &str) -> Result<()> {
        if self.eat(word) { Ok(()) } else { Err(self.unexpected()) }
    }

    fn unexpected(&self) -> Error {
        Error::invalid(match self.rest.first() {
            Some(Token::Word(word)) => format!("unexpected `{}`", words::excerpt(word)),
            Some(Token::Literal(value)) => format!("unexpected {}", words::excerpt(&value.repr())),
            None => "the expression ends too soon".to_owned(),
        })
    }

    fn name(&mut self) -> Result<&'a str> {
        match self.rest {
            [Token::Word(word), rest @ ..] if tokens::is_name(word) && !KEYWORDS.contains(word) => {
                self.rest = rest;
                Ok(word)
            }
            _ => Err(self.unexpected()),
        }
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Result<Expression<'a>>) -> Result<Inner<'a>> {
        if self.depth >= limits::NESTING {
            return Err(Error::too_large("levels of nesting", limits::NESTING));
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result.map(Box::new)
    }

    /// Items between commas, up to `closing`.
    fn sequence(&mut self, closing: &str) -> Result<Expression<'a>> {
        let mut items = Vec::new();
        while !self.eat(closing) {
            let item = self.item()?;
            let is_last = !self.eat(",");
            let is_whole = closing != "]" || matches!(item, (_, true));
            if is_last && items.is_empty() && is_whole {
                return self.expect(closing).map(|()| item.0);
            }
            items.push(item.0);
            if is_last {
                self.expect(closing)?;
                break;
            }
        }
        Ok(if closing == "]" { Expression::List(items) } else { Expression::Tuple(items) })
    }

    /// An expression, and whether a `for` followed it.
    fn item(&mut self) -> Result<(Expression<'a>, bool)> {
        let item = self.nested(Self::choice)?;
        if !self.eat("for") {
            return Ok((*item, false));
        }
        let mut names = vec![self.name()?];
        while self.eat(",") {
            names.push(self.name()?);
        }
        self.expect("in")?;
        let source = self.nested(Self::either)?;
        let always = || Box::new(Expression::Literal(Value::Bool(true)));
        let filter = if self.eat("if") { self.nested(Self::either)? } else { always() };
        Ok((Expression::Comprehension { item, names, source, filter }, true))
    }

    fn choice(&mut self) -> Result<Expression<'a>> {
        let then = self.either()?;
        if !self.eat("if") {
            return Ok(then);
        }
        let condition = self.nested(Self::either)?;
        self.expect("else")?;
        Ok(Expression::Choice {
            condition,
            then: then.into(),
            otherwise: self.nested(Self::choice)?,
        })
    }

    fn chain(
        &mut self,
        operators: &[&str],
        operand: impl Fn(&mut Self) -> Result<Expression<'a>>,
    ) -> Result<Expression<'a>> {
        let mut left = operand(self)?;
        while let Some(operator) = self.take(operators) {
            left = Expression::Binary(left.into(), operator, operand(self)?.into());
        }
        Ok(left)
    }

    fn either(&mut self) -> Result<Expression<'a>> {
        self.chain(&["or"], |this| this.chain(&["and"], Self::comparison))
    }

    fn comparison(&mut self) -> Result<Expression<'a>> {
        if self.eat("not") {
            return Ok(Expression::Unary("not", self.nested(Self::comparison)?));
        }
        let first = self.arithmetic(0)?;
        let mut others = Vec::new();
        while let Some(word) = self.take(&["==", "!=", "<", "<=", ">", ">=", "in", "not", "is"]) {
            let operator = match word {
                "not" => self.expect("in").map(|()| "not in")?,
                "is" if self.eat("not") => "is not",
                _ => word,
            };
            others.push((operator, self.arithmetic(0)?));
        }
        Ok(if others.is_empty() { first } else { Expression::Comparison(first.into(), others) })
    }

    fn arithmetic(&mut self, level: usize) -> Result<Expression<'a>> {
        match ARITHMETIC.get(level) {
            Some(operators) => self.chain(operators, |this| this.arithmetic(level + 1)),
            None => self.signed(),
        }
    }

    fn signed(&mut self) -> Result<Expression<'a>> {
        if let Some(sign) = self.take(&["+", "-"]) {
            return Ok(Expression::Unary(sign, self.nested(Self::signed)?));
        }
        let base = self.suffixed()?;
        Ok(if self.eat("**") {
            Expression::Binary(base.into(), "**", self.nested(Self::signed)?)
        } else {
            base
        })
    }

    fn suffixed(&mut self) -> Result<Expression<'a>> {
        let mut value = self.atom()?;
        while let Some(opening) = self.take(&[".", "(", "["]) {
            value = match opening {
                "." => Expression::Attribute(value.into(), self.name()?),
                "(" => Expression::Call(value.into(), self.arguments()?),
                _ => self.subscript(value.into())?,
            };
        }
        Ok(value)
    }

    fn arguments(&mut self) -> Result<Vec<(&'a str, Expression<'a>)>> {
        let mut arguments = Vec::new();
        while !self.eat(")") {
            let keyword = match self.rest {
                [Token::Word(name), Token::Word("="), rest @ ..] => {
                    self.rest = rest;
                    name
                }
                _ => self.take(&["*", "**"]).unwrap_or_default(),
            };
            arguments.push((keyword, self.item()?.0));
            if !self.eat(",") {
                self.expect(")")?;
                break;
            }
        }
        Ok(arguments)
    }

    fn subscript(&mut self, of: Inner<'a>) -> Result<Expression<'a>> {
        let mut parts = Vec::new();
        while parts.is_empty() || parts.len() < 3 && self.eat(":") {
            parts.push(match self.rest {
                [Token::Word(":" | "]"), ..] => Expression::Literal(Value::None),
                _ => *self.nested(Self::choice)?,
            });
        }
        self.expect("]")?;
        Ok(match <[_; 1]>::try_from(parts) {
            Ok([index]) => Expression::Index(of, index.into()),
            Err(parts) => Expression::Slice(of, parts),
        })
    }

    fn atom(&mut self) -> Result<Expression<'a>> {
        if let [Token::Literal(value), rest @ ..] = self.rest {
            self.rest = rest;
            return Ok(Expression::Literal(value.clone()));
        }
        match self.take(&["(", "["]) {
            Some(opening) => self.sequence(if opening == "(" { ")" } else { "]" }),
            None => self.name().map(Expression::Name),
        }
    }
}
