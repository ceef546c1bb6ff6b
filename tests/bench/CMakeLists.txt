# The baseline gets every advantage that a user's own build would give it.
add_executable(textbook textbook.cpp)
target_compile_options(textbook PRIVATE -O3 -march=native -ffp-contract=fast)

add_executable(bench_kernels kernels.cpp)
target_include_directories(bench_kernels PRIVATE ..)
target_link_libraries(bench_kernels PRIVATE monorun_fiber)

add_executable(bench_gather gather.cpp)
target_link_libraries(bench_gather PRIVATE monorun_cli)
