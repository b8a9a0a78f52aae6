// Times QuantLib on the work that the benchmarks give us.
#include "reports.hpp"

#include <cstdio>
#include <cstdlib>
#include <exception>

int main(int count, char** arguments) {
    const int runs = count == 4 ? std::atoi(arguments[3]) : 0;
    const std::string work = runs > 0 ? arguments[1] : "";
    try {
        if (work == "sabr")
            reportSabr(readSmiles(arguments[2]), runs);
        else if (work == "andreasen-huge")
            reportAndreasenHuge(readSmiles(arguments[2]), runs);
        else if (work == "american")
            reportAmerican(arguments[2], runs);
        else {
            std::fputs("usage: peer sabr|andreasen-huge QUOTES.csv RUNS, or peer american OPTIONS.txt RUNS\n", stderr);
            return 2;
        }
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "peer: %s\n", error.what());
        return 1;
    }
}
