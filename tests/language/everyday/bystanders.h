// Constructs on a member, an element, a string and a whole object, none of which the including program touches.
// The back end alone skips them, and must print the same lines.
#pragma once
#include "show.h"
#include <string>
#include <vector>

#ifdef __HCPP__
namespace bystanders {
struct Account {
    int balance = 1;
    int doubled() const { return balance * 2; }
};
inline Account by_member, as_whole;
inline std::vector<int> numbers{1, 2, 3};
inline std::string text = "text";
inline std::size_t total;
total := by_member.balance + numbers[1] + text.size() + as_whole.doubled();
by_member.balance :=: show("bystander disturbed", "member");
numbers[1] :=: show("bystander disturbed", "element");
text :=: show("bystander disturbed", "string");
as_whole :=: show("bystander disturbed", "whole object");
} // namespace bystanders
#endif
