//! What we know of foreign functions by their names. A name that is not here gets the cautious treatment.

use crate::model::Type;

fn is_in(list: &str, name: &str) -> bool {
    !name.is_empty() && list.split_ascii_whitespace().any(|it| it == name)
}

/// A member function that is not const, but only gives access.
pub fn gives_access(name: &str) -> bool {
    const NAMES: &str = "begin end rbegin rend cbegin cend before_begin at find data front back top value first last \
        lower_bound upper_bound equal_range target operator* operator-> operator& size empty count contains c_str length";
    name == "operator " || is_in(NAMES, name)
}

/// A member function of a container that leaves the surviving elements as they were.
pub fn resizes(name: &str) -> bool {
    is_in(
        "push_back emplace_back pop_back push_front emplace_front pop_front append operator+= resize reserve shrink_to_fit clear",
        name,
    )
}

/// Any other member function that modifies a standard container.
pub fn mutates(name: &str) -> bool {
    is_in(
        "insert emplace emplace_hint try_emplace insert_or_assign erase assign swap reset push pop fill replace splice merge sort",
        name,
    )
}

/// A standard function that takes a reference only to keep it, or to pass it on.
pub fn keeps_arguments(name: &str) -> bool {
    const NAMES: &str = "forward move_if_noexcept as_const addressof cref get get_if begin end rbegin rend data \
        size ssize empty bind bind_front try_emplace insert insert_or_assign allocate_shared declval format any_cast operator=";
    name.starts_with("make_") && name != "make_heap" || name.starts_with("emplace") || is_in(NAMES, name)
}

/// It passes its arguments to other code, which may or may not write them.
pub fn relays_arguments(name: &str) -> bool {
    is_in("operator() invoke apply visit tie forward_as_tuple ref call_once", name)
}

pub fn makes_inserter(name: &str) -> bool {
    is_in("back_inserter front_inserter inserter", name)
}

pub fn starts_thread(name: &str) -> bool {
    is_in("thread jthread async pthread_create thrd_create", name)
}

/// A standard class that shows the elements of something else, and may allow writes to them.
pub fn is_view(object: &Type) -> bool {
    object.class().filter(|class| class.is_standard).is_some_and(|class| {
        is_in("span subrange", &class.name) || (class.name.ends_with("_view") && class.name != "basic_string_view")
    })
}

/// A class whose objects are shared between threads, or belong to the C library.
pub fn is_never_watched(object: &Type) -> bool {
    const NAMES: &str = "thread jthread future shared_future promise latch barrier counting_semaphore once_flag lock_guard \
        unique_lock shared_lock scoped_lock _IO_FILE coroutine_handle";
    let Some(class) = object.class().filter(|class| class.is_foreign) else { return false };
    let class = class.name.trim_start_matches("__");
    ["atomic", "pthread_", "condition_variable"].iter().any(|it| class.starts_with(it))
        || class.ends_with("mutex")
        || is_in(NAMES, class)
        || class.ends_with("_tag")
}

/// A built-in that needs its arguments just as they are written.
pub fn is_magic(name: &str) -> bool {
    let is_ordinary = |name: &str| name.starts_with("str") || name.ends_with("_overflow") || counts(name) > 0;
    name.strip_prefix("__builtin_")
        .map_or(name.starts_with("__atomic") || name.starts_with("__sync") || name.starts_with("__c11"), |name| {
            !is_ordinary(name)
        })
}

/// How many `size_t` parameters multiply to the number of elements that a function writes.
pub fn counts(name: &str) -> usize {
    const ONE: &str = "memcpy memmove mempcpy memset memccpy bcopy bzero explicit_bzero strncpy stpncpy wmemcpy wmemmove wmemset \
        wcsncpy snprintf vsnprintf swprintf strftime read pread recv recvfrom getrandom readsome sgetn";
    let name = name.trim_start_matches("__builtin_");
    if is_in("fread fread_unlocked qsort qsort_r", name) { 2 } else { usize::from(is_in(ONE, name)) }
}

/// It takes pointers or iterators, and writes through none.
pub fn only_reads(name: &str) -> bool {
    const NAMES: &str = "find find_if find_if_not find_end find_first_of adjacent_find count count_if all_of any_of none_of equal \
        mismatch search search_n accumulate reduce inner_product transform_reduce min_element max_element minmax_element \
        lower_bound upper_bound equal_range binary_search is_sorted is_sorted_until is_heap is_partitioned is_permutation \
        includes lexicographical_compare partition_point distance next prev launder to_address strchr strrchr strstr memchr \
        strpbrk realloc munmap touch";
    is_in(NAMES, name)
}

/// The arguments through which a standard algorithm writes.
#[derive(Clone, Copy)]
pub enum Written {
    Range(usize, usize),
    /// From this argument to the result.
    Forwards(usize),
    /// From the result to this argument.
    Backwards(usize),
    /// A range, and as much again from the third argument.
    Swapped,
    /// What each argument points to.
    Pointees,
}

pub fn algorithm(name: &str, arguments: usize) -> Option<Written> {
    const IN_PLACE: &str = "sort stable_sort reverse fill generate iota replace replace_if remove remove_if unique shuffle \
        random_shuffle partition stable_partition next_permutation prev_permutation make_heap push_heap pop_heap sort_heap \
        for_each shift_left shift_right uninitialized_fill uninitialized_value_construct to_chars";
    const TO_THIRD: &str = "copy copy_if copy_n move partial_sum adjacent_difference inclusive_scan exclusive_scan \
        transform_inclusive_scan transform_exclusive_scan reverse_copy unique_copy remove_copy remove_copy_if replace_copy \
        replace_copy_if uninitialized_copy uninitialized_copy_n uninitialized_move sample";
    Some(match name {
        _ if arguments < 2 => return None,
        _ if is_in(IN_PLACE, name) => Written::Range(0, 1),
        "iter_swap" => Written::Pointees,
        "format_to" => Written::Forwards(0),
        _ if arguments < 3 => return None,
        _ if is_in(TO_THIRD, name) => Written::Forwards(2),
        "rotate" | "partial_sort" | "nth_element" | "inplace_merge" => Written::Range(0, 2),
        "fill_n" | "generate_n" | "for_each_n" | "uninitialized_fill_n" => Written::Forwards(0),
        "copy_backward" | "move_backward" => Written::Backwards(2),
        "swap_ranges" => Written::Swapped,
        _ if arguments < 4 => return None,
        "transform" => Written::Forwards(arguments - 2),
        "rotate_copy" => Written::Forwards(3),
        "partial_sort_copy" => Written::Range(2, 3),
        _ if arguments < 5 => return None,
        "merge" | "set_union" | "set_intersection" | "set_difference" | "set_symmetric_difference" => {
            Written::Forwards(4)
        }
        _ => return None,
    })
}

/// A C function that computes a number, or ends the program, and runs no code of the user's.
pub fn is_pure(name: &str) -> bool {
    const NAMES: &str = "abs labs llabs fabs sqrt cbrt pow exp exp2 log log2 log10 sin cos tan asin acos atan atan2 sinh cosh tanh \
        floor ceil round lround trunc fmod fmin fmax fma hypot copysign isnan isinf isdigit isalpha isalnum isspace toupper \
        tolower rand strlen abort __assert_fail expect unreachable prefetch popcount popcountl popcountll clz clzl clzll ctz ctzl ctzll";
    let name = name.trim_start_matches("__builtin_");
    is_in(NAMES, name) || name.strip_suffix('f').is_some_and(|name| is_in(NAMES, name))
}
