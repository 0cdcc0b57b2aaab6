"""The libraries, and those of their own tests and examples that the oracles build.

Each library has a different program for each standard: that costs no more than one program thrice.
Where all three are mostly the same costly test runner, two have the watch oracle.
"""

from debian import BinaryPackages, SourcePackage
from model import Framework, Library, Program

CLANG = "clang++-19"
BOTH = ("differential", "watch")
DIFFERENTIAL = ("differential",)


def files(pattern: str, names: str) -> tuple[str, ...]:
    return tuple(pattern.format(name) for name in names.split())


FOREIGN_GOOGLETEST = Framework(
    SourcePackage("googletest"),
    ("googletest/include", "googlemock/include", "googletest", "googlemock"),
    ("googletest/src/gtest-all.cc", "googlemock/src/gmock-all.cc", "googletest/src/gtest_main.cc"),
)
NO_TIMES = ("--gtest_print_time=0",)
PATH_OF_GTEST_MAIN = r"(?<=Running main\(\) from ).*"


def googletest() -> list[Program]:
    library = Library(
        "googletest",
        SourcePackage("googletest"),
        own_code=("googletest/include", "googletest/src"),
        flags=("-Igoogletest/include", "-Igoogletest"),
        arguments=NO_TIMES,
    )
    runner = files("googletest/src/{}.cc", "gtest-all gtest_main")
    sample = "googletest/samples/sample{}.cc"
    basic = (runner, files(sample, "1 2 4 1_unittest 2_unittest 3_unittest 4_unittest"))
    typed = (runner + files(sample, "6_unittest"),)
    listener = (runner[:1] + files(sample, "9_unittest"),)
    return [
        Program(library, "samples-1-to-4", 17, basic),
        Program(library, "typed", 20, typed),
        Program(library, "listener", 23, listener, oracles=DIFFERENTIAL),
    ]


def fmt() -> list[Program]:
    library = Library(
        "fmt",
        SourcePackage("fmtlib"),
        own_code=("include/fmt", "src"),
        flags=("-Iinclude",),
        framework=FOREIGN_GOOGLETEST,
        arguments=NO_TIMES,
        unstable_output=PATH_OF_GTEST_MAIN,
    )

    def test(name: str) -> tuple[tuple[str, ...], ...]:
        return (("src/format.cc",), (f"test/{name}-test.cc",))

    return [
        Program(library, "args", 17, test("args")),
        Program(library, "ranges", 20, test("ranges")),
        Program(library, "scan", 23, test("scan")),
    ]


def nlohmann_json() -> list[Program]:
    origin = SourcePackage("nlohmann-json3")
    library = Library(
        "nlohmann-json",
        origin,
        own_code=("include/nlohmann",),
        flags=("-Iinclude",),
        framework=Framework(origin, ("tests/thirdparty/doctest",), ("tests/src/unit.cpp",)),
    )
    test = "tests/src/unit-{}.cpp"
    return [
        Program(library, "merge-patch", 17, (files(test, "merge_patch"),)),
        Program(library, "algorithms", 20, (files(test, "algorithms ordered_map"),)),
        Program(library, "serialization", 23, (files(test, "serialization"),)),
        Program(library, "algorithms", 17, (files(test, "algorithms"),), CLANG, quick=BOTH),
    ]


def doctest() -> list[Program]:
    library = Library(
        "doctest",
        SourcePackage("doctest"),
        own_code=("doctest/doctest.h",),
        flags=("-I.",),
        unstable_output=r"0x[0-9a-f]{8,}",
    )

    def examples(names: str) -> tuple[tuple[str, ...], ...]:
        example = "examples/all_features/{}.cpp"
        return (
            files(example, "main asserts_used_outside_of_tests"),
            *((file,) for file in files(example, names)),
        )

    # These examples show how failures are reported, and so end with status 1.
    return [
        Program(library, "subcases", 17, examples("subcases logging"), status=1),
        Program(library, "assertions", 20, examples("assertion_macros"), status=1),
        Program(library, "templates", 23, examples("templated_test_cases stringification"), status=1),
        Program(library, "subcases", 23, examples("subcases"), CLANG, status=1, quick=BOTH),
    ]


