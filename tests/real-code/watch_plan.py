"""Finds the globals, statics and members of a program with libclang, and plans a monitor for each."""

import functools
import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from clang.cindex import Cursor, CursorKind, Diagnostic, Index, StorageClass

from building import flags_of, inputs_of
from model import Program
from processes import Failure, excerpt
from watchable import CLASSES, why_not_class, why_not_member, why_not_variable

NAMESPACES = (CursorKind.TRANSLATION_UNIT, CursorKind.NAMESPACE, CursorKind.LINKAGE_SPEC)
TEMPLATES = (
    CursorKind.CLASS_TEMPLATE,
    CursorKind.CLASS_TEMPLATE_PARTIAL_SPECIALIZATION,
    CursorKind.FUNCTION_TEMPLATE,
)
WORTH_A_VISIT = re.compile(rb"\b(static|struct|class)\b")
QUALIFIER_AT_END = re.compile(rb"(\w+::)+$")
BY_MACRO = "declared by a macro"


@dataclass(frozen=True, order=True)
class Insertion:
    file: Path
    offset: int
    text: str


@dataclass
class Plan:
    insertions: set[Insertion] = field(default_factory=set)
    # By place and name, since each translation unit sees a header's declarations again.
    watched: dict[tuple[Path, int, str], str] = field(default_factory=dict)
    left_out: dict[tuple[Path, int, str], str] = field(default_factory=dict)

    def summary(self) -> str:
        kinds = ", ".join(f"{count} {kind}" for kind, count in Counter(self.watched.values()).most_common())
        return f"{len(self.watched)} watches ({kinds}), {len(self.left_out)} left out"


def plan_watches(program: Program, sources: Path, files: set[Path]) -> Plan:
    """`files` are the tracked ones, by absolute path."""
    planner = Planner(sources, files)
    for unit in program.units:
        arguments = [f"-working-directory={sources}", "-w", *flags_of(program), *inputs_of(unit)]
        parsed = Index.create().parse(None, arguments)
        if errors := [str(found) for found in parsed.diagnostics if found.severity >= Diagnostic.Error]:
            raise Failure(f"libclang cannot parse {unit[-1]}:\n{excerpt(errors)}")
        planner.visit_children(parsed.cursor)
    return planner.plan


def monitor(name: str) -> str:
    return f" {name} :=: ::count_reaction();"


def lasting_monitor(name: str) -> str:
    """A monitor in a block ends with the block. One in a static object lasts as the watched static does."""
    holder = f"struct Holder_{name} {{ decltype({name})& static_{name};{monitor(f'static_{name}')} }}"
    return f" static {holder} holder_{name}{{{name}}};"


