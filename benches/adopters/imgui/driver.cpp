// 300 frames of a slider and a table, with no screen. Constructs: on the slider's variable, on a flag, through the
// context.
#include "imgui.h"
#include "imgui_internal.h"
#include <cstdio>
#ifdef __HCPP__
#include <hcpp.h>
#endif

int main() {
    ImGuiContext* context = ImGui::CreateContext();
    ImGuiIO& io = ImGui::GetIO();
    io.IniFilename = nullptr;
    unsigned char* pixels;
    int width, height;
    io.Fonts->GetTexDataAsRGBA32(&pixels, &width, &height);
    float volume = 0;
    unsigned hash = 0;
#ifdef __HCPP__
    float gain = 0;
    bool captured = io.WantCaptureMouse;
    int alarms = 0;
    gain := volume * 2;
    hcpp::changed(io.WantCaptureMouse) ?? captured = io.WantCaptureMouse;
    hcpp::became(context->FrameCount >= 50) ?? ++alarms;
#endif
    for (int frame = 0; frame < 300; ++frame) {
        io.DisplaySize = {1920, 1080};
        io.DeltaTime = 1 / 60.f;
        io.MousePos = {frame % 50 < 40 ? 30.f + frame % 200 : 1500, 45};
        io.MouseDown[0] = frame % 10 >= 5;
        ImGui::NewFrame();
        ImGui::SetNextWindowPos({10, 10});
        ImGui::SetNextWindowSize({400, 600});
        ImGui::Begin("mixer");
        ImGui::SliderFloat("volume", &volume, 0, 1);
        if (ImGui::BeginTable("cells", 3, ImGuiTableFlags_Borders)) {
            for (int n = 0; n < 60; ++n) {
                ImGui::TableNextColumn();
                ImGui::Text("cell %d %.2f", n, volume);
            }
            ImGui::EndTable();
        }
        ImGui::End();
        ImGui::Render();
#ifdef __HCPP__
        if (gain != volume * 2 || captured != io.WantCaptureMouse || alarms != (frame >= 49)) return 1;
#endif
        hash = hash * 31 + ImGui::GetDrawData()->TotalVtxCount + unsigned(volume * 1000);
    }
    std::printf("result %08x %g %d\n", hash, volume, context->FrameCount);
}
