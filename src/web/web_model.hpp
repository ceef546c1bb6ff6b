#pragma once

#include "paths/recipe.hpp"
#include "web/choices.hpp"
