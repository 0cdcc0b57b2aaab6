//! The real runtime, driven as generated code drives it.

use crate::operations::{Construct, Event, Form, Operand, Operation, Outcome, POINTERS, Style, VARIABLES};
use crate::sys::*;
use std::cell::{Cell, RefCell};
use std::ptr::null;
use std::rc::Rc;

#[derive(Default)]
struct Memory {
    values: [Cell<i32>; VARIABLES],
    pointers: [Cell<Option<std::ptr::NonNull<i32>>>; POINTERS],
    events: RefCell<Vec<Event>>,
    /// The variable of the write that is under way.
    written: Cell<Option<usize>>,
}

/// An instance's `self`. Its operands are the first l-values, and their pointers follow.
#[repr(C)]
struct Instance {
    callback: model_callback,
    construct: Construct,
    operands: Vec<Operand>,
    memory: Rc<Memory>,
    site: hcpp_site,
    tables: (Vec<hcpp_lvalue>, Vec<hcpp_redefinition>),
}

#[derive(Default)]
pub struct Runtime {
    memory: Rc<Memory>,
    instances: Vec<(u32, Box<Instance>)>,
    owned: Vec<(u32, Box<Instance>)>,
}

const INT: u32 = 2 | hcpp_signed as u32;
const POINTER: u32 = 3 | hcpp_address as u32;

struct Evaluation<'a> {
    instance: &'a Instance,
    node: *mut hcpp_node,
    phase: hcpp_phase,
}

