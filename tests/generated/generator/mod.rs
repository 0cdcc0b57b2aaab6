//! Writes a random hybrid program. Each piece of C++ is made together with its meaning, and is kept
//! only if the oracle can say what it does.

mod constructs;
mod coroutines;
mod elements;
mod expressions;
mod hot;
mod library;
mod loops;
mod models;
mod places;
mod spellings;
mod templates;
mod variables;
mod writes;

use crate::model::{Construct, Expr, Op};
use crate::oracle::Oracle;
use crate::transcript::Transcript;
use fastrand::Rng;
pub use hot::HOT_ROUNDS;
use places::Lvalue;
use std::rc::Rc;

const STEPS: usize = 40;
const ATTEMPTS: usize = 40;
const DEEPEST_BLOCK: usize = 3;

pub struct Program {
    pub seed: u32,
    /// A namespace `program_SEED` with a function `run`.
    pub source: String,
    pub expected: Transcript,
}

/// A piece of C++ and what it means.
#[derive(Clone)]
struct Code<T> {
    text: String,
    meaning: T,
}

type Statement = Code<Vec<Op>>;

/// Gives `None` if the program lacks a variable that this kind of statement needs.
type Maker = fn(&mut Generator) -> Option<Statement>;

fn code<T>(text: impl Into<String>, meaning: T) -> Code<T> {
    Code { text: text.into(), meaning }
}

fn statement(text: impl Into<String>, meaning: impl Into<Vec<Op>>) -> Option<Statement> {
    Some(code(text, meaning.into()))
}

/// Replaces each placeholder in `pattern` by its text.
fn fill_in(pattern: &str, texts: &[(&str, &str)]) -> String {
    texts.iter().fold(pattern.to_owned(), |filled, (placeholder, text)| filled.replace(placeholder, text))
}

fn scoped(ops: Vec<Op>) -> Vec<Op> {
    [vec![Op::Enter], ops, vec![Op::Leave]].concat()
}

fn sequence(statements: Vec<Statement>) -> Statement {
    let parts = statements.into_iter().map(|it| (it.text, it.meaning));
    let (texts, meanings): (Vec<String>, Vec<Vec<Op>>) = parts.unzip();
    code(texts.join(" "), meanings.concat())
}

/// Such a program starts every construct in a block. Linked only with its like, it begins in a
/// process where nothing is watched, which is when loops can take their fastest form.
pub fn has_only_block_constructs(seed: u32) -> bool {
    seed % 3 == 2
}

/// Such a program has coroutines. The others are C++17.
pub fn is_cpp20(seed: u32) -> bool {
    seed % 2 == 1
}

pub fn generate(seed: u32) -> Program {
    let mut random = Rng::with_seed(seed.into());
    loop {
        let generator = Generator { random: random.fork(), is_cpp20: is_cpp20(seed), ..Generator::default() };
        if let Some(program) = generator.program(seed) {
            return program;
        }
    }
}

#[derive(Default)]
struct Generator {
    random: Rng,
    is_cpp20: bool,
    /// Has run everything in `source`.
    oracle: Oracle,
    source: String,
    depth: usize,
    /// The globals come first.
    variables: Vec<Lvalue>,
    global_count: usize,
    /// The counters of the enclosing loops, which statements may read but not write.
    counters: Vec<Code<Expr>>,
    /// L-values in scope that constructs have been put on.
    subjects: Vec<Lvalue>,
    node_constructs: Vec<Rc<Construct>>,
    shown: Rc<[String]>,
    steps: usize,
    serial: usize,
}

impl Generator {
    fn program(mut self, seed: u32) -> Option<Program> {
        self.commit(code(format!("namespace program_{seed} {{"), vec![Op::Enter]))?;
        self.line(&format!(
            r#"void note(int tag, long n) {{ if (is_chosen({seed})) std::printf("note %d %ld\n", tag, n); }}"#
        ));
        let block_only = has_only_block_constructs(seed);
        self.declare_globals(!block_only);
        if !block_only {
            for _ in 0..self.random.usize(3..22) {
                self.attempt(Self::construct);
            }
        }
        // When another program is chosen, this one ends without having run.
        self.oracle.clone().run(&[Op::Leave]).ok()?;

        self.commit(code("void run() {", vec![Op::Enter]))?;
        self.depth = 1;
        self.line("hcpp::Owner keeper;");
        self.show();
        while self.steps < STEPS {
            self.step(if block_only { 25 } else { 10 });
        }
        self.clear_owner()?;
        self.close_block()?;
        self.commit(code("}", vec![Op::Leave]))?;
        Some(Program { seed, source: self.source, expected: self.oracle.transcript })
    }

