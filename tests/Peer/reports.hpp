#pragma once

#include "smiles.hpp"

// Each prints one line of JSON. A time is the least CPU time of so many runs.

void reportSabr(const std::vector<Smile>& smiles, int runs);

void reportAndreasenHuge(const std::vector<Smile>& smiles, int runs);

// The file has an option a line: put|call spot strike days vol rate, then the day and amount of each cash dividend.
void reportAmerican(const std::string& path, int runs);
