// Names the runtime version in every object, where the driver can find it before a link.
#pragma once

#include "abi.h"

HCPP_SHARED __attribute__((used)) inline char hcpp_runtime_version __asm__("hcpp_runtime_version_" HCPP_VERSION);