def catch2() -> list[Program]:
    library = Library(
        "catch2",
        SourcePackage("catch2"),
        own_code=("single_include",),
        flags=("-Isingle_include",),
        arguments=("--success",),
    )

    def examples(names: str) -> tuple[tuple[str, ...], ...]:
        return (files("examples/{}.cpp", f"000-CatchMain {names}"),)

    return [
        Program(library, "sections", 17, examples("100-Fix-Section 110-Fix-ClassFixture")),
        Program(library, "scenarios", 20, examples("120-Bdd-ScenarioGivenWhenThen")),
        Program(
            library,
            "generators",
            23,
            examples("301-Gen-MapTypeConversion 302-Gen-Table"),
            oracles=DIFFERENTIAL,
        ),
    ]


def range_v3() -> list[Program]:
    library = Library("range-v3", SourcePackage("range-v3"), own_code=("include",), flags=("-Iinclude",))

    def test(name: str) -> tuple[tuple[str, ...], ...]:
        return ((f"test/{name}.cpp",),)

    return [
        Program(library, "nth-element", 17, test("algorithm/nth_element"), optimization="-O2", quick=BOTH),
        Program(library, "shared-view", 20, test("experimental/view/shared")),
        Program(library, "any-view", 23, test("view/any_view")),
        Program(library, "inplace-merge", 20, test("algorithm/inplace_merge"), CLANG, "-O2"),
    ]


def asio() -> list[Program]:
    library = Library(
        "asio",
        BinaryPackages(("libboost1.81-dev", "libboost1.81-doc")),
        own_code=("usr/include/boost/asio",),
        flags=("-Iusr/include",),
    )
    example = "usr/share/doc/libboost1.81-doc/examples/libs/asio/example/{}.cpp"
    # Its other examples of coroutines are servers, which listen on every interface.
    coroutines = (files(example.format("cpp20/type_erasure/{}"), "sleep stdin_line_reader main"),)
    lines = "".join(f"line {number}\n" for number in range(10))
    return [
        Program(library, "priority-scheduler", 17, (files(example, "cpp14/executors/priority_scheduler"),)),
        Program(library, "coroutines", 20, coroutines, stdin=lines, quick=DIFFERENTIAL),
        Program(library, "deferred", 23, (files(example, "cpp14/deferred/deferred_7"),)),
        Program(library, "coroutines", 23, coroutines, CLANG, stdin=lines),
    ]


def eigen() -> list[Program]:
    library = Library("eigen", SourcePackage("eigen3"), own_code=("Eigen",), flags=("-I.",))

    def example(name: str) -> tuple[tuple[str, ...], ...]:
        return ((f"doc/examples/{name}.cpp",),)

    return [
        Program(library, "lu", 17, example("Tutorial_PartialLU_solve")),
        Program(library, "blocks", 20, example("Tutorial_BlockOperations_corner"), optimization="-O2"),
        Program(library, "products", 23, example("Tutorial_ArrayClass_interop_matrix")),
        Program(library, "blocks", 17, example("Tutorial_BlockOperations_colrow"), CLANG, "-O2"),
    ]


def abseil() -> list[Program]:
    library = Library(
        "abseil",
        SourcePackage("abseil"),
        own_code=("absl",),
        flags=("-I.",),
        framework=FOREIGN_GOOGLETEST,
        arguments=NO_TIMES,
        unstable_output=PATH_OF_GTEST_MAIN,
    )
    base = files("absl/base/internal/{}.cc", "raw_logging throw_delegate")
    string = "absl/strings/{}.cc"
    strings = (
        base + files(string, "ascii escaping internal/escaping internal/utf8 internal/ostringstream"),
        files(string, "charconv internal/charconv_parse internal/charconv_bigint internal/memutil"),
        files(string, "numbers match str_cat") + ("absl/numeric/int128.cc",),
        files(string, "escaping_test internal/ostringstream_test"),
    )
    return [
        Program(library, "strings", 17, strings),
        Program(library, "algorithms", 20, (base + ("absl/algorithm/container_test.cc",),)),
        Program(library, "memory", 23, (("absl/memory/memory_test.cc", "absl/cleanup/cleanup_test.cc"),)),
    ]


PROGRAMS = [
    program
    for programs_of in (googletest, fmt, nlohmann_json, doctest, catch2, range_v3, asio, eigen, abseil)
    for program in programs_of()
]
