//! Lists the expressions that the runtime will be told to watch: the l-values of constructs, and the reads of
//! followed functions.

use crate::follow::{self, Depth, ReadForm};
use crate::graph::{Graph, Lvalue, SmartType, Term};
use crate::text::Span;

/// What is watched of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aspect {
    Whole,
    /// Likewise, and a link assigns to it, or from it, where no expression shows that.
    Linked,
    /// Only what decides where its elements are.
    Structure,
    /// The object that it leads to by `->`.
    Pointee,
    /// `*this`.
    OwnObject,
    /// What the references refer to that this lambda captures by copy.
    Captures,
    /// The member that this call of a getter returns.
    Gotten,
}

#[derive(Clone, Copy, Debug)]
pub struct Involved {
    pub span: Span,
    pub aspect: Aspect,
}

pub fn find(graphs: &[Graph], followed: &follow::Plan) -> Vec<Involved> {
    let lvalues = graphs.iter().flat_map(|graph| graph.lvalues.iter().map(move |it| (graph, it)));
    let is_needed = |(graph, lvalue): &(&Graph, &Lvalue)| match lvalue.smart_type {
        SmartType::Presence => false,
        SmartType::Object => graph.compared_getters.is_empty(),
        _ => true,
    };
    let getters = graphs.iter().flat_map(|graph| &graph.compared_getters);
    let gotten = getters.map(|&span| Involved { span, aspect: Aspect::Gotten });
    let named = lvalues.filter(is_needed).map(|(graph, lvalue)| {
        let aspect = match *lvalue.term {
            Term::OwnObject => Aspect::OwnObject,
            Term::Pointee(_) => Aspect::Pointee,
            _ if lvalue.smart_type == SmartType::Structure => Aspect::Structure,
            _ if graph.written.is_two_way => Aspect::Linked,
            _ => Aspect::Whole,
        };
        Involved { span: lvalue.span, aspect }
    });
    let read = followed.reads.iter().filter_map(|read| {
        let aspect = match &read.form {
            ReadForm::Itself(Depth::Structure) | ReadForm::Range(Depth::Structure) => Aspect::Structure,
            ReadForm::Itself(_) | ReadForm::Range(_) | ReadForm::Declared => Aspect::Whole,
            ReadForm::Through => Aspect::Pointee,
            ReadForm::Beside(object) if object == "*this" => Aspect::OwnObject,
            ReadForm::Beside(_) => Aspect::Captures,
            ReadForm::Own(_) | ReadForm::TemplateName => return None,
        };
        Some(Involved { span: read.span, aspect })
    });
    named.chain(gotten).chain(read).collect()
}
