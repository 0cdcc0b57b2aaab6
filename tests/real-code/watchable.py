"""The rules for what can have a watch. Each function gives the reason why not, or None."""

import re
from collections.abc import Iterator

from clang.cindex import Cursor, CursorKind, TLSKind, Type, TypeKind

from libclang_queries import declared_kind, is_constexpr

CLASSES = (
    CursorKind.CLASS_DECL,
    CursorKind.STRUCT_DECL,
    CursorKind.CLASS_TEMPLATE,
    CursorKind.CLASS_TEMPLATE_PARTIAL_SPECIALIZATION,
)
PARTS = (CursorKind.FIELD_DECL, CursorKind.CXX_BASE_SPECIFIER)
REFERENCES = (TypeKind.LVALUEREFERENCE, TypeKind.RVALUEREFERENCE)
ARRAYS = (TypeKind.CONSTANTARRAY, TypeKind.DEPENDENTSIZEDARRAY)
SYNCHRONIZATION = re.compile(r"std::(atomic|\w*mutex|condition_variable|once_flag)|\b(pthread_\w+|sem)_t\b")
OWNERS_OF_STANDARD_LIBRARY = re.compile(
    r"std::(vector|deque|list|(unordered_)?(multi)?(map|set)|basic_string|function|(unique|shared)_ptr)<.*>"
)


def why_not_variable(variable: Cursor) -> str | None:
    if variable.tls_kind != TLSKind.NONE:
        return "thread-local"
    return why_not_type(variable.type)


def why_not_member(member: Cursor) -> str | None:
    if member.is_bitfield():
        return "bit-field"
    return why_not_type(member.type)


def why_not_type(declared: Type) -> str | None:
    canonical = declared.get_canonical()
    if canonical.kind in REFERENCES:
        return "reference, which may outlive its object"
    if canonical.kind == TypeKind.INCOMPLETEARRAY:
        return "array of unknown size"
    if canonical.is_const_qualified():
        return "const"
    if is_shared_between_threads(declared):
        return "volatile, atomic or a lock"
    return None


def why_not_class(definition: Cursor) -> str | None:
    """A construct gives its class a destructor and hidden state, so the class must bear both already."""
    if declared_kind(definition) == CursorKind.UNION_DECL:
        return "in a union"
    children = list(definition.get_children())
    if any(child.kind == CursorKind.PACKED_ATTR for child in children):
        return "in a packed class"
    if any(is_constexpr_constructor(child) for child in children) or not has_destructor(definition):
        return "in a class that may have to stay literal or trivially copyable"
    return None


def is_shared_between_threads(declared: Type) -> bool:
    canonical = declared.get_canonical()
    if canonical.is_volatile_qualified() or canonical.kind == TypeKind.ATOMIC:
        return True
    if canonical.kind in ARRAYS:
        return is_shared_between_threads(canonical.element_type)
    if canonical.kind == TypeKind.POINTER:
        return False
    if any(
        SYNCHRONIZATION.search(text.partition("<")[0]) for text in (declared.spelling, canonical.spelling)
    ):
        return True
    return any(is_shared_between_threads(part) for part in parts_of(canonical))


def parts_of(canonical: Type) -> Iterator[Type]:
    """The members and bases of a class. libclang shows no bases of an instantiation."""
    if canonical.kind == TypeKind.RECORD:
        yield from (member.type for member in canonical.get_fields())
        children = canonical.get_declaration().get_children()
        yield from (child.type for child in children if child.kind == CursorKind.CXX_BASE_SPECIFIER)


def has_destructor(definition: Cursor) -> bool:
    """Whether its destructor is certainly not trivial, whatever its template arguments are."""
    for child in definition.get_children():
        if child.kind == CursorKind.DESTRUCTOR:
            if child.is_virtual_method() or not (child.is_default_method() or child.is_deleted_method()):
                return not is_constexpr(child)
        elif child.kind in PARTS and type_has_destructor(child.type):
            return True
    return False


def type_has_destructor(declared: Type) -> bool:
    canonical = declared.get_canonical()
    if canonical.kind in ARRAYS:
        return type_has_destructor(canonical.element_type)
    # A dependent type has no members to look at, and its canonical spelling has no namespace.
    if any(OWNERS_OF_STANDARD_LIBRARY.fullmatch(text) for text in (declared.spelling, canonical.spelling)):
        return True
    return canonical.kind == TypeKind.RECORD and has_destructor(canonical.get_declaration())


def is_constexpr_constructor(member: Cursor) -> bool:
    return declared_kind(member) == CursorKind.CONSTRUCTOR and is_constexpr(member)
