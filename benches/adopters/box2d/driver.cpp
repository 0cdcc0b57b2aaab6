// A ball is shot into a pyramid of boxes. Constructs: through a getter's reference, on a getter, on a counter, in each
// body.
#include "box2d/box2d.h"
#include <cstdio>
#include <cstring>
#ifdef __HCPP__
#include <hcpp.h>
#endif

extern B2_API int32 b2_toiCalls;

b2Body* add(b2World& world, float x, float y, const b2Shape& shape, float density) {
    b2BodyDef definition;
    definition.type = density > 0 ? b2_dynamicBody : b2_staticBody;
    definition.position.Set(x, y);
    b2Body* body = world.CreateBody(&definition);
    body->CreateFixture(&shape, density);
    return body;
}

int main() {
    b2World world({0, -10});
    b2EdgeShape ground;
    ground.SetTwoSided({-40, 0}, {40, 0});
    add(world, 0, 0, ground, 0);
    b2PolygonShape box;
    box.SetAsBox(.5f, .5f);
    for (int row = 0; row < 14; ++row)
        for (int n = 0; n < 14 - row; ++n) add(world, -7 + row * .5625f + n * 1.125f, .75f + row * 1.25f, box, 5);
    b2CircleShape circle;
    circle.m_radius = .5f;
    b2Body* ball = add(world, -30, 6, circle, 20);
    ball->SetBullet(true);
    ball->SetLinearVelocity({40, 0});
    {
#ifdef __HCPP__
        float height = 0;
        int contacts = 0, alarms = 0;
        height := ball->GetPosition().y;
        hcpp::changed(world.GetContactCount()) ?? contacts = world.GetContactCount();
        hcpp::became(b2_toiCalls >= 1000) ?? ++alarms;
#endif
        for (int step = 0; step < 200; ++step) {
            world.Step(1 / 60.f, 8, 3);
#ifdef __HCPP__
            if (height != ball->GetPosition().y || contacts != world.GetContactCount() ||
                alarms != (b2_toiCalls >= 1000) || ball->m_effort != ball->GetLinearVelocity().LengthSquared())
                return 1;
#endif
        }
    }
    unsigned hash = 0;
    while (b2Body* body = world.GetBodyList()) {
        unsigned bits[2];
        std::memcpy(bits, &body->GetPosition(), sizeof bits);
        hash = hash * 31 + bits[0] * 7 + bits[1];
        world.DestroyBody(body);
    }
    std::printf("result %08x %d\n", hash, b2_toiCalls);
}