    fn step(&mut self, percent_blocks: u32) {
        if self.depth < DEEPEST_BLOCK && self.chance(percent_blocks) {
            self.block();
        } else if self.chance(3) {
            self.clear_owner();
        } else {
            // A random statement seldom meets a construct, so most must show that they do.
            let must_react = self.chance(70);
            let maker: Maker = match self.is_cpp20 && self.chance(20) {
                true => Self::coroutine,
                false => self.pick(&[Self::simple, Self::simple, Self::compound, Self::any_loop, Self::hot_loop]),
            };
            let reacted = must_react && self.attempt_where(maker, true).is_some();
            if !reacted {
                self.attempt(maker);
            }
        }
        self.show();
    }

    fn block(&mut self) {
        let before = (self.oracle.clone(), self.source.len(), self.steps);
        let (variables, subjects, depth) = (self.variables.len(), self.subjects.len(), self.depth);
        self.commit(code("{", vec![Op::Enter]));
        self.depth += 1;
        for _ in 0..self.random.usize(0..4) {
            self.declare_local();
        }
        for _ in 0..self.random.usize(0..5) {
            self.attempt(Self::construct);
        }
        for _ in 0..self.random.usize(2..8) {
            self.step(15);
        }
        self.observe_locals(variables);
        if self.close_block().is_none() {
            self.source.truncate(before.1);
            (self.oracle, self.steps) = (before.0, before.2);
        }
        self.variables.truncate(variables);
        self.subjects.truncate(subjects);
        self.depth = depth;
    }

    fn close_block(&mut self) -> Option<()> {
        for pointer in self.pointers() {
            if self.oracle.would_dangle(&pointer.place) {
                let reset = Op::Assign(pointer.place, Expr::NULL);
                self.commit(code(format!("{} = nullptr;", pointer.text), vec![reset]))?;
            }
        }
        self.depth -= 1;
        self.commit(code("}", vec![Op::Leave]))
    }

    fn show(&mut self) {
        self.commit(self.call_of_show());
        self.steps += 1;
    }

    fn call_of_show(&self) -> Statement {
        code(format!("show({});", self.steps), vec![Op::Show(self.steps, self.shown.clone())])
    }

    /// One statement with no statement inside it.
    fn simple(&mut self) -> Option<Statement> {
        let maker: Maker = match self.random.u32(0..20) {
            0..10 => Self::write,
            10..13 => Self::write_part,
            13 => Self::write_by_template_argument,
            _ => Self::library_call,
        };
        maker(self)
    }

    fn compound(&mut self) -> Option<Statement> {
        let count = self.random.usize(2..4);
        let Code { text, meaning } = self.several(count, Self::simple)?;
        match self.random.u32(0..5) {
            0 | 1 => statement(format!("hcpp::batch([&] {{ {text} }});"), [Op::Batch(meaning)]),
            2 => statement(
                format!("try {{ hcpp::batch([&] {{ {text} throw 0; }}); }} catch (int) {{}}"),
                [Op::Batch(meaning)],
            ),
            3 => statement(format!("[&] {{ {text} }}();"), meaning),
            _ => {
                let test = self.condition();
                statement(format!("if ({}) {{ {text} }}", test.text), [Op::If(test.meaning, meaning)])
            }
        }
    }

    fn several(&mut self, count: usize, maker: Maker) -> Option<Statement> {
        let one = |_| (0..ATTEMPTS).find_map(|_| maker(self));
        (0..count).map(one).collect::<Option<_>>().map(sequence)
    }

    fn attempt(&mut self, maker: Maker) -> Option<()> {
        self.attempt_where(maker, false)
    }

    fn attempt_where(&mut self, maker: Maker, must_react: bool) -> Option<()> {
        (0..ATTEMPTS).find_map(|_| {
            let candidate = maker(self)?;
            self.commit_where(candidate, must_react)
        })
    }

    fn commit(&mut self, statement: Statement) -> Option<()> {
        self.commit_where(statement, false)
    }

    fn commit_where(&mut self, statement: Statement, must_react: bool) -> Option<()> {
        let mut trial = self.oracle.clone();
        trial.run(&statement.meaning).ok()?;
        if must_react && trial.reactions == self.oracle.reactions {
            return None;
        }
        self.oracle = trial;
        self.line(&statement.text);
        Some(())
    }

    fn line(&mut self, text: &str) {
        self.source += &format!("{}{text}\n", "    ".repeat(self.depth));
    }

    fn fresh_number(&mut self) -> usize {
        self.serial += 1;
        self.serial
    }

    fn fresh_name(&mut self, stem: &str) -> String {
        format!("{stem}_{}", self.fresh_number())
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(0..100) < percent
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }
}
