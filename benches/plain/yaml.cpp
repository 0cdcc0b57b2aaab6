// Parses and emits a document with yaml-cpp.
#include "work.h"

#include <string>
#include <yaml-cpp/yaml.h>

static std::string services() {
    std::string text;
    for (int i = 0; i < 20; ++i) {
        const std::string id = std::to_string(i);
        text += "- name: service number " + id + "\n  port: 80" + id + "\n  tags: [red, green, \"deep blue\"]\n";
        text += "  limits:  # per replica\n    memory: 512M\n    threads: 4\n";
    }
    return text;
}

unsigned long work(int round) {
    static const std::string text = services();
    YAML::Node document = YAML::Load(text);
    document[0]["port"] = round;
    unsigned long ports = 0;
    for (const YAML::Node& service : document) ports += service["port"].as<int>();
    YAML::Emitter emitter;
    emitter << document;
    return ports + emitter.size();
}
