//! What hcpp knows of the standard and C libraries. Each table is read only for a declaration that
//! is known to be of that library, and what no table has gets the cautious treatment.

use crate::model::{Function, Origin, Type};

fn is_in(list: &str, name: &str) -> bool {
    !name.is_empty() && list.split_ascii_whitespace().any(|it| it == name)
}

/// What a member function does to its object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    /// It is const, or only gives access.
    Gives,
    /// Likewise, unless it inserts.
    Finds,
    /// It leaves the surviving elements as they were.
    Resizes,
    Changes,
}

/// For a member function of the standard library.
pub fn access(method: &Function) -> Access {
    const ACCESSORS: &str = "begin end rbegin rend before_begin at find data front back top value error first last \
        lower_bound upper_bound equal_range target operator* operator-> operator& operator[] size empty base get_deleter \
        key mapped native_handle";
    const RESIZERS: &str = "push_back emplace_back pop_back push_front emplace_front pop_front append operator+= resize \
        reserve shrink_to_fit clear";
    let class = method.class.as_ref().map_or("", |it| &it.name);
    match method.name.as_str() {
        _ if method.is_const => Access::Gives,
        "operator[]" if class.ends_with("map") || class == "_Map_base" => Access::Finds,
        name if name == "operator " || is_in(ACCESSORS, name) => Access::Gives,
        name if is_in(RESIZERS, name) => Access::Resizes,
        "push" | "pop" | "emplace" if is_in("queue stack", class) => Access::Resizes,
        _ => Access::Changes,
    }
}

/// What a function does with its arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Treatment {
    /// It writes none of them.
    Reads,
    /// Likewise, but its result leads to them.
    Selects,
    /// Likewise, and its result stands for them, as `std::tie`'s does.
    Wraps,
    /// Like a member of a container, it keeps copies, and writes only what it takes by plain reference.
    Keeps,
    /// It passes them on to a constructor.
    Constructs,
    Algorithm(Written),
    /// This many `size_t` parameters multiply to the number of elements that it writes.
    Counted(usize),
    /// It writes nothing through a pointer to characters among its `...`.
    Prints,
    Frees,
    SetsJump,
    /// It gives its arguments from this one on to another thread.
    StartsThread(usize),
    /// It may write all that it is handed.
    Unknown,
}

/// `name` is that of a function in `std`, or of a function object there.
pub fn standard_function(name: &str, arguments: usize) -> Treatment {
    const READERS: &str = "count count_if all_of any_of none_of equal accumulate reduce inner_product transform_reduce \
        binary_search is_sorted is_heap is_partitioned is_permutation includes lexicographical_compare distance size ssize \
        empty cbegin cend crbegin crend as_const cref declval format formatted_size to_string holds_alternative \
        make_format_args abs make_optional destroy destroy_at destroy_n contains starts_with ends_with \
        operator== operator!= operator< operator> operator<= operator>= operator<=>";
    const SELECTORS: &str = "find find_if find_if_not find_end find_first_of adjacent_find mismatch search search_n \
        min_element max_element minmax_element lower_bound upper_bound equal_range is_sorted_until partition_point next prev \
        launder to_address assume_aligned forward move_if_noexcept addressof get get_if any_cast begin end rbegin rend data \
        min max minmax clamp iter_move back_inserter front_inserter inserter make_reverse_iterator operator+ operator- \
        static_pointer_cast dynamic_pointer_cast const_pointer_cast";
    match name {
        "move" if arguments == 1 => Treatment::Selects,
        "make_pair" | "make_tuple" | "operator|" => Treatment::Selects,
        "swap" | "exchange" => Treatment::Keeps,
        "async" => Treatment::StartsThread(0),
        "make_unique" | "make_shared" | "allocate_shared" | "make_any" => Treatment::Constructs,
        "tie" | "forward_as_tuple" | "ref" | "bind" | "bind_front" => Treatment::Wraps,
        _ if is_in(READERS, name) => Treatment::Reads,
        _ if is_in(SELECTORS, name) => Treatment::Selects,
        _ => algorithm(name, arguments).map_or(Treatment::Unknown, Treatment::Algorithm),
    }
}

