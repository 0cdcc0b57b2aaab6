//! Coroutines, and the code that resumes them. The oracle knows nothing of suspension: it is given
//! the stretches of a coroutine and of its caller in the order in which they run.

use super::expressions::ADD;
use super::library::{append, copy};
use super::loops::{BUFFERS, name};
use super::places::{LENGTH, Lvalue, Type};
use super::spellings::spell;
use super::{Code, Generator, Statement, code, fill_in, scoped, sequence, statement};
use crate::model::{Expr, Op, Place};

/// Ways to start the coroutine `$body`, which has the type `$task`.
const LAMBDAS: &[&str] = &[
    "auto script = [&]() -> $task { $body }; auto task = script();",
    "auto script = [&](auto) -> $task { $body }; auto task = script(0);",
];

struct Script {
    /// Declares `task`.
    start: String,
    /// What it does until it is first suspended, and then on each resumption.
    stretches: Vec<Vec<Op>>,
    /// Compilers differ in which operands they evaluate before a suspension. If it matters, the caller only looks on.
    caller_may_write: bool,
}

/// A statement that is suspended in the middle.
struct Suspension {
    text: String,
    before: Vec<Op>,
    after: Vec<Op>,
    caller_may_write: bool,
}

impl Script {
    fn calling(call: &str, setup: Vec<Op>, mut stretches: Vec<Vec<Op>>) -> Self {
        stretches[0].splice(0..0, setup);
        Script { start: format!("auto task = {call};"), stretches, caller_may_write: true }
    }
}

impl Generator {
    pub(super) fn coroutine(&mut self) -> Option<Statement> {
        let input = self.literal(0..5);
        let script = match self.random.u32(0..10) {
            0..3 => self.lambda_script(&input.meaning),
            3 => self.function_script(&input.meaning),
            _ => self.member_script(&input.meaning),
        }?;
        self.drive(script, &input)
    }

    /// Resumes `script` to its end, or now and then destroys it while it is suspended.
    fn drive(&mut self, mut script: Script, input: &Code<Expr>) -> Option<Statement> {
        let suspensions = script.stretches.len() - 1;
        let resumptions = if self.chance(20) { self.random.usize(..suspensions) } else { suspensions };
        let mut statements = vec![code(script.start, script.stretches.remove(0))];
        for (index, stretch) in script.stretches.into_iter().enumerate() {
            statements.push(self.call_of_show());
            if script.caller_may_write && self.chance(40) {
                statements.push(self.several(1, Self::simple)?);
            }
            if index == resumptions {
                break;
            }
            statements.push(code(format!("task.resume({});", input.text), stretch));
        }
        let Code { text, meaning } = sequence(statements);
        statement(format!("{{ {text} }}"), scoped(meaning))
    }

    fn function_script(&mut self, input: &Expr) -> Option<Script> {
        let value = self.literal(0..5);
        if self.random.bool() {
            let (target, place) = (self.lvalue(&[Type::Int, Type::Long])?, self.fresh_name("place"));
            let stretches = [value.meaning, input.clone()].map(|it| vec![Op::Assign(name(&place), it)]);
            let call = format!("assign_twice({}, {})", target.text, value.text);
            // An element of a container may be gone when the coroutine is resumed.
            let script = Script::calling(&call, vec![Op::Refer(place, target.place)], stretches.into());
            return Some(Script { caller_may_write: target.is_fixed, ..script });
        }
        let (buffer, items) = (self.fixed_lvalue(BUFFERS)?.data(), self.fresh_name("items"));
        let store = |k| vec![Op::Assign(name(&items).read().pointee(Expr::int(k)), value.meaning.clone())];
        let stretches = [vec![vec![]], (0..LENGTH).map(store).collect(), vec![vec![]]].concat();
        let call = format!("fill_slowly({}, {})", buffer.text, value.text);
        Some(Script::calling(&call, vec![Op::Declare(items, buffer.meaning)], stretches))
    }

