// What g++ or another clang has built in. libclang reads this ahead of every text, and nothing else does.
#define __malloc__(...) __malloc__
#define __constinit
#define __diagnose_if__(...)
#define __float80 long double

#if !__has_builtin(__builtin_clear_padding)
#define __builtin_clear_padding(...) static_cast<void>(__VA_ARGS__)
#endif
#if !__has_builtin(__builtin_nansq)
#define __builtin_nansq __builtin_nansl
#endif
#if !__has_builtin(__is_referenceable)
#define __is_referenceable(...) __is_reference(__add_lvalue_reference(__VA_ARGS__))
#endif
#if !__has_builtin(__is_nullptr)
#define __is_nullptr(...) __is_same(__remove_cv(__VA_ARGS__), decltype(nullptr))
#endif

#if !__has_builtin(__remove_reference)
#define __remove_reference(...) __remove_reference_t(__VA_ARGS__)
#endif
#if !__has_builtin(__is_nothrow_convertible)
template <class To> void hcpp_take(To) noexcept;
template <class From> From&& hcpp_give() noexcept;
template <class From, class To, class = void> constexpr bool hcpp_converts_safely = __is_void(From) && __is_void(To);
template <class From, class To>
constexpr bool hcpp_converts_safely<From, To, decltype(hcpp_take<To>(hcpp_give<From>()))> =
    noexcept(hcpp_take<To>(hcpp_give<From>()));
#define __is_nothrow_convertible(...) ::hcpp_converts_safely<__VA_ARGS__>
#endif
#if !__has_builtin(__reference_constructs_from_temporary)
#define __reference_constructs_from_temporary(...) __reference_binds_to_temporary(__VA_ARGS__)
#endif
#if !__has_builtin(__reference_converts_from_temporary)
#define __reference_converts_from_temporary(...) __reference_constructs_from_temporary(__VA_ARGS__)
#endif
#if !__has_builtin(__is_invocable)
// libstdc++ keeps what it would use without these.
#define __is_invocable(...) ::std::__is_invocable_impl<::std::__invoke_result<__VA_ARGS__>, void>::type::value
#define __is_nothrow_invocable(...)                                                                                    \
    ::std::__and_<::std::__is_invocable<__VA_ARGS__>, ::std::__call_is_nothrow_<__VA_ARGS__>>::value
#endif

// The answers to these decide no type of the library.
#if !__has_builtin(__is_layout_compatible)
#define __is_layout_compatible(...) __is_same(__VA_ARGS__)
#endif
#if !__has_builtin(__is_pointer_interconvertible_base_of)
#define __is_pointer_interconvertible_base_of(...) __is_base_of(__VA_ARGS__)
#endif
#if !__has_builtin(__builtin_is_virtual_base_of)
#define __builtin_is_virtual_base_of(...) false
#endif
#if !__has_builtin(__builtin_is_implicit_lifetime)
#define __builtin_is_implicit_lifetime(...) __is_trivially_copyable(__VA_ARGS__)
#endif
#if !__has_builtin(__builtin_is_corresponding_member)
#define __builtin_is_corresponding_member(...) false
#endif
#if !__has_builtin(__builtin_is_pointer_interconvertible_with_class)
#define __builtin_is_pointer_interconvertible_with_class(...) false
#endif
