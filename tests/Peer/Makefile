# Needs g++ and QuantLib (on Debian, libquantlib0-dev); `make lint` needs clang-format.
CXXFLAGS = -std=c++20 -O2 -march=native -Wall -Wextra -Werror
SOURCES = $(wildcard *.cpp)
HEADERS = $(wildcard *.hpp)

bin/peer: $(SOURCES:%.cpp=bin/%.o)
	$(CXX) $^ -o $@ -lQuantLib

bin/%.o: %.cpp $(HEADERS)
	mkdir -p bin
	$(CXX) $(CXXFLAGS) -c $< -o $@

lint:
	clang-format --dry-run --Werror $(SOURCES) $(HEADERS)

.PHONY: lint