class Planner:
    def __init__(self, sources: Path, files: set[Path]) -> None:
        self.plan = Plan()
        self.texts = {file: file.read_bytes() for file in files}
        self.resolve = functools.cache(lambda name: (sources / name).resolve())

    def file_of(self, cursor: Cursor) -> Path:
        file = cursor.location.file
        return self.resolve(file.name) if file else Path()

    def visit_children(self, parent: Cursor, in_block: bool = False) -> None:
        for child in parent.get_children():
            if (text := self.texts.get(self.file_of(child))) is None:
                continue
            if child.kind == CursorKind.VAR_DECL:
                self.visit_variable(child, parent, in_block)
            elif child.kind in (*CLASSES, CursorKind.UNION_DECL) and child.is_definition():
                self.visit_class(child)
            start, end = child.extent.start.offset, child.extent.end.offset
            # Walking every expression from Python would take longer than compiling it.
            if child.kind in (*NAMESPACES, *CLASSES) or WORTH_A_VISIT.search(text, start, end):
                self.visit_children(child, in_block=parent.kind == CursorKind.COMPOUND_STMT)

    def visit_class(self, definition: Cursor) -> None:
        members = [child for child in definition.get_children() if child.kind == CursorKind.FIELD_DECL]
        if not members:
            return
        file, brace = self.file_of(definition), definition.extent.end.offset - 1
        if self.texts[file][brace : brace + 1] != b"}":
            for_all: str | None = BY_MACRO
        elif definition.is_anonymous():
            for_all = "in a class without a name"
        else:
            for_all = why_not_class(definition)
        for member in members:
            if self.admit(member, "members", why_not_member(member) or for_all):
                self.plan.insertions.add(Insertion(file, brace, monitor(member.spelling)))

    def visit_variable(self, variable: Cursor, parent: Cursor, in_block: bool) -> None:
        name = variable.spelling
        if not variable.is_definition():
            return
        if variable.semantic_parent.kind in CLASSES:
            self.visit_class_static(variable)
        elif parent.kind in NAMESPACES:
            self.visit_global(variable)
        elif variable.storage_class == StorageClass.STATIC:
            reason = self.why_not(variable) or (None if in_block else "not directly in a block")
            if self.admit(variable, "local statics", reason):
                self.insert_after(variable, lasting_monitor(name))

    def visit_global(self, variable: Cursor) -> None:
        if not self.admit(variable, "globals", why_not_variable(variable)):
            return
        if self.is_spelled_out(variable):
            self.insert_after(variable, monitor(self.qualifier_of(variable) + variable.spelling))
        else:
            # The macro that declares it may open and close namespaces too.
            file = self.file_of(variable)
            self.plan.insertions.add(
                Insertion(file, len(self.texts[file]), f"\n{monitor(full_name(variable))}\n")
            )

    def visit_class_static(self, definition: Cursor) -> None:
        name, declaration = definition.spelling, definition.canonical
        reason = self.why_not(definition) or self.why_not(declaration)
        if not reason and is_in_template(definition):
            reason = "static of a template, whose watch nothing would instantiate"
        if not self.admit(definition, "class statics", reason):
            return
        # A member starts the monitor, since the static may be private, and does so after its initialization.
        starter = f" static bool watch_{name}() {{{lasting_monitor(name)} return true; }}"
        started = f"watching_{name} = watch_{name}();"
        if declaration == definition:
            self.insert_after(declaration, f"{starter} static inline bool {started}")
        else:
            self.insert_after(declaration, f"{starter} static bool watching_{name};")
            self.insert_after(definition, f" bool {self.qualifier_of(definition)}{started}")

    def why_not(self, variable: Cursor) -> str | None:
        return why_not_variable(variable) or (None if self.is_spelled_out(variable) else BY_MACRO)

    def is_spelled_out(self, variable: Cursor) -> bool:
        text = self.texts.get(self.file_of(variable), b"")
        return text.startswith(variable.spelling.encode(), variable.location.offset)

    def admit(self, declaration: Cursor, kind: str, reason_not_to: str | None) -> bool:
        key = (self.file_of(declaration), declaration.location.line, declaration.spelling)
        if reason_not_to:
            self.plan.left_out[key] = reason_not_to
        else:
            self.plan.watched[key] = kind
        return not reason_not_to

    def qualifier_of(self, variable: Cursor) -> str:
        before_name = self.texts[self.file_of(variable)][
            variable.extent.start.offset : variable.location.offset
        ]
        match = QUALIFIER_AT_END.search(before_name)
        return match[0].decode() if match else ""

    def insert_after(self, variable: Cursor, text: str) -> None:
        file = self.file_of(variable)
        semicolon = self.texts[file].index(b";", variable.extent.end.offset)
        self.plan.insertions.add(Insertion(file, semicolon + 1, text))


def full_name(declaration: Cursor) -> str:
    if declaration.kind == CursorKind.TRANSLATION_UNIT:
        return ""
    outer = full_name(declaration.semantic_parent)
    return f"{outer}::{declaration.spelling}" if declaration.spelling else outer


def is_in_template(declaration: Cursor) -> bool:
    parent = declaration.semantic_parent
    if parent is None:
        return False
    return parent.kind in TEMPLATES or parent.type.get_num_template_arguments() > 0 or is_in_template(parent)
