#pragma once

#include <string>

#include "equations/graph.hpp"

// The functions that a formula may call, by their names in lower case.
namespace monorun::equations {

const std::vector<std::string>& function_names();

// Empty for an unknown function.
std::optional<std::size_t> arguments_of(std::string_view name);

// For all but `if`. A function of one argument ignores b.
NodeId apply_function(std::string_view name, NodeId a, NodeId b, Graph& graph,
                      const std::function<NodeId()>& new_uniform);

}  // namespace monorun::equations