fn standard_member(class: &str, name: &str) -> Treatment {
    const HOLDERS: &str = "vector basic_string basic_string_view deque list forward_list array valarray bitset map multimap \
        set multiset unordered_map unordered_multimap unordered_set unordered_multiset stack queue priority_queue pair tuple \
        optional variant any expected unique_ptr shared_ptr weak_ptr __shared_ptr span reference_wrapper function path \
        initializer_list allocator allocator_traits unique_lock lock_guard scoped_lock shared_lock promise complex";
    let is_holder = is_in(HOLDERS, class) || class.ends_with("terator") || class == "__wrap_iter";
    match name {
        "" if is_in("thread jthread", class) => Treatment::StartsThread(0),
        "operator()" | "copy" | "construct" | "resize_and_overwrite" => Treatment::Unknown,
        "" if class == "move_iterator" || class.contains("stream") => Treatment::Unknown,
        "" if is_in("pair tuple reference_wrapper", class) => Treatment::Wraps,
        "" if is_holder || class.ends_with("_view") || class == "subrange" => Treatment::Selects,
        "operator<<" | "write" if class == "basic_ostream" => Treatment::Reads,
        "read" | "readsome" | "sgetn" => Treatment::Counted(1),
        _ if is_holder && name.contains("emplace") => Treatment::Constructs,
        "store" | "exchange" | "operator=" if is_in("atomic __atomic_base", class) => Treatment::Keeps,
        _ if is_holder => Treatment::Keeps,
        _ => Treatment::Unknown,
    }
}

fn c_function(name: &str) -> Treatment {
    const READERS: &str = "strchr strrchr strstr strcasestr memchr memrchr strpbrk wcschr wcsrchr wcsstr wcspbrk wmemchr \
        realloc munmap";
    const COUNTED: &str = "memcpy memmove mempcpy memset memccpy bcopy bzero explicit_bzero strncpy stpncpy wmemcpy wmemmove \
        wmemset wcsncpy snprintf vsnprintf swprintf strftime read pread recv recvfrom getrandom";
    // These need their arguments just as they are written, or write only what threads share.
    const MAGIC: &str = "va_start va_end va_copy va_arg_pack addressof launder classify_type assume assume_aligned expect \
        prefetch operator_delete setjmp longjmp coro_resume coro_destroy coro_done coro_promise is_aligned align_up align_down";
    let plain = name.strip_prefix("__builtin_");
    match plain.unwrap_or(name) {
        "free" => Treatment::Frees,
        "setjmp" | "_setjmp" | "sigsetjmp" | "__sigsetjmp" if plain.is_none() => Treatment::SetsJump,
        "pthread_create" => Treatment::StartsThread(2),
        "thrd_create" => Treatment::StartsThread(1),
        "fread" | "fread_unlocked" | "qsort" | "qsort_r" => Treatment::Counted(2),
        "printf" | "fprintf" | "sprintf" | "dprintf" | "syslog" => Treatment::Prints,
        name if is_in(COUNTED, name) => Treatment::Counted(1),
        name if is_in(READERS, name) || (plain.is_some() && is_in(MAGIC, name)) => Treatment::Reads,
        name if ["__atomic_", "__sync_", "__c11_"].iter().any(|it| name.starts_with(it)) => Treatment::Reads,
        _ => Treatment::Unknown,
    }
}

pub fn treatment(function: &Function, arguments: usize) -> Treatment {
    match &function.class {
        _ if function.origin != Origin::Foreign => Treatment::Unknown,
        // Such as `vector<bool>::swap`, which takes proxies.
        Some(_) if !function.is_method && function.name == "swap" => Treatment::Unknown,
        Some(class) if function.is_standard => standard_member(&class.name, &function.name),
        None if function.is_standard => standard_function(&function.name, arguments),
        None if function.is_c => c_function(&function.name),
        _ => Treatment::Unknown,
    }
}

/// Whether it may keep bytes that it is handed and make objects there, or return a pointer to such an object.
pub fn may_manage_storage(function: &Function) -> bool {
    const PLAIN: &str = "strcpy stpcpy strcat strncat strtok strtok_r strtol strtoul strtoll strtoull strtod strtof fgets \
        vsprintf scanf sscanf fscanf getcwd malloc calloc aligned_alloc alloca __errno_location __ctype_b_loc";
    match &function.class {
        _ if function.origin != Origin::Foreign => false,
        None if function.name.starts_with("operator new") => false,
        Some(class) if function.is_standard => class.name.ends_with("_resource") || class.name == POLYMORPHIC_ALLOCATOR,
        None if function.is_c && is_in(PLAIN, function.name.trim_start_matches("__builtin_")) => false,
        _ => !function.is_standard && treatment(function, function.parameters.len()) == Treatment::Unknown,
    }
}

