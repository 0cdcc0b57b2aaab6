// `album` and `track` redefine `album->tracks[track]`: when either is modified, the constraint
// leaves the old storage and follows the new. Through a null pointer, or out of bounds, it sleeps.
#include <cstdio>
#include <string>

struct Album {
    std::string tracks[2];
};

Album morning{{"Sunrise", "Coffee"}}, evening{{"Dusk", "Lullaby"}};
Album* album = nullptr;
int track = 0;
std::string display;

display := album->tracks[track];
display :=: std::printf("playing %s\n", display.c_str());

int main() {
    album = &morning; //> playing Sunrise
    ++track;          //> playing Coffee
    album = &evening; //> playing Lullaby

    morning.tracks[1] = "Tea";       // no longer followed
    evening.tracks[1] = "Goodnight"; //> playing Goodnight

    track = 2; // out of bounds: nothing happens
    track = 0; //> playing Dusk
}
