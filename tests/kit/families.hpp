// MiniProb programs with a size knob, which is about the number of their equations.
#pragma once

#include <string>

namespace surely::families {

std::string many_components(long size);  // a tree of calls, in each of which a small loop runs and a run may get stuck
std::string one_component(long size);    // every call can reach every other, through a graph with no small separators
std::string grid(long size);             // a walk on a square, which iteration solves badly and factorisation well
std::string deep_recursion(long size);
std::string wide_data(long size);  // for a posterior of x

}  // namespace surely::families