const POLYMORPHIC_ALLOCATOR: &str = "polymorphic_allocator";

/// An allocator whose storage need not come from `new`.
pub fn is_custom_allocator(value: &Type) -> bool {
    value.class().is_some_and(|it| it.is_allocator) || value.is_standard(&[POLYMORPHIC_ALLOCATOR])
}

/// A standard class that shows the elements of something else, and may allow writes to them.
pub fn is_view(object: &Type) -> bool {
    object.class().filter(|class| class.is_standard).is_some_and(|class| {
        is_in("span subrange", &class.name) || (class.name.ends_with("_view") && class.name != "basic_string_view")
    })
}

/// Whether a copy of an object of this class lets foreign code write what the object stands for.
pub fn may_lead_on(object: &Type) -> bool {
    let is_read_only = object.class().is_some_and(|it| it.name.to_lowercase().contains("const_iterator"));
    (object.is_any_iterator() && !is_read_only)
        || is_view(object)
        || object.is_standard(&["reference_wrapper", "shared_ptr"])
}

/// The arguments through which a standard algorithm writes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Written {
    Range(usize, usize),
    /// From this argument to the result.
    Forwards(usize),
    /// From the result to this argument.
    Backwards(usize),
    /// A range, and as much again from the third argument.
    Swapped,
    /// A range that it moves from, and from the third argument to the result, or back from there.
    Moved {
        backwards: bool,
    },
    /// A range, if the function that it is given writes.
    Visited,
    /// What each argument points to.
    Pointees,
}

fn algorithm(name: &str, arguments: usize) -> Option<Written> {
    const IN_PLACE: &str = "sort stable_sort reverse fill generate iota replace replace_if remove remove_if unique shuffle \
        random_shuffle partition stable_partition next_permutation prev_permutation make_heap push_heap pop_heap sort_heap \
        shift_left shift_right uninitialized_fill uninitialized_value_construct to_chars";
    const TO_THIRD: &str = "copy copy_if copy_n partial_sum adjacent_difference inclusive_scan exclusive_scan \
        transform_inclusive_scan transform_exclusive_scan reverse_copy unique_copy remove_copy remove_copy_if replace_copy \
        replace_copy_if uninitialized_copy uninitialized_copy_n sample";
    Some(match name {
        _ if arguments < 2 => return None,
        _ if is_in(IN_PLACE, name) => Written::Range(0, 1),
        "iter_swap" => Written::Pointees,
        "format_to" => Written::Forwards(0),
        _ if arguments < 3 => return None,
        _ if is_in(TO_THIRD, name) => Written::Forwards(2),
        "rotate" | "partial_sort" | "nth_element" | "inplace_merge" => Written::Range(0, 2),
        "fill_n" | "generate_n" | "for_each_n" | "uninitialized_fill_n" => Written::Forwards(0),
        "copy_backward" => Written::Backwards(2),
        "move" | "uninitialized_move" => Written::Moved { backwards: false },
        "move_backward" => Written::Moved { backwards: true },
        "for_each" => Written::Visited,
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

/// Whether an algorithm does no more with an output iterator than to step, compare and dereference it.
pub fn takes_any_iterator(algorithm: &str) -> bool {
    // These check concepts, or hand the elements to a function.
    !is_in("shift_left shift_right format_to for_each for_each_n", algorithm)
}

/// A function that computes a number, or ends the program, and runs no code of the user's.
pub fn is_pure(function: &Function) -> bool {
    const NAMES: &str = "abs labs llabs fabs sqrt cbrt pow exp exp2 log log2 log10 sin cos tan asin acos atan atan2 sinh cosh tanh \
        floor ceil round lround trunc fmod fmin fmax fma hypot copysign isnan isinf isdigit isalpha isalnum isspace toupper \
        tolower rand strlen abort __assert_fail expect unreachable prefetch popcount popcountl popcountll clz clzl clzll ctz ctzl ctzll";
    let name = function.name.trim_start_matches("__builtin_");
    let is_known =
        function.origin == Origin::Foreign && function.class.is_none() && (function.is_c || function.is_standard);
    is_known && (is_in(NAMES, name) || name.strip_suffix('f').is_some_and(|name| is_in(NAMES, name)))
}
