//! A construct as it is written: the spans of its parts.

use super::Scope;
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Constraint {
        value: Span,
        guard: Option<Span>,
    },
    Monitor {
        statement: Span,
    },
    Precondition {
        statement: Span,
    },
    /// Already reported. It is left out of the parse, so that the rest of the file is checked.
    Malformed,
}

/// A construct as it is written.
#[derive(Clone, Debug)]
pub struct Written {
    pub form: Form,
    /// With its attributes.
    pub span: Span,
    /// The target, the monitored l-value, or the condition.
    pub left: Span,
    pub operator: Span,
    pub scope: Scope,
    /// The braces around it, if any.
    pub enclosing: Option<Span>,
    /// The outermost class or function body around it.
    pub outermost: Option<Span>,
    pub is_two_way: bool,
    /// The argument of `[[hcpp::owner]]`.
    pub owner: Option<Span>,
}

impl Written {
    pub fn statement(&self) -> Option<Span> {
        match self.form {
            Form::Monitor { statement } | Form::Precondition { statement } => Some(statement),
            _ => None,
        }
    }

    pub fn last_part(&self) -> Span {
        match self.form {
            Form::Constraint { value, guard } => guard.unwrap_or(value),
            _ => self.statement().unwrap_or(self.span),
        }
    }

    /// The left side and the expressions.
    pub fn expressions(&self) -> Span {
        Span::new(self.left.start, self.head().end)
    }

    /// All but the statement.
    pub fn head(&self) -> Span {
        Span::new(self.span.start, if self.statement().is_some() { self.operator.end } else { self.last_part().end })
    }
}
