// Of the constraints on one variable, only the newest is in force. One in a block ends with the
// block, and the one below takes over at once.
#include <cstdio>

int daylight = 80, brightness;

brightness := daylight;
brightness :=: std::printf("brightness %d\n", brightness);

void save_battery() {
    brightness := daylight / 4; //> brightness 20
    daylight = 40;              //> brightness 10
} //> brightness 40

int main() {
    save_battery();
    daylight = 90; //> brightness 90
}