    /// A suspended coroutine is not running, so each stretch is like a call of its own.
    fn member_script(&mut self, input: &Expr) -> Option<Script> {
        let (object, value) = (self.lvalue(&[Type::Record, Type::Node])?, self.literal(0..5));
        let [first, second, array] = [0, 1, 2].map(|index| Place::This.part(index));
        let set = |member: &Place| Op::Assign(member.clone(), value.meaning.clone());
        let receive = |member: &Place| Op::Assign(member.clone(), input.clone());
        let increment = |member: &Place| member.update(ADD.1, Expr::int(1));
        let (function, stretches) = match self.random.u32(0..5) {
            _ if object.kind == Type::Node => {
                ("drip", vec![vec![set(&first)], vec![], vec![receive(&second), increment(&first)]])
            }
            0 => ("fail_later", vec![vec![], vec![set(&second)]]),
            1 => {
                let stores = (0..LENGTH).map(|k| vec![set(&array.part(k))]).collect();
                ("trickle", [vec![vec![]], stores, vec![vec![]]].concat())
            }
            // Its last stretch has a `co_await` that does not suspend.
            _ => {
                let [early, late] = [set(&first), receive(&first)].map(|write| vec![write, increment(&second)]);
                ("glide", vec![early, vec![], late])
            }
        };
        let this = self.fresh_name("this");
        let stretches = stretches.into_iter().map(|ops| vec![Op::Inside(name(&this), ops)]).collect();
        let call = object.dot(&format!("{function}({})", value.text));
        Some(Script::calling(&call, vec![Op::Refer(this, object.place)], stretches))
    }

    /// Any statements, among them constructs that last across suspensions, with a local in the coroutine's frame.
    fn lambda_script(&mut self, input: &Expr) -> Option<Script> {
        let (variables, subjects) = (self.variables.len(), self.subjects.len());
        let local = Lvalue::named(&self.fresh_name("in_frame"), Type::Int);
        self.variables.push(local.clone());
        self.subjects.push(local.clone());
        let script = self.lambda_script_with(&local, input);
        self.variables.truncate(variables);
        self.subjects.truncate(subjects);
        script
    }

    fn lambda_script_with(&mut self, local: &Lvalue, input: &Expr) -> Option<Script> {
        let is_lazy = self.chance(30);
        let mut opening =
            vec![code(format!("int {} = 0;", local.text), vec![Op::Declare(local.text.clone(), Expr::int(0))])];
        for _ in 0..self.random.usize(0..3) {
            opening.extend(self.construct());
        }
        opening.extend(self.simple());
        let Code { text: mut body, meaning: mut stretch } = sequence(opening);
        let mut stretches = if is_lazy { vec![vec![]] } else { vec![] };
        let mut caller_may_write = true;
        for _ in 0..self.random.usize(1..3) {
            let suspension = self.suspension(input)?;
            let next = match self.random.u32(0..4) {
                0 => self.write_number(local),
                1 => self.any_loop(),
                _ => self.simple(),
            };
            let next = next.unwrap_or_else(|| self.note(local.read()));
            body += &format!(" {} {}", suspension.text, next.text);
            stretches.push([stretch, suspension.before].concat());
            stretch = [suspension.after, next.meaning].concat();
            caller_may_write &= suspension.caller_may_write;
        }
        let report = self.note(local.read());
        stretches.push([stretch, report.meaning].concat());
        let task = if is_lazy { "LazyTask" } else { "Task" };
        let start = fill_in(self.pick(LAMBDAS), &[("$task", task), ("$body", &format!("{body} {}", report.text))]);
        Some(Script { start, stretches, caller_may_write })
    }

    fn suspension(&mut self, input: &Expr) -> Option<Suspension> {
        let is_direct = self.random.bool();
        let mut target = if is_direct { self.variable(&[Type::Int]) } else { self.lvalue(&[Type::Int]) }?;
        let (place, input) = (target.place.clone(), input.clone());
        let (pattern, before, after, caller_may_write) = match self.random.u32(0..10) {
            0 => ("co_await Pause{};", vec![], vec![], true),
            1 => ("co_yield ++$tight;", vec![place.update(ADD.1, Expr::int(1))], vec![], true),
            2 => ("$place += $value;", vec![], vec![place.update(ADD.1, input)], false),
            // An argument may be evaluated before the suspension, where finding a place may insert or throw.
            3 | 4 if !is_direct => {
                ("{ const int given = $value; assign($place, given); }", vec![], vec![Op::Assign(place, input)], false)
            }
            3 => ("assign($place, $value);", vec![], vec![Op::Assign(place, input)], is_direct),
            4 => (
                "std::exchange($place, $value);",
                vec![],
                vec![Op::Overwrite(vec![place], vec![input], copy)],
                is_direct,
            ),
            5 => {
                target = self.variable(&[Type::Vector])?;
                let push_back = Op::Reshape(vec![target.place.clone()], vec![input], append);
                ("$place.push_back($value);", vec![], vec![push_back], true)
            }
            _ => ("$place = $value;", vec![], vec![Op::Assign(place, input)], is_direct),
        };
        Some(Suspension { text: spell(pattern, &target, "co_await Input{}"), before, after, caller_may_write })
    }
}
