// Traces rays among spheres, with shadows and reflections.
#include "vec3.h"
#include "work.h"

#include <algorithm>
#include <vector>

struct Ray {
    vec3 origin, direction;
};

struct Sphere;

struct Hit {
    double distance = 1e9;
    vec3 point, normal;
    const Sphere* sphere = nullptr;
};

struct Sphere {
    vec3 center;
    double radius;
    vec3 color;
    double shine;

    void intersect(const Ray& ray, Hit& nearest) const {
        const vec3 offset = ray.origin - center;
        const double b = offset.dot(ray.direction);
        const double discriminant = b * b - offset.dot(offset) + radius * radius;
        if (discriminant < 0) return;
        const double distance = -b - std::sqrt(discriminant);
        if (distance < 1e-6 || distance > nearest.distance) return;
        nearest.distance = distance;
        nearest.point = ray.origin + ray.direction * distance;
        nearest.normal = nearest.point - center;
        nearest.normal.normalize();
        nearest.sphere = this;
    }
};

struct Scene {
    std::vector<Sphere> spheres;
    vec3 light;

    Hit cast(const Ray& ray) const {
        Hit nearest;
        for (const Sphere& sphere : spheres) sphere.intersect(ray, nearest);
        return nearest;
    }

    vec3 trace(const Ray& ray, int bounces) const {
        const Hit hit = cast(ray);
        if (!hit.sphere) return {0.2, 0.3, 0.5};
        vec3 color = hit.sphere->color * 0.1;
        vec3 to_light = light - hit.point;
        to_light.normalize();
        if (!cast({hit.point, to_light}).sphere) color += hit.sphere->color * std::max(0.0, hit.normal.dot(to_light));
        if (bounces > 0) {
            const vec3 reflected = ray.direction - hit.normal * (2 * ray.direction.dot(hit.normal));
            color += trace({hit.point, reflected}, bounces - 1) * hit.sphere->shine;
        }
        return color;
    }
};

unsigned long work(int round) {
    constexpr int width = 112, height = 84;
    Scene scene;
    scene.light = vec3(round % 10, 10, -2);
    scene.spheres.push_back({{0, -1001, 5}, 1000, {0.6, 0.6, 0.6}, 0.2});
    for (int i = 0; i < 7; ++i) scene.spheres.push_back({{i * 1.3 - 4, 0, 4.0 + i % 3}, 0.8, {0.1 * i, 0.5, 0.9}, 0.5});

    std::vector<vec3> image(width * height);
    for (int row = 0; row < height; ++row) {
        for (int column = 0; column < width; ++column) {
            vec3 direction(column - width / 2, height / 2 - row, height);
            direction.normalize();
            image[row * width + column] = scene.trace({{0, 0.5, 0}, direction}, 3);
        }
    }
    vec3 total;
    for (const vec3& pixel : image) total += pixel;
    return static_cast<unsigned long>(total.length() * 255);
}
