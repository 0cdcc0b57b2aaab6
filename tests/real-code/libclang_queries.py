"""Questions that libclang answers, but for which its Python bindings have no method."""

import ctypes
import re

from clang.cindex import Cursor, CursorKind, _CXString, conf, register_function

TERSE_OUTPUT = 17  # CXPrintingPolicy_TerseOutput, which omits the body.

for prototype in (
    ("clang_getCursorPrintingPolicy", [Cursor], ctypes.c_void_p),
    ("clang_PrintingPolicy_setProperty", [ctypes.c_void_p, ctypes.c_int, ctypes.c_uint], None),
    ("clang_PrintingPolicy_dispose", [ctypes.c_void_p], None),
    ("clang_getCursorPrettyPrinted", [Cursor, ctypes.c_void_p], _CXString, _CXString.from_result),
):
    register_function(conf.lib, prototype, ignore_errors=False)


def is_constexpr(function: Cursor) -> bool:
    # Printed, not read from the source, where libraries spell it by macros.
    policy = conf.lib.clang_getCursorPrintingPolicy(function)
    conf.lib.clang_PrintingPolicy_setProperty(policy, TERSE_OUTPUT, 1)
    declaration = conf.lib.clang_getCursorPrettyPrinted(function, policy)
    conf.lib.clang_PrintingPolicy_dispose(policy)
    return re.search(r"\bconst(expr|eval)\b", declaration) is not None


def declared_kind(declaration: Cursor) -> CursorKind:
    """For a template, the kind of its instantiations."""
    kind = CursorKind.from_id(conf.lib.clang_getTemplateCursorKind(declaration))
    return declaration.kind if kind == CursorKind.NO_DECL_FOUND else kind
