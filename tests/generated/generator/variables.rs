//! Declarations: a random choice of globals, the class `Node`, and the locals of blocks.

use super::places::{LENGTH, Lvalue, NODE_MEMBERS, RECORD_MEMBERS, Type};
use super::templates::{STATIC_COUNT, STATIC_ITEMS};
use super::{Code, Generator, code};
use crate::model::{Expr, Op, Place, Value};

/// Groups of globals. A program has about half of them, so that its statements meet its constructs.
const GLOBALS: &[&[(&str, Type)]] = {
    use Type::*;
    &[
        &[("a0", Ints), ("a1", Ints), ("row", Row)],
        &[("a2", Ints)],
        &[("wide", Longs)],
        &[("grid", Grid)],
        &[("p0", Pointer), ("p1", Pointer), ("pp", PointerPointer)],
        &[("p2", Pointer)],
        &[("r0", Record), ("r1", Record), ("pr", RecordPointer), ("field", Field)],
        &[("records", Records)],
        &[("heap", Heap), ("owner", Owner)],
        &[("v0", Vector), ("v1", Vector)],
        &[("pool", Pool), ("view", Row)],
        &[("crowd", Crowd)],
        &[("s0", Text), ("s1", Text)],
        &[("table", Map)],
        &[(STATIC_COUNT, Int), (STATIC_ITEMS, Vector)],
    ]
};

/// C++'s spelling of a type, with `@` for the declared name.
fn declarator(kind: Type) -> &'static str {
    use Type::*;
    match kind {
        Int => "int @",
        Long => "long @",
        Char => "char @",
        Ints => "int @[4]",
        Longs => "long @[4]",
        Grid => "int @[2][4]",
        Pointer | Row => "int* @",
        PointerPointer => "int** @",
        Field => "int Record::*@",
        Record => "Record @",
        Records => "Record @[2]",
        RecordPointer | Heap => "Record* @",
        Owner => "std::unique_ptr<Record> @",
        Node => "Node @",
        NodePointer => "Node* @",
        Vector | Pool => "std::vector<int> @",
        Crowd => "std::vector<Record> @",
        Text => "std::string @",
        Map => "std::map<int, int> @",
    }
}

fn braced(items: Vec<Code<Value>>) -> Code<Value> {
    let parts = items.into_iter().map(|item| (item.text, item.meaning));
    let (texts, values): (Vec<String>, Vec<Value>) = parts.unzip();
    code(format!("{{{}}}", texts.join(", ")), Value::list(values))
}

impl Generator {
    pub(super) fn declare_globals(&mut self, with_nodes: bool) {
        let record = self.pick(&["PlainRecord", "DependentRecord<int>"]);
        self.line(&format!("using Record = {record};"));
        self.line("struct Shared { static int count; static std::vector<int> items; };");
        for index in 0..self.random.usize(3..7) {
            self.declare(&format!("x{index}"), Type::Int);
        }
        let has_node_class = self.chance(50);
        if has_node_class {
            self.define_node_class();
        }
        let density = self.pick(&[20, 35, 60]);
        for group in GLOBALS {
            if self.chance(density) {
                group.iter().for_each(|&(name, kind)| self.declare(name, kind));
            }
        }
        if has_node_class && with_nodes {
            ["n0", "n1", "n2"].iter().for_each(|name| self.declare(name, Type::Node));
            self.declare("pn", Type::NodePointer);
        }
        self.global_count = self.variables.len();
        self.define_show();
    }

    fn define_node_class(&mut self) {
        let is_template = self.chance(40);
        let (head, class, int) =
            if is_template { ("template <class T> ", "BasicNode", "T") } else { ("", "Node", "int") };
        self.line(&format!("{head}struct {class} {{"));
        self.depth += 1;
        self.line(&format!("{int} in, bias, out, last;"));
        self.line(&format!("{class}* next;"));
        self.line("long total() const { return (in + 2 * bias + 3 * out + 4 * last) % 97; }");
        self.line("void feed(int value) { in = value; ++bias; }");
        if self.is_cpp20 {
            self.line("Task drip(int value) { in = value; co_await Pause{}; bias = co_await Input{}; ++in; }");
        }
        let member = |(index, &(name, kind)): (usize, &(&str, Type))| Lvalue {
            place: Place::This.part(index as i64),
            ..Lvalue::named(name, kind)
        };
        let members: Vec<Lvalue> = NODE_MEMBERS.iter().enumerate().map(member).collect();
        for construct in self.class_constructs(&members) {
            self.line(&construct.text);
            self.node_constructs.push(construct.meaning.into());
        }
        self.depth -= 1;
        self.line("};");
        if is_template {
            self.line("using Node = BasicNode<int>;");
        }
        self.line("void put(const Node& n) { for (int m : {n.in, n.bias, n.out, n.last, int(!!n.next)}) ::put(m); }");
    }

    fn define_show(&mut self) {
        use Type::*;
        let unprintable = [Pointer, PointerPointer, Row, Field, RecordPointer, Heap, Owner, NodePointer];
        let shown = self.variables.iter().filter(|it| !unprintable.contains(&it.kind));
        self.shown = shown.map(|variable| variable.text.clone()).collect();
        let puts: String = self.shown.iter().map(|name| format!("PUT({name}); ")).collect();
        self.line(&format!(
            r#"void show(int step) {{ using ::put; std::printf("step %d", step); {puts}std::puts(""); }}"#
        ));
    }

