//! The terminal listing. Constructs start with `file:line:`, so that editors can jump to them.

use super::graph::kind_name;
use super::printable;
use crate::outline::{Construct, Lvalue, Outline};
use std::fmt::{Display, Formatter, Result};

pub struct Listing<'a> {
    pub outline: &'a Outline,
    pub title: &'a str,
}

impl Display for Listing<'_> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        if self.outline.constructs.is_empty() {
            return writeln!(f, "{}: no constructs", printable(self.title));
        }
        for construct in &self.outline.constructs {
            self.construct(f, construct)?;
        }
        self.redefinitions(f)
    }
}

impl Listing<'_> {
    fn construct(&self, f: &mut Formatter, construct: &Construct) -> Result {
        writeln!(
            f,
            "{}:{}: {}{}: {}",
            printable(&construct.location.file.to_string_lossy()),
            construct.location.line,
            kind_name(construct.kind),
            within(&construct.scope),
            printable(&construct.text)
        )?;
        for &source in &construct.sources {
            writeln!(f, "    watches {}", typed(&self.outline.lvalues[source]))?;
        }
        construct.follows.iter().try_for_each(|name| writeln!(f, "    follows {}", printable(name)))?;
        construct.remembers.iter().try_for_each(|text| writeln!(f, "    remembers {}", printable(text)))?;
        if let Some(target) = construct.target {
            writeln!(f, "    assigns {}", typed(&self.outline.lvalues[target]))?;
        }
        if let Some(model) = construct.model {
            writeln!(f, "    assigns back {}", typed(&self.outline.lvalues[model]))?;
        }
        construct.owner.iter().try_for_each(|owner| writeln!(f, "    lasts with {}", printable(owner)))
    }

    fn redefinitions(&self, f: &mut Formatter) -> Result {
        let lvalues = &self.outline.lvalues;
        if lvalues
            .iter()
            .any(|lvalue| !lvalue.redefined_by.is_empty() || !lvalue.part_of.is_empty() || lvalue.instance_of.is_some())
        {
            writeln!(f)?;
        }
        for outer in lvalues {
            for &inner in &outer.redefined_by {
                writeln!(
                    f,
                    "{} redefines {}{}",
                    printable(&lvalues[inner].text),
                    printable(&outer.text),
                    within(&outer.scope)
                )?;
            }
            let (text, scope) = (printable(&outer.text), within(&outer.scope));
            for &whole in &outer.part_of {
                writeln!(f, "{text} is part of {}{scope}", printable(&lvalues[whole].text))?;
            }
            if let Some(member) = outer.instance_of {
                writeln!(f, "{text}{scope} is one {}", printable(&lvalues[member].qualified()))?;
            }
        }
        Ok(())
    }
}

fn typed(lvalue: &Lvalue) -> String {
    printable(&format!("{} ({})", lvalue.text, lvalue.type_name))
}

fn within(scope: &str) -> String {
    match scope {
        "" => String::new(),
        _ => format!(" in {}", printable(scope)),
    }
}
