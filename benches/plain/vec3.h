// A small vector-math library.
#pragma once

#include <cmath>

class vec3 {
public:
    double x = 0, y = 0, z = 0;

    vec3() = default;
    vec3(double x, double y, double z) : x(x), y(y), z(z) {}

    vec3& operator+=(const vec3& other) {
        x += other.x;
        y += other.y;
        z += other.z;
        return *this;
    }

    vec3& operator-=(const vec3& other) {
        x -= other.x;
        y -= other.y;
        z -= other.z;
        return *this;
    }

    vec3& operator*=(double factor) {
        x *= factor;
        y *= factor;
        z *= factor;
        return *this;
    }

    double dot(const vec3& other) const { return x * other.x + y * other.y + z * other.z; }
    double length() const { return std::sqrt(dot(*this)); }
    void normalize() { *this *= 1 / length(); }
};

inline vec3 operator+(vec3 a, const vec3& b) { return a += b; }
inline vec3 operator-(vec3 a, const vec3& b) { return a -= b; }
inline vec3 operator*(vec3 a, double factor) { return a *= factor; }