    pub(super) fn declare_local(&mut self) {
        use Type::*;
        let name = self.fresh_name("local");
        let kind = self.pick(&[Int, Int, Int, Ints, Ints, Longs, Record, Pointer, Row, Pool, Vector, Node]);
        if kind == Node && self.node_constructs.is_empty() {
            return;
        }
        match self.fixed_lvalue(&[kind]) {
            // Only C++20 lets a lambda capture a structured binding.
            Some(original) if kind == Record && self.is_cpp20 && self.chance(40) => self.declare_bindings(&original),
            Some(original) if matches!(kind, Int | Ints | Record | Pool) && self.chance(30) => {
                let text = format!("auto& {name} = {};", original.text);
                if self.commit(code(text, vec![Op::Refer(name.clone(), original.place)])).is_some() {
                    self.variables.push(Lvalue::named(&name, kind));
                }
            }
            _ => self.declare(&name, kind),
        }
    }

    fn declare_bindings(&mut self, record: &Lvalue) {
        let names = RECORD_MEMBERS.map(|_| self.fresh_name("binding"));
        let refer = |(index, name): (usize, &String)| Op::Refer(name.clone(), record.member(index).place);
        let text = format!("auto& [{}] = {};", names.join(", "), record.text);
        if self.commit(code(text, names.iter().enumerate().map(refer).collect())).is_some() {
            let bindings = names.iter().zip(RECORD_MEMBERS).map(|(name, (_, kind))| Lvalue::named(name, kind));
            self.variables.extend(bindings);
        }
    }

    /// Prints the variables from `first` on, which `show` cannot see.
    pub(super) fn observe_locals(&mut self, first: usize) {
        use Type::*;
        for local in self.variables.clone().split_off(first) {
            let text = match local.kind {
                Pointer | Row => continue,
                Node => local.dot("total()"),
                _ => format!("digest({})", local.text),
            };
            let note = self.note(code(text, Expr::Measure(Value::digest, local.place)));
            self.commit(note);
        }
    }

    fn declare(&mut self, name: &str, kind: Type) {
        let variable = Lvalue::named(name, kind);
        let value = self.initializer(kind);
        let text = format!("{} = {};", declarator(kind).replace('@', name), value.text);
        let mut meaning = vec![Op::Declare(name.to_owned(), value.meaning)];
        if kind == Type::Node {
            let start = |it| Op::Start(Clone::clone(it), Some(variable.place.clone()));
            meaning.extend(self.node_constructs.iter().map(start));
        }
        if self.commit(code(text, meaning)).is_some() {
            self.variables.push(variable);
        }
    }

    fn initializer(&mut self, kind: Type) -> Code<Expr> {
        use Type::*;
        let given = match kind {
            Pointer | PointerPointer | Row | RecordPointer | NodePointer => self.address(kind),
            Node | Record if self.chance(40) => self.variable(&[kind]).map(|it| it.read()),
            _ => None,
        };
        given.unwrap_or_else(|| {
            let value = self.value(kind);
            code(value.text, Expr::Constant(value.meaning))
        })
    }

    /// A random constant of type `kind`.
    pub(super) fn value(&mut self, kind: Type) -> Code<Value> {
        use Type::*;
        let length = self.random.i64(0..=LENGTH);
        let mut list = |kinds: &[Type]| braced(kinds.iter().map(|&it| self.value(it)).collect());
        match kind {
            Ints | Longs | Pool => list(&[Int; LENGTH as usize]),
            Grid => list(&[Ints; 2]),
            Record => list(&[Int, Int, Ints]),
            Records => list(&[Record; 2]),
            Crowd => list(&[Record; LENGTH as usize]),
            Node => list(&NODE_MEMBERS.map(|(_, kind)| kind)),
            Vector => list(&vec![Int; length as usize]),
            Int | Long | Char => {
                let n = self.random.i64(0..5);
                code(n.to_string(), Value::Int(n))
            }
            Field => {
                let (name, index) = self.pick(&[("a", 0), ("b", 1)]);
                code(format!("&Record::{name}"), Value::Int(index))
            }
            Text => {
                let text: String = (0..length).map(|_| self.random.char('a'..='h')).collect();
                let letters = text.bytes().map(|letter| Value::Int(letter.into()));
                code(format!("{text:?}"), Value::list(letters))
            }
            Map => {
                let entry = |key| (key, self.random.i64(0..5));
                let entries: Vec<(i64, i64)> = (0..length).map(entry).collect();
                let texts: Vec<String> = entries.iter().map(|(k, v)| format!("{{{k}, {v}}}")).collect();
                let parts = entries.into_iter().map(|(key, n)| (key, Value::Int(n)));
                code(format!("{{{}}}", texts.join(", ")), Value::Parts(parts.collect()))
            }
            Pointer | PointerPointer | Row | RecordPointer | Heap | Owner | NodePointer => {
                code("nullptr", Value::Pointer(None))
            }
        }
    }
}
