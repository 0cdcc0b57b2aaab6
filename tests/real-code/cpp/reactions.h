// The statement of every monitor that the watch oracle adds.
#pragma once

void count_reaction() noexcept;