impl Evaluation<'_> {
    fn of(node: *mut hcpp_node, phase: hcpp_phase) -> Self {
        // SAFETY: the runtime hands back the `self` that we gave it, and we keep that until the instance ends.
        Self { instance: unsafe { &*(*node).self_.cast() }, node, phase }
    }

    fn edge(&self, lvalue: usize) -> (hcpp_edge, *mut hcpp_cell) {
        // SAFETY: a node's edges follow it, and each names a cell in the arena.
        unsafe {
            let edge = *self.node.add(1).cast::<hcpp_edge>().add(lvalue);
            (edge, model_arena().add(edge.cell as usize).cast())
        }
    }

    fn join<T>(&self, lvalue: usize, address: *mut T, shape: u32) -> bool {
        // SAFETY: the storage outlives the instance.
        unsafe { hcpp_bind(self.node, lvalue as u32, address.cast(), shape, null(), self.phase) }
    }

    /// The variable that an operand names. None if the evaluation must stop.
    fn reach(&self, lvalue: usize) -> Option<usize> {
        let memory = &self.instance.memory;
        let address = match self.instance.operands[lvalue] {
            Operand::Variable(variable) => return Some(variable),
            Operand::Pointee(pointer) => memory.pointers[pointer].get()?.as_ptr(),
        };
        let (edge, cell) = self.edge(lvalue);
        // SAFETY: see `edge`. bindgen does not know that a cell is aligned to four.
        let cell = unsafe { cell.read_unaligned() };
        let bound_to = u64::from(cell.address_high) << 32 | u64::from(cell.address_low);
        let is_bound = bound_to == address as u64 && edge.state < hcpp_parked;
        memory
            .values
            .iter()
            .position(|it| it.as_ptr() == address)
            .filter(|_| is_bound || self.join(lvalue, address, INT))
    }

    fn inputs(&self, first: usize) -> Option<[i32; 2]> {
        let value = |lvalue: usize| Some(self.instance.memory.values[self.reach(lvalue)?].get());
        Some([value(first)?, value(first + 1)?])
    }

    fn follow(&self, sources: [Operand; 2]) -> Option<[i32; 2]> {
        let [Operand::Variable(first), Operand::Variable(second)] = sources else {
            unreachable!("only variables are followed")
        };
        let ([first, second, other], mut inputs) =
            ([first, second, 0].map(|it| self.instance.memory.values[it].as_ptr()), [0; 2]);
        // SAFETY: the variables outlive the instance.
        unsafe { model_follow(self.node, self.phase, first, second, other, inputs.as_mut_ptr()) }.then_some(inputs)
    }

    fn send_back(&self) -> Option<()> {
        let values = &self.instance.memory.values;
        let (view, model) = (&values[self.reach(0)?], &values[self.reach(1)?]);
        model.set(view.get());
        // SAFETY: the variable is live.
        assert!(!unsafe { model_wrote(model.as_ptr().cast(), 4) });
        Some(())
    }

    fn bind(&self) {
        let Instance { operands, memory, construct, tables, .. } = self.instance;
        if self.phase == hcpp_returning {
            return self.send_back().unwrap_or_default();
        }
        if self.phase == hcpp_probing {
            return self.run().map_or((), drop);
        }
        for (lvalue, operand) in operands.iter().enumerate() {
            match *operand {
                Operand::Variable(variable) if self.phase == hcpp_starting => {
                    self.join(lvalue, memory.values[variable].as_ptr(), INT);
                }
                Operand::Pointee(pointer) if self.phase == hcpp_starting => {
                    let edge = tables.1.iter().find(|edge| usize::from(edge.to) == lvalue).unwrap();
                    self.join(edge.from.into(), memory.pointers[pointer].as_ptr(), POINTER);
                }
                _ => {}
            }
            if self.phase == hcpp_binding
                || (lvalue == 0 && !matches!(construct.form, Form::Precondition(_) | Form::Listener(_)))
            {
                self.reach(lvalue);
            }
        }
    }

    /// The value that decides whether it throws. None if it does nothing.
    fn run(&self) -> Option<i32> {
        let Instance { construct: Construct { id, form, throws_at }, ref memory, .. } = *self.instance;
        let log = |event| memory.events.borrow_mut().push(event);
        match form {
            Form::Constraint { sources, style, .. } => {
                let target = self.reach(0)?;
                let inputs = if style == Style::Followed { self.follow(sources)? } else { self.inputs(1)? };
                log(Event::Applied { id, target, inputs });
                let value = style.formula(inputs);
                if value != throws_at {
                    (memory.values[target].replace(value) != value).then_some(())?;
                    // SAFETY: see `edge`.
                    unsafe { (&raw mut (*self.edge(0).1).shadow).write_unaligned(value as _) };
                }
                Some(value)
            }
            Form::Monitor(_) => {
                let target = self.reach(0)?;
                let value = memory.values[target].get();
                log(if memory.written.get() == Some(target) {
                    Event::Written { id, value }
                } else {
                    Event::Changed { id, target, value }
                });
                Some(value)
            }
            Form::Precondition(_) => {
                let inputs = self.inputs(0).filter(|[a, b]| a != b)?;
                log(Event::Held { id, inputs });
                Some(inputs[0])
            }
            Form::Listener(_) => {
                let (now, mut previous) = (memory.values[self.reach(0)?].get(), 0);
                // SAFETY: the node has one memory.
                unsafe { model_changed(self.node, self.phase, now, &raw mut previous) }.then_some(())?;
                log(Event::Held { id, inputs: [previous, now] });
                Some(previous)
            }
        }
    }
}

extern "C" fn bind(node: *mut hcpp_node, phase: hcpp_phase) {
    Evaluation::of(node, phase).bind();
}

/// The model's constraints log each evaluation, so none only computes.
extern "C" fn decline(_: *mut hcpp_node, _: *mut std::ffi::c_char) -> u32 {
    hcpp_declined
}

extern "C" fn run(node: *mut hcpp_node, phase: hcpp_phase) -> model_result {
    let evaluation = Evaluation::of(node, phase);
    match evaluation.run() {
        None => model_idle,
        Some(value) if value == evaluation.instance.construct.throws_at => model_throws,
        Some(_) => model_acted,
    }
}

