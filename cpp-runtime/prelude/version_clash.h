// Makes objects of two runtime versions fail in any linker: each version has its own section
// group, and every group defines the same symbol.
#pragma once

__asm__(".pushsection .rodata.hcpp,\"aG\",%progbits,hcpp_group_" HCPP_VERSION ",comdat\n"
        ".globl hcpp_objects_from_different_versions_must_be_rebuilt\n"
        ".hidden hcpp_objects_from_different_versions_must_be_rebuilt\n"
        "hcpp_objects_from_different_versions_must_be_rebuilt: .byte 0\n"
        ".popsection");
