#pragma once

#include <algorithm>
#include <ctime>

inline double cpuSeconds() {
    timespec now{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec + 1e-9 * now.tv_nsec;
}

void keepLeastSeconds(double& least, const auto& work) {
    const double start = cpuSeconds();
    work();
    least = std::min(least, cpuSeconds() - start);
}