fn new_instance(construct: Construct, memory: Rc<Memory>) -> Box<Instance> {
    let (kind, operands) = match construct.form {
        Form::Constraint { target, style: Style::Followed, .. } => (hcpp_constraint, vec![target]),
        Form::Constraint { target, sources: [a, b], .. } => (hcpp_constraint, vec![target, a, b]),
        Form::Listener(operand) => (hcpp_precondition, vec![operand]),
        Form::Monitor(operand) => (hcpp_monitor, vec![operand]),
        Form::Precondition(operands) => (hcpp_precondition, operands.to_vec()),
    };
    let (flags, slot_count) = match construct.form {
        Form::Constraint { style: Style::Followed, .. } => (hcpp_follows, 1),
        Form::Constraint { style: Style::Link, .. } => (hcpp_two_way, 1),
        Form::Listener(_) => (0, 2),
        _ => (0, 0),
    };
    let lvalue = |flags| hcpp_lvalue { text: c"operand".as_ptr(), flags, wrapping: 0 };
    let (mut lvalues, mut redefinitions) = (vec![lvalue(0); operands.len()], Vec::new());
    for (to, _) in operands.iter().enumerate().filter(|(_, it)| matches!(it, Operand::Pointee(_))) {
        lvalues[to].flags = hcpp_indirect;
        redefinitions.push(hcpp_redefinition { from: lvalues.len() as u16, to: to as u16, through: true });
        lvalues.push(lvalue(hcpp_redefiner));
    }
    let site = hcpp_site {
        run: Some(model_run),
        compute: Some(decline),
        bind: Some(bind),
        lvalues: lvalues.as_ptr(),
        redefinitions: redefinitions.as_ptr(),
        lvalue_count: lvalues.len() as u16,
        redefinition_count: redefinitions.len() as u16,
        kind,
        has_conditional: slot_count != 0 && flags != hcpp_two_way,
        has_exceptions: true,
        only_computes: false,
        class_name: std::ptr::null(),
        line: 1,
        file: c"model".as_ptr(),
        text: c"construct".as_ptr(),
        flags,
        slot_count,
    };
    Box::new(Instance {
        callback: model_callback { run: Some(run) },
        construct,
        operands,
        memory,
        site,
        tables: (lvalues, redefinitions),
    })
}

impl Runtime {
    pub fn apply(&mut self, operation: Operation) -> Outcome {
        let memory = &self.memory;
        // SAFETY: each address is of live memory, and each instance is ended once, before it is dropped.
        let threw = unsafe {
            match operation {
                Operation::Install(construct) => {
                    let (instance, mut handle) = (new_instance(construct, memory.clone()), 0);
                    let threw = model_start(
                        &raw const instance.site,
                        (&raw const *instance).cast_mut().cast(),
                        &raw mut handle,
                    );
                    self.instances.extend((!threw).then_some((handle, instance)));
                    threw
                }
                Operation::InstallOwned(construct) => {
                    let outcome = self.apply(Operation::Install(construct));
                    self.owned.extend(self.instances.pop().inspect(|(handle, _)| model_keep(*handle)));
                    return outcome;
                }
                Operation::ClearOwner => {
                    model_clear();
                    self.owned.clear();
                    false
                }
                Operation::Remove(id) => {
                    let position = self.instances.iter().position(|(_, it)| it.construct.id == id).unwrap();
                    let (handle, _instance) = self.instances.remove(position);
                    model_end(handle)
                }
                Operation::Write(variable, value) => {
                    memory.values[variable].set(value);
                    memory.written.set(Some(variable));
                    model_wrote(memory.values[variable].as_ptr().cast(), 4)
                }
                Operation::Point(pointer, to) => {
                    memory.pointers[pointer].set(to.and_then(|it| std::ptr::NonNull::new(memory.values[it].as_ptr())));
                    model_wrote(memory.pointers[pointer].as_ptr().cast(), 8)
                }
            }
        };
        memory.written.set(None);
        Outcome { values: memory.values.each_ref().map(Cell::get), events: memory.events.take(), threw, undoing: 0 }
    }
}

impl Drop for Runtime {
    fn drop(&mut self) {
        self.apply(Operation::ClearOwner);
        while let Some((_, instance)) = self.instances.last() {
            self.apply(Operation::Remove(instance.construct.id));
        }
    }
}
