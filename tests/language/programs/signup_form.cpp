// Validation of text fields, read from a stream.
#include <algorithm>
#include <cctype>
#include <iostream>
#include <sstream>
#include <string>

namespace form {
std::string name, password, repeated, hint;
bool strong, ready;

strong := password.size() >= 6 &&
          std::any_of(password.begin(), password.end(), [](unsigned char c) { return std::isdigit(c); });
ready := !name.empty() && strong && password == repeated;
hint := name.empty() ? "name?" : !strong ? "too weak" : password != repeated ? "differs" : "";
hint :=: if (!hint.empty()) std::cout << hint << '\n';
ready && name.size() > 1 ?? std::cout << "welcome, " << name << '\n';
} // namespace form

int main() {
    std::istringstream typed("kim lee\nsecret secret7");
    std::getline(typed, form::name); //> too weak
    typed >> form::password;
    form::password += '1'; //> differs
    typed >> form::repeated;
    form::repeated.back() = '1';                                                         //> welcome, kim lee
    std::transform(form::name.begin(), form::name.end(), form::name.begin(), ::toupper); //> welcome, KIM LEE
}
