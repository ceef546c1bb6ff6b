# The baseline gets every advantage that a user's own build would give it.
add_executable(textbook textbook.cpp)
target_compile_options(textbook PRIVATE -O3 -march=native -ffp-contract=fast)
